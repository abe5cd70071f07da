"""The one reader of tables: find the separator and the header, and hand out the rows beneath."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median_high
from typing import Any

import numpy as np

from ..errors import InputError
from .hints import spelt
from .rows import Row, Rows, readings_of
from .text import PLAIN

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

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.path}:{self.header_line}: {problem}")

    def batches(self) -> Iterator[Any]:
        """Frames of the data's text, by line, without blank rows, comments and repeats of the header."""
        width, starts = len(self.columns), {cells[0] for cells in self._header}
        widest = max(len(cells) for line, cells in self.rows_of.first if line >= self.first_line)
        is_spaced = self.rows_of.separator == " "
        is_headed_by_a_number = any(start[:1].isdigit() for start in starts)
        for frame in self.rows_of.batches(self.first_line, max(width, widest) + 1):
            first = frame[0][~np.char.isdigit(np.asarray(frame[0]).astype("U1")) | is_headed_by_a_number]
            odd = {each for each in set(first) if _is_comment(tidy := _tidy([each])) or tidy[0] in starts}
            rows = ((line, _tidy(cells)) for line, *cells in frame.loc[first.index[first.isin(odd)]].itertuples())
            frame = frame[~frame.index.isin([line for line, row in rows if _is_comment(row) or row in self._header])]
            is_short = (frame[width - 1] == "") & frame[0].str.match(r"\d") if is_spaced else False
            for line in frame.index[frame.iloc[:, width:].to_numpy(bool).any(axis=1) | is_short]:
                if is_spaced or re.search(r"\d", "".join(frame.loc[line][width:])):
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
        has_data |= bool(data)
        over, header = _header(above, _usual_width(data)) if data and titles is None else ([], [])
        if data and (header or titles is not None):
            line = (header or data)[0][0]
            names = [cells for _, cells in header]
            preamble = [(rows.separator or " ").join(cells) for number, cells in above if number < line and cells]
            unnamed = [[""] * max(len(cells) for _, cells in data)]
            columns = _columns(names or unnamed, [] if rows.separator == " " else over, preamble)
            sample = [cells + [""] * len(columns) for _, cells in data]
            tables.append(Table(path, columns, preamble, line, data[0][0], sample, rows, names))
    if not tables:
        problem = "no header above its numbers" if has_data else "no rows of numbers"
        raise InputError(f"{path}:1: has {problem}. A table is a row of column names, with the values beneath.")
    return sorted(tables, key=lambda table: -len(table.sample) / (4 if table.rows_of.separator == " " else 1))


def _tidy(cells: list[str]) -> list[str]:
    tidy = [" ".join(cell.translate(PLAIN).split()) for cell in cells]
    while tidy and not tidy[-1].strip(",;"):
        tidy.pop()
    return tidy


def _is_comment(cells: list[str]) -> bool:
    """Or blank."""
    return not cells or bool(spelt("comment").match(cells[0]))


def _holds_values(cells: list[str]) -> bool:
    values, words = sum(map(_is_value, cells)), sum(map(_is_word, cells))
    return len(cells) > 1 and values >= (1 if words <= 1 else 2) and not _is_comment(cells)


def _is_value(cell: str) -> bool:
    return bool(spelt("value").fullmatch(cell))


def _is_word(cell: str) -> bool:
    return not spelt("missing").fullmatch(cell) and not _is_value(cell)


def _layout(rows: list[Row], titles: int) -> tuple[list[Row], list[Row]]:
    """What stands above the largest run of rows of values, and that run.

    A run ends at a row of words that could head another table, unless that row repeats its own header.
    """
    runs: list[tuple[int, list[Row]]] = []
    seen, is_open = [], False
    for position, (line, cells) in enumerate(rows):
        is_a_bare_time = len(cells) == 1 and _is_value(cells[0]) and position and len(rows[position - 1][1]) > 1
        if position >= titles and (_holds_values(cells) or is_a_bare_time) and not spelt("title").match(cells[0]):
            if not is_open:
                runs.append((position, []))
            runs[-1][1].append((line, cells))
            is_open = True
        elif cells and cells not in seen:
            is_header = sum(map(_is_word, cells)) > 1
            # Lines about the station are few, and narrower than the table or set apart from it.
            run, is_apart = runs[-1][1] if runs else [], len(cells) > 2 and not rows[position - 1][1]
            is_its_head = len(run) < (30 if is_apart else 3) or len(cells) > 1.5 * len(run[-1][1])
            is_open = is_open and not (is_header and is_its_head)
            seen.append(cells)
    if not runs:
        return [], []
    start, data = max(runs, key=lambda run: (sum(len(cells) for _, cells in run[1]), run[0]))
    while len(data) > 1 and len(data[0][1]) < _usual_width(data) and _is_unit_row(data[0][1], share=0.3):
        start, data = start + 1, data[1:]
    return rows[:start], data


def _usual_width(data: list[Row]) -> int:
    return median_high(len(cells) for _, cells in data)


def _header(above: list[Row], width: int) -> tuple[list[list[str]], list[Row]]:
    """The wide rows just above the data: those over the topmost with the most names, and those from it on."""
    candidates: list[Row] = []
    for line, cells in reversed(above):
        if all(set(cell) <= set("-= ") for cell in cells):
            continue
        cells = cells[1:] if cells[0] == "#" and len(cells) == width + 1 else cells
        is_narrow = 2 * len(cells) <= width and (candidates or _is_comment(cells))
        is_title = is_narrow or len(cells) < 2 or spelt("title").match(cells[0])
        is_apart = candidates and candidates[0][0] > line + 1 and not _is_unit_row(candidates[0][1])
        if is_title or is_apart or (candidates and _holds_values(cells)) or len(candidates) == _MOST_HEADER_ROWS:
            if candidates or not _is_comment(cells):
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
    return sum(bool(spelt("unit_cell").fullmatch(cell)) for cell in given) >= share * len(given)


def _split_unit(name: str) -> tuple[str, str]:
    match = spelt("unit_in_brackets").fullmatch(name) or spelt("unit_at_the_end").fullmatch(name)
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
