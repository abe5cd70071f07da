"""The one reader of tables: find the separator and the header, and hand out the rows beneath."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from .rows import Row, Rows, readings_of
from .text import PLAIN

MISSING = re.compile(r"(?i)|-+|\.|\?|nan|n/?a|null|none|missing|[+-]?inf|m|#[A-Z/0]+[!?]?")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_VALUE = re.compile(
    r"(?i)['=\"]*[+-]?[.,]?\d[\d.,:/ 'TZ+-]*(?:e[+-]?\d+)? ?(?:[ap]\.?m\.?|utc|gmt|[a-z°%/]{1,4})?\"?"
    rf"|(?:\w+,? )?(?:\d+\w*[ .-]+{_MONTH}|{_MONTH}\.? \d+).*\d.*"
)
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]?$)|//)")  # but not a spreadsheet's #VALUE! or #N/A
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")
_SUFFIX = re.compile(r"(?i)(.*?)(?:[ _/]|, *)(m|cm|mm|km|ft|feet|(?:°|deg_?)?[cfk]|deg|rad|kw|w|mw|mph|m/s|km/h|n/m)")
_UNIT_WORD = re.compile(
    r"(?i)[(\[].*[)\]]|.{0,8}[°/%].{0,10}|deg\w* ?[cf]?|grad ?c?|cel[sc]ius|fahrenheit|kelvin|knots?|feet|metres|meters"
    r"|[cfkmvw-]|[cmk]m|ft|[hk]pa|mb(?:ar)?|kw|kts?|mph|kph|rad|ts|rn"
)
_MOST_HEADER_ROWS = 4


@dataclass(frozen=True)
class Column:
    index: int
    names: tuple[str, ...]  # from each header row that is not a row of units
    unit: str  # as written; empty if none is
    note: str  # what a line above the header says of it
    title: str = ""  # the words of all header rows, for a name that is split over them

    @property
    def name(self) -> str:
        return self.names[0] if self.names else f"column {self.index + 1}"

    @property
    def stem(self) -> str:
        """The name without its unit, in lower case."""
        return re.sub(r"[ _]+", " ", _split_unit(self.name)[0]).strip().lower()


@dataclass(frozen=True)
class Table:
    path: Path
    columns: list[Column]
    preamble: list[str]  # the lines above the header
    header_line: int
    first_line: int  # of the data
    sample: list[list[str]]  # its first rows
    rows_of: Rows
    _header: list[list[str]]

    @property
    def separator(self) -> str:
        """Empty for a spreadsheet."""
        return self.rows_of.separator

    def batches(self) -> Iterator[Any]:
        """Frames of the data's text, by line, without blank rows, comments and repeats of the header."""
        width, starts = len(self.columns), {cells[0] for cells in self._header}
        widest = max(len(cells) for line, cells in self.rows_of.first if line >= self.first_line)
        for frame in self.rows_of.batches(self.first_line, max(width, widest) + 1):
            first = frame[0][~np.char.isdigit(frame[0].to_numpy().astype("U1")) | frame[0].isin(starts)]
            odd = {
                each for each in set(first) if not _tidy([each]) or _COMMENT.match(each) or _tidy([each])[0] in starts
            }
            rows = ((line, _tidy(cells)) for line, *cells in frame.loc[first.index[first.isin(odd)]].itertuples())
            frame = frame.drop([line for line, row in rows if not row or _COMMENT.match(row[0]) or row in self._header])
            is_short = (frame[width - 1] == "") & frame[0].str.match(r"\d") if self.separator == " " else False
            surplus = frame.iloc[:, width:].to_numpy()
            for line in frame.index[(surplus != "").any(axis=1) | is_short]:
                if self.separator == " " or re.search(r"\d", "".join(frame.loc[line][width:])):
                    raise InputError(
                        f"{self.path}:{line}: has {len(_tidy(list(frame.loc[line])))} values under {width} headers. "
                        "If its decimal commas split the cells, save it with semicolons; else mend or remove the row."
                    )
            yield frame


def open_table(path: Path) -> Table:
    return tables_in(path, readings_of(path, None, None))[0]


def tables_in(path: Path, readings: list[Rows], titles: int | None = None) -> list[Table]:
    """The longest first. With a count of `titles`, the file has no header, and its data follow so many lines."""
    tables, has_data = [], False
    for rows in readings:
        above, data = _layout([(line, _tidy(cells)) for line, cells in rows.first[:600]], titles or 0)
        width, has_data = sorted(len(cells) for _, cells in data or [(0, [])])[len(data) // 2], has_data or bool(data)
        over, header = _header(above, width) if titles is None else ([], [])
        if data and (header or titles is not None):
            line, names = (header or data)[0][0], [cells for _, cells in header]
            preamble = [(rows.separator or " ").join(cells) for number, cells in above if number < line and cells]
            columns = _columns(
                names or [[""] * max(len(cells) for _, cells in data)], over * (rows.separator != " "), preamble
            )
            sample = [cells + [""] * len(columns) for _, cells in data]
            tables.append(Table(path, columns, preamble, line, data[0][0], sample, rows, names))
    if not tables:
        problem = "no header above its numbers" if has_data else "no rows of numbers"
        raise InputError(f"{path}:1: has {problem}. A table is a row of column names, with the values beneath.")
    return sorted(tables, key=lambda table: -len(table.sample) / (4 if table.separator == " " else 1))


def _tidy(cells: list[str]) -> list[str]:
    tidy = [" ".join(cell.translate(PLAIN).split()) for cell in cells]
    while tidy and not tidy[-1].strip(",;"):
        tidy.pop()
    return tidy


def _holds_values(cells: list[str]) -> bool:
    given = [cell for cell in cells if cell]
    values = sum(bool(_VALUE.fullmatch(cell)) for cell in given)
    words = sum(not MISSING.fullmatch(cell) for cell in given) - values
    return values > 0 and len(cells) > 1 and (values >= words or values >= 2) and not _COMMENT.match(cells[0])


def _layout(rows: list[Row], titles: int) -> tuple[list[Row], list[Row]]:
    """What stands above the largest run of rows of values, and that run.

    A run ends at a row of words that could head another table, unless that row repeats its own header.
    """
    runs: list[tuple[int, list[Row]]] = []
    seen, is_open = [], False
    for position, (line, cells) in enumerate(rows):
        if position >= titles and _holds_values(cells) and not cells[0].upper().startswith("TOA5"):
            if not is_open:
                runs.append((position, []))
            runs[-1][1].append((line, cells))
            is_open = True
        elif cells and cells not in seen:
            is_header = sum(not MISSING.fullmatch(cell) and not _VALUE.fullmatch(cell) for cell in cells) > 1
            # Lines about the station are few, and narrower than the table or set apart from it.
            run, is_apart = runs[-1][1] if runs else [], len(cells) > 2 and not rows[position - 1][1]
            is_its_head = len(run) < (30 if is_apart else 3) or len(cells) > 1.5 * len(run[-1][1])
            is_open = is_open and not (is_header and is_its_head)
            seen.append(cells)
    if not runs:
        return [], []
    start, data = max(runs, key=lambda run: (sum(len(cells) for _, cells in run[1]), run[0]))
    width = sorted(len(cells) for _, cells in data)[len(data) // 2]
    while len(data) > 1 and len(data[0][1]) < width and _is_unit_row(data[0][1], share=0.3):
        start, data = start + 1, data[1:]
    return rows[:start], data


def _header(above: list[Row], width: int) -> tuple[list[list[str]], list[Row]]:
    """The wide rows just above the data: those over the topmost with the most names, and those from it on."""
    candidates: list[Row] = []
    for line, cells in reversed(above):
        if all(set(cell) <= set("-= ") for cell in cells):
            continue
        cells = cells[1:] if cells[0] == "#" and len(cells) == width + 1 else cells
        is_narrow = 2 * len(cells) <= width and (candidates or _COMMENT.match(cells[0]))
        is_title = is_narrow or len(cells) < 2 or cells[0].upper().startswith("TOA5")
        is_apart = candidates and candidates[0][0] > line + 1 and not _is_unit_row(candidates[0][1])
        if is_title or is_apart or (candidates and _holds_values(cells)) or len(candidates) == _MOST_HEADER_ROWS:
            if candidates or not _COMMENT.match(cells[0]):
                break
            continue
        candidates.insert(0, (line, cells))
    counts = [
        0 if n and _is_unit_row(cells) else min(len(set(filter(None, cells))), width) - (len(cells) > 2 * width)
        for n, (_, cells) in enumerate(candidates)
    ]
    top = counts.index(max(counts)) if candidates else 0
    return [cells for _, cells in candidates[:top]], candidates[top:]


def _is_unit_row(cells: list[str], share: float = 0.5) -> bool:
    given = [cell for cell in cells if cell]
    return sum(bool(_UNIT_WORD.fullmatch(cell)) for cell in given) >= share * len(given)


def _split_unit(name: str) -> tuple[str, str]:
    match = _BRACKETED.fullmatch(name) or _SUFFIX.fullmatch(name)
    return (match[1], match[2].replace("_", "").strip()) if match and match[1] else (name, "")


def _columns(header: list[list[str]], over: list[list[str]], preamble: list[str]) -> list[Column]:
    unit_rows = [cells for cells in header[1:] if _is_unit_row(cells)]
    columns = []
    for index in range(max(map(len, header))):
        cells = [row[index] for row in header if row not in unit_rows and index < len(row)]
        names = tuple(filter(None, (cell.lstrip("# ") or cell for cell in cells)))
        units = [row[index].strip("()[]-") for row in unit_rows if index < len(row)]
        unit = next(filter(None, [*units, *(_split_unit(name)[1] for name in names)]), "")
        starts = re.compile(rf"(?i)[# ]*{re.escape(names[0])}(\s*[=:]|\s)") if names else None
        note = next((line for line in preamble if starts and starts.match(line)), "")
        title = " ".join([*filter(None, (row[index] for row in over if index < len(row))), *names])
        columns.append(Column(index, names, unit, note, title))
    return columns
