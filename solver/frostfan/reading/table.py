"""The one reader of tables: find the separator and the header, and hand out the rows beneath."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from ..errors import InputError
from .rows import SEPARATORS, Row, delimited_rows, is_workbook, sheet_names, sheet_rows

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
_ROWS_LOOKED_AT = 600
_MOST_HEADER_ROWS = 4


@dataclass(frozen=True)
class Column:
    index: int
    names: tuple[str, ...]  # from each header row that is not a row of units
    unit: str  # as written; empty if none is
    note: str  # what a line above the header says of it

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
    separator: str  # empty for a spreadsheet
    _header: list[list[str]]
    _source: Callable[[], Iterator[Row]]

    def rows(self) -> Iterator[Row]:
        """The data, without blank rows, comments and repeats of the header. Cells are not stripped."""
        starts = {cells[0] for cells in self._header}
        for line, cells in self._source():
            if line < self.first_line or not cells:
                continue
            first = cells[0].strip()
            is_usual = first[:1].isdigit() and first not in starts  # spares most rows the slower test
            if is_usual or ((tidy := _tidy(cells)) and not _COMMENT.match(first) and tidy not in self._header):
                yield line, cells

    def surplus(self, cells: list[str]) -> bool:
        """Whether a row has values beyond the last header, as a decimal comma between commas gives."""
        return any(re.search(r"\d", cell) for cell in cells[len(self.columns) :])


@dataclass(frozen=True)
class _Layout:
    """One way to cut a file: the longest run of rows of values, and what stands above it."""

    above: list[Row]
    data: list[Row]
    header: list[Row]


def open_table(
    path: Path, separator: str | None = None, sheet: str | None = None, names: list[str] | None = None, titles: int = 0
) -> Table:
    """With `names`, the file has no header: its columns have these, and its data follow so many `titles`."""
    sources: list[tuple[str, Callable[[], Iterator[Row]]]]
    if is_workbook(path):
        sheets = sheet_names(path)
        if sheet is not None and sheet not in sheets:
            raise InputError(f"{path}: has no sheet {sheet}. Its sheets are: {', '.join(sheets)}.")
        sources = [("", partial(sheet_rows, path, name)) for name in sheets if sheet in (None, name)]
    else:
        sources = [(each, partial(delimited_rows, path, each)) for each in separator or SEPARATORS]
    layouts, refusal = [], None
    for each, source in sources:
        try:
            rows = [(line, _tidy(cells)) for line, cells in islice(source(), _ROWS_LOOKED_AT)]
            layouts.append((_layout(rows, titles), each, source))
        except InputError as error:  # perhaps only under this separator
            refusal = error
    found = [(layout, each, source) for layout, each, source in layouts if layout.data and (names or layout.header)]
    if refusal and (not found or found[0][1] == " "):
        raise refusal
    if not found:
        problem = (
            "no header above its numbers" if any(layout.data for layout, _, _ in layouts) else "no rows of numbers"
        )
        raise InputError(f"{path}:1: has {problem}. A table is a row of column names, with the values beneath.")
    layout, separator, source = max(found, key=lambda each: len(each[0].data) / (4 if each[1] == " " else 1))
    header = [] if names else layout.header
    header_line = (header or layout.data)[0][0]
    preamble = [(separator or " ").join(cells) for line, cells in layout.above if line < header_line and cells]
    header_cells = [cells for _, cells in header]
    columns = _columns([names] if names else header_cells, preamble)
    return Table(path, columns, preamble, header_line, layout.data[0][0], separator, header_cells, source)


def _tidy(cells: list[str]) -> list[str]:
    tidy = [" ".join(cell.split()) for cell in cells]
    while tidy and not tidy[-1].strip(",;"):
        tidy.pop()
    return tidy


def _holds_values(cells: list[str]) -> bool:
    given = [cell for cell in cells if cell]
    values = sum(bool(_VALUE.fullmatch(cell)) for cell in given)
    words = sum(not MISSING.fullmatch(cell) for cell in given) - values
    return values > 0 and len(cells) > 1 and (values >= words or values >= 2) and not _COMMENT.match(cells[0])


def _layout(rows: list[Row], titles: int) -> _Layout:
    """A run ends at a row of words that could head another table, unless that row repeats its own header."""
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
            is_open = is_open and not (is_header and len(runs[-1][1]) < 3)
            seen.append(cells)
    if not runs:
        return _Layout([], [], [])
    start, data = max(runs, key=lambda run: (len(run[1]), run[0]))
    width = sorted(len(cells) for _, cells in data)[len(data) // 2]
    while len(data) > 1 and len(data[0][1]) < width and _is_unit_row(data[0][1], share=0.3):
        start, data = start + 1, data[1:]
    return _Layout(rows[:start], data, _header(rows[:start], width))


def _header(above: list[Row], width: int) -> list[Row]:
    """Of the wide rows just above the data, the topmost with the most names, and those beneath it."""
    candidates: list[Row] = []
    for line, cells in reversed(above):
        if all(set(cell) <= set("-= ") for cell in cells):
            continue
        cells = cells[1:] if cells[0] == "#" and len(cells) == width + 1 else cells
        is_narrow = 2 * len(cells) <= width and (candidates or _COMMENT.match(cells[0]))
        is_title = is_narrow or len(cells) < 2 or cells[0].upper().startswith("TOA5")
        is_apart = candidates and candidates[0][0] > line + 1 and not _is_unit_row(candidates[0][1])
        if is_title or is_apart or len(candidates) == _MOST_HEADER_ROWS:
            if candidates or not _COMMENT.match(cells[0]):
                break
            continue
        candidates.insert(0, (line, cells))
    counts = [
        0 if n and _is_unit_row(cells) else min(len(set(filter(None, cells))), width) - (len(cells) > 2 * width)
        for n, (_, cells) in enumerate(candidates)
    ]
    return candidates[counts.index(max(counts)) :] if candidates else []


def _is_unit_row(cells: list[str], share: float = 0.5) -> bool:
    given = [cell for cell in cells if cell]
    return sum(bool(_UNIT_WORD.fullmatch(cell)) for cell in given) >= share * len(given)


def _split_unit(name: str) -> tuple[str, str]:
    match = _BRACKETED.fullmatch(name) or _SUFFIX.fullmatch(name)
    return (match[1], match[2].replace("_", "").strip()) if match and match[1] else (name, "")


def _columns(header: list[list[str]], preamble: list[str]) -> list[Column]:
    unit_rows = [cells for cells in header[1:] if _is_unit_row(cells)]
    columns = []
    for index in range(max(map(len, header))):
        cells = [row[index] for row in header if row not in unit_rows and index < len(row)]
        names = tuple(filter(None, (cell.lstrip("# ") or cell for cell in cells)))
        units = [row[index].strip("()[]-") for row in unit_rows if index < len(row)]
        unit = next(filter(None, [*units, *(_split_unit(name)[1] for name in names)]), "")
        starts = re.compile(rf"(?i)[# ]*{re.escape(names[0])}(\s*[=:]|\s)") if names else None
        note = next((line for line in preamble if starts and starts.match(line)), "")
        columns.append(Column(index, names, unit, note))
    return columns
