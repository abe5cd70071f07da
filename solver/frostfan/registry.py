"""The sources and rotors that plugins have registered, and the loading of their files.

A case only names them. Nothing but --plugin, or a user's own program, runs a plugin's code.
"""

import runpy
import traceback
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from .errors import InputError

T = TypeVar("T")

SOURCES: dict[str, Any] = {}
ROTORS: dict[str, Any] = {}
_loaded: set[Path] = set()


def source(name: str) -> Callable[[T], T]:
    """Register a `Process`, for a case's `sources`. It is called with the flow, and the entry's numbers by name."""
    return _registering(SOURCES, name)


def rotor(name: str) -> Callable[[T], T]:
    """Register a `Rotor`, for a fan's `plugin`."""
    return _registering(ROTORS, name)


def _registering(known: dict[str, Any], name: str) -> Callable[[T], T]:
    def register(made: T) -> T:
        known[name] = made
        return made

    return register


def load_plugins(paths: Iterable[Path]) -> tuple[Path, ...]:
    """Each file runs once. Gives their whole paths, for other processes to load."""
    files = tuple(path.resolve() for path in paths)
    for file in (file for file in files if file not in _loaded):
        if not file.is_file():
            raise InputError(f"--plugin {file}: no such file. Check the path.")
        try:
            runpy.run_path(str(file), run_name=f"frostfan_plugin_{len(_loaded)}")
        except Exception as error:
            lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(file)]
            line = lines[-1] if lines else getattr(error, "lineno", 1)
            raise InputError(f"{file}:{line}: the plugin fails ({type(error).__name__}: {error}). Mend it.") from None
        _loaded.add(file)
    return files
