"""The versions that stored files carry, the refusal of a newer one, and the one writer of JSON."""

import json
import math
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
