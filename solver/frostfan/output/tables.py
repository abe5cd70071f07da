"""CSV files that grow a few rows at a time."""

import csv
import math
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..formats import FORMAT_VERSION
from .files import write_text

FORMULA_GUARD = r"^'(?=\s*[=+\-@])"
"""Matches the quote that `safe_cell` puts in."""


def append_rows(path: Path, rows: Sequence[dict[str, Any]]) -> None:
    if not rows:
        return
    with path.open("a", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        if file.tell() == 0:
            writer.writerow([*rows[0], "format_version"])
        writer.writerows([*map(safe_cell, row.values()), FORMAT_VERSION] for row in rows)
        file.flush()
        os.fsync(file.fileno())


def drop_rows_after(path: Path, time: float) -> None:
    """Also drops a last row that a kill cut short."""
    if path.exists():
        lines = path.read_text(encoding="utf-8", errors="replace").split("\n")[:-1]
        kept = lines[:1] + [line for line in lines[1:] if _time_of(line) <= time]
        write_text(path, "".join(f"{line}\n" for line in kept))


def _time_of(line: str) -> float:
    try:
        return float(line.partition(",")[0])
    except ValueError:
        return float("inf")


def safe_cell(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def numeric_columns(figures: Any, prefix: str = "") -> Iterator[tuple[str, float]]:
    """Nested figures by their dotted paths, such as fans.0.thrust."""
    if isinstance(figures, dict | list):
        for key, value in figures.items() if isinstance(figures, dict) else enumerate(figures):
            yield from numeric_columns(value, f"{prefix}{key}.")
    elif not isinstance(figures, str):
        yield prefix[:-1], figures


def as_json(figures: Any) -> Any:
    """With Python's own numbers, and None for what is not finite."""
    if isinstance(figures, dict):
        return {key: as_json(value) for key, value in figures.items()}
    if isinstance(figures, list | tuple):
        return list(map(as_json, figures))
    value = figures.item() if hasattr(figures, "item") else figures
    return None if isinstance(value, float) and not math.isfinite(value) else value
