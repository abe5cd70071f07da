"""The versions that stored files carry, the refusal of a newer one, and figures as JSON or as columns."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .errors import InputError

FORMAT_VERSION = 2
"""A change to what any stored file holds or means raises it, and adds a step to `migrations`."""

PHYSICS = 2
"""A change to any answer, or to a default, raises it, and adds an entry to `running.revisions`."""


def check_version(path: Path, version: object) -> int:
    if not str(version).isdecimal():
        raise InputError(f"{path}: has no format version, so frostfan did not write it. Check the path.")
    if int(str(version)) > FORMAT_VERSION:
        raise InputError(f"{path}: has format version {version}, from a newer frostfan. Upgrade to read it.")
    return int(str(version))


def json_text(figures: Any) -> str:
    return json.dumps(as_json(figures), indent=2, allow_nan=False)


def as_json(figures: Any) -> Any:
    """With Python's own numbers and lists, paths as text, and None for what is not finite."""
    if hasattr(figures, "tolist"):  # numpy's arrays, numbers and truth values
        figures = figures.tolist()
    if isinstance(figures, dict):
        return {key: as_json(value) for key, value in figures.items()}
    if isinstance(figures, list | tuple):
        return list(map(as_json, figures))
    if isinstance(figures, Path):
        return str(figures)
    return None if isinstance(figures, float) and not math.isfinite(figures) else figures


def numeric_columns(figures: Any, prefix: str = "") -> Iterator[tuple[str, float]]:
    """Nested figures by their dotted paths, such as fans.0.thrust. A truth value is 1 or 0."""
    if hasattr(figures, "tolist"):
        figures = figures.tolist()
    if isinstance(figures, dict | list | tuple):
        for key, value in figures.items() if isinstance(figures, dict) else enumerate(figures):
            yield from numeric_columns(value, f"{prefix}{key}.")
    elif figures is not None and not isinstance(figures, str):
        yield prefix[:-1], int(figures) if isinstance(figures, bool) else figures
