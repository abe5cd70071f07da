"""A delimited file, a workbook's sheet or a netCDF series, as rows of text by their line numbers."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from .text import PLAIN, encoding_of, read_text, start_of

Row = tuple[int, list[str]]
SEPARATORS = "\t;|, "  # in order of trust: the later ones also turn up inside cells
_FIRST_ROWS, _BATCH, _MOST_LINES_IN_A_CELL = 600, 50_000, 10


@dataclass(frozen=True)
class Rows:
    """`first` are the first few hundred, or all where they are in memory."""

    path: Path
    first: list[Row]
    separator: str = ""
    sheet: str = ""

    def batches(self, first_line: int, width: int) -> Iterator[Any]:
        """Frames of text from that line on, indexed by line."""
        import pandas as pd

        if not self.separator:
            lines, cells = zip(*self.first[first_line - 1 :], strict=True)
            yield pd.DataFrame(list(cells), list(lines)).reindex(columns=range(width)).astype(object).fillna("")
            return
        how = {"sep": r"\s+" if self.separator == " " else self.separator, "skipinitialspace": True}
        how |= {"na_filter": False, "skip_blank_lines": False, "chunksize": _BATCH, "low_memory": False}
        # pandas shares the cells that repeat, which only costs time where none does, as among stamps.
        how |= {"converters": {0: str}, "dtype": dict.fromkeys(range(1, width), object)}
        has_quotes = b'"' in self.path.read_bytes()
        with self.path.open(encoding=encoding_of(self.path), errors="replace") as file:
            line = 1 + len(list(islice(file, first_line - 1)))
            try:
                for frame in pd.read_csv(file, header=None, names=range(width), index_col=False, **how):
                    frame.index, line = self._lines(frame, line, has_quotes)
                    yield frame
            except pd.errors.ParserError as error:
                where = re.search(r"(?:line|row) (\d+)", str(error))
                problem = "a quote that never closes" if "string" in str(error) else "more values than headers"
                raise self._error(first_line + (int(where[1]) - 1 if where else 0), problem) from None

    def _lines(self, frame: Any, line: int, has_quotes: bool) -> tuple[Any, int]:
        """Each row's, and the next batch's. A quoted cell may run over lines, but a stray quote must swallow none."""
        spans = np.ones(len(frame), int)
        for _, cells in frame.items() if has_quotes else ():
            if "\n" in "".join(np.asarray(cells).tolist()):
                spans += cells.str.count("\n").to_numpy(int)
        lines = line + spans.cumsum() - spans
        if spans.max(initial=0) > _MOST_LINES_IN_A_CELL:
            raise self._error(lines[spans.argmax()], "a quote that never closes")
        return lines, line + spans.sum()

    def _error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.path}:{line}: has {problem}. Mend it, or remove the row.")


def readings_of(path: Path, separator: str | None, sheet: str | None) -> list[Rows]:
    """Each way to take it: by each separator, or each sheet."""
    start = start_of(path, 4)
    if start in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        return _sheets(path, sheet)
    if start.startswith((b"CDF", b"\x89HDF")):
        return [_netcdf(path)]
    lines = list(islice(io.StringIO(read_text(path, only_start=True)), _FIRST_ROWS))
    return [Rows(path, list(_split(lines, each)), each) for each in separator or SEPARATORS]


def _split(lines: list[str], separator: str) -> Iterator[Row]:
    if separator == " ":
        yield from enumerate((re.sub(r"\s+(?=[(\[])", "", line).split() for line in lines), 1)
        return
    start = 0
    with suppress(csv.Error):  # a cell too long to be a table's
        while some := lines[start : start + _MOST_LINES_IN_A_CELL]:
            reader = csv.reader(some, delimiter=separator, skipinitialspace=True)
            yield start + 1, next(reader)
            start += reader.line_num


def _sheets(path: Path, wanted: str | None) -> list[Rows]:
    from python_calamine import CalamineError, CalamineWorkbook

    def text(value: object) -> str:
        rounded = (value + timedelta(milliseconds=500)).replace(microsecond=0) if isinstance(value, datetime) else value
        return str(rounded).removesuffix(".0").translate(PLAIN)

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes()))
        if wanted is not None and wanted not in book.sheet_names:
            raise InputError(f"{path}: has no sheet {wanted}. Its sheets are: {', '.join(book.sheet_names)}.")
        sheets = []
        for name in book.sheet_names if wanted is None else [wanted]:
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            sheets.append(Rows(path, [(line, list(map(text, row))) for line, row in enumerate(rows, 1)], "", name))
    except CalamineError:
        raise InputError(f"{path}: is no workbook, or has a password. Unpack it, or save it as .xlsx or CSV.") from None
    return sheets


def _netcdf(path: Path) -> Rows:
    """As the table that ERA5's own CSV is, with each unit beside its name."""
    import xarray as xr

    try:
        data = xr.load_dataset(io.BytesIO(path.read_bytes()), decode_timedelta=False).squeeze()
    except (OSError, ValueError, TypeError, IndexError):
        raise InputError(f"{path}: is damaged, or is no netCDF file. Download it again.") from None
    data = data.drop_dims([name for name in data.dims if not any(name in data[each].dims for each in data.indexes)])
    if len(data.dims) != 1:
        raise InputError(f"{path}: has the dimensions {dict(data.sizes)}, and not time alone. Cut out one point.")
    table = data.to_dataframe().reset_index()
    header = [f"{name} ({data[name].attrs.get('units', '')})".removesuffix(" ()") for name in table]
    return Rows(path, list(enumerate([header, *table.astype(str).fillna("").to_numpy().tolist()], 1)))
