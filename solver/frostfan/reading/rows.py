"""A delimited file or a spreadsheet as rows of text, each with its line number."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..errors import InputError
from .text import readable, text_lines

Row = tuple[int, list[str]]

SEPARATORS = "\t;|, "  # in order of trust: the later ones also turn up inside cells
MAX_UNPACKED_BYTES = 2_000_000_000
_MOST_LINES_IN_A_CELL = 10


def is_workbook(path: Path) -> bool:
    with readable(path), path.open("rb") as file:
        start = file.read(4)
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path}: is an old Excel file, or has a password. Save it as .xlsx or CSV.")
    return start == b"PK\x03\x04"


def delimited_rows(path: Path, separator: str) -> Iterator[Row]:
    lines = text_lines(path)
    if separator == " ":
        yield from enumerate((re.sub(r"\s+(?=[(\[])", "", line).split() for line in lines), 1)
        return
    number = 0
    for line in lines:
        number += 1
        if '"' not in line:
            yield number, line.rstrip("\n").split(separator)
            continue
        # A quoted cell may run over lines. A stray quote must not swallow the rows after it.
        reader = csv.reader(chain([line], _continuation(lines)), delimiter=separator, skipinitialspace=True)
        try:
            yield number, next(reader, [])
        except csv.Error:
            raise InputError(f"{path}:{number}: has a quote that never closes. Close or remove it.") from None
        number += reader.line_num - 1


def _continuation(lines: Iterator[str]) -> Iterator[str]:
    yield from islice(lines, _MOST_LINES_IN_A_CELL)
    raise csv.Error


def sheet_names(path: Path) -> list[str]:
    return list(_workbook(path).sheetnames)


def sheet_rows(path: Path, sheet: str) -> Iterator[Row]:
    workbook = _workbook(path)
    try:
        workbook[sheet].reset_dimensions()  # some programs store a wrong size
        for number, cells in enumerate(workbook[sheet].iter_rows(), 1):
            yield number, [_as_text(cell.value, cell.number_format) for cell in cells]
    except (SyntaxError, ValueError, KeyError, AttributeError, zipfile.BadZipFile):
        raise InputError(f"{path}: sheet {sheet} is damaged. Open it and save it again, or as CSV.") from None
    finally:
        workbook.close()


def _workbook(path: Path) -> Any:
    import openpyxl  # slow to load

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"{path}: unpacks to over {MAX_UNPACKED_BYTES // 10**9} GB. Save it as CSV.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions
            # Given a name, openpyxl would judge the file by its ending.
            return openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)
    except (OSError, SyntaxError, ValueError, KeyError, zipfile.BadZipFile):
        raise InputError(f"{path}: is an archive, but no Excel workbook. Unpack it, or save it as .xlsx.") from None


def _as_text(value: object, number_format: str | None) -> str:
    if isinstance(value, datetime):
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, float | int) and "%" in (number_format or ""):
        return repr(100 * value)
    return "" if value is None else str(value)
