"""CSV files that grow a few rows at a time."""

import csv
import io
import logging
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..formats import FORMAT_VERSION
from .files import keep_damaged, write_bytes, write_text

log = logging.getLogger(__name__)

FORMULA_GUARD = r"^'(?=\s*[=+\-@])"
"""Matches the quote that `safe_cell` puts in."""
_VERSION = "format_version"


def append_rows(path: Path, rows: Sequence[dict[str, Any]]) -> None:
    """Each value goes under its own name. A table of an earlier release gains the columns that it lacks."""
    if not rows:
        return
    header = _header(path)
    columns = [*dict.fromkeys([*(name for name in header if name != _VERSION), *rows[0]]), _VERSION]
    if columns != header:
        _widen(path, columns)
    text = _as_text(
        columns, [{key: safe_cell(v) for key, v in row.items()} | {_VERSION: FORMAT_VERSION} for row in rows]
    )
    length = path.stat().st_size
    try:
        with path.open("ab") as file:
            file.write(text.encode())
            file.flush()
            os.fsync(file.fileno())
    except OSError:
        os.truncate(path, length)  # a full disk leaves no half row
        raise


def _header(path: Path) -> list[str]:
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return next(csv.reader(file), [])


def _widen(path: Path, columns: list[str]) -> None:
    earlier = list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8")))) if path.exists() else []
    write_text(path, _as_text(columns, [dict(zip(columns, columns, strict=True)), *earlier]))


def _as_text(columns: list[str], rows: Sequence[dict[str, Any]]) -> str:
    text = io.StringIO()
    csv.DictWriter(text, columns, lineterminator="\n").writerows(rows)
    return text.getvalue()


def whole_lines(data: bytes) -> bytes:
    """Without a last row that is still being written, or that a kill cut short."""
    return data[: data.rfind(b"\n") + 1]


def times_in(data: bytes) -> list[float]:
    """Of each row; infinite for one that has none."""
    return [_time_of(line) for line in whole_lines(data).splitlines()[1:]]


def _time_of(line: bytes) -> float:
    try:
        return float(line.partition(b",")[0])
    except ValueError:
        return float("inf")


def wind_back(path: Path, time: float, kept: bytes | None) -> None:
    """To what it was at a checkpoint: that checkpoint's own copy, or else its rows until then."""
    found = path.read_bytes() if path.exists() else b""
    if kept is None:
        header, *rows = whole_lines(found).splitlines(keepends=True) or [b""]
        kept = header + b"".join(row for row in rows if _time_of(row) <= time)
    elif not (found.startswith(kept) or kept.startswith(found)):
        log.warning("%s was changed, and is put back. The changed one is now %s.", path, keep_damaged(path).name)
    if kept != found:
        write_bytes(path, kept)


def safe_cell(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value
