"""The sources, rotors and diagnostics that plugins have registered, and the loading of their files.

A case only names them. Nothing but --plugin, or a user's own program, runs a plugin's code.
"""

import hashlib
import inspect
import linecache
import marshal
import os
import runpy
import sys
import sysconfig
import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from importlib.util import source_from_cache
from pathlib import Path
from types import FrameType
from typing import Any, TypeVar

from .errors import InputError

T = TypeVar("T")


@dataclass
class Code:
    """What a plugin was made from, each part by its name with the digest that it had when it ran."""

    parts: dict[str, str] = field(default_factory=dict)

    def add(self, path: Path) -> None:
        self.parts[str(path)] = hashlib.sha256(path.read_bytes()).hexdigest()

    def digests(self) -> list[str]:
        return sorted(self.parts.values())

    def files_by_name(self) -> dict[str, Path]:
        return {path.name: path for path in map(Path, self.parts) if path.is_file()}


SOURCES: dict[str, Any] = {}
ROTORS: dict[str, Any] = {}
DIAGNOSTICS: dict[str, Any] = {}
CODE: dict[Any, Code] = {}
"""By what was registered."""
_loaded: dict[Path, bytes] = {}
_opened: list[set[str]] = []  # while a plugin loads, the files that it opens


def source(name: str) -> Callable[[T], T]:
    """Register a `Process`, for a case's `sources`. It is called with the flow, and the entry's numbers by name."""
    return _registering(SOURCES, name)


def rotor(name: str) -> Callable[[T], T]:
    """Register a `Rotor`, for a fan's `plugin`."""
    return _registering(ROTORS, name)


def diagnostic(name: str) -> Callable[[T], T]:
    """Register a `Diagnostic`, for a case's `output.diagnostics`. It is called as a source is."""
    return _registering(DIAGNOSTICS, name)


def _registering(known: dict[str, Any], name: str) -> Callable[[T], T]:
    def register(made: T) -> T:
        known[name] = made
        CODE[made] = _code_of(sys._getframe(1))
        return made

    return register


def _code_of(frame: FrameType) -> Code:
    """The file, or the notebook's cell, that this frame runs; and the user's own modules that it draws on."""
    code = Code()
    name = frame.f_code.co_filename
    if Path(name).is_file():
        code.add(Path(name).resolve())
    else:
        text = "".join(linecache.getlines(name)).encode() or marshal.dumps(frame.f_code, 0)
        code.parts[name] = hashlib.sha256(text).hexdigest()
    namespaces = [frame.f_globals]
    for namespace in namespaces:  # it grows
        for module in filter(None, map(_module_of, list(namespace.values()))):
            file = getattr(module, "__file__", None)
            if file and _is_the_users(Path(file)) and str(Path(file).resolve()) not in code.parts:
                code.add(Path(file).resolve())
                namespaces.append(vars(module))
    return code


def _module_of(value: object) -> Any:
    return inspect.getmodule(value) if inspect.ismodule(value) or callable(value) else None


def _is_the_users(path: Path) -> bool:
    return path.is_file() and not any(map(path.resolve().is_relative_to, _library_folders()))


@cache
def _library_folders() -> list[Path]:
    folders = [sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib", "scripts")]
    folders += [entry for entry in sys.path if entry.endswith("-packages")]
    folders += [import_module(name).__path__[0] for name in ("frostfan", "frostfan_kernels")]
    return [Path(each).resolve() for each in (*folders, "/proc", "/sys", "/dev", "/etc", "/usr/lib", "/usr/share")]


def load_plugins(paths: Iterable[Path]) -> tuple[Path, ...]:
    """Each file runs once, unless it has changed. Gives their whole paths, for other processes to load."""
    files = tuple(path.resolve() for path in paths)
    for file in files:
        if not file.is_file():
            raise InputError(f"--plugin {file}: no such file. Check the path.")
        if _loaded.get(file) != (text := file.read_bytes()):
            _load(file)
            _loaded[file] = text
    return files


def _load(file: Path) -> None:
    """All that it registers is known by this file too, and by the user's files that it reads as it loads."""
    _watch_for_opened_files()
    earlier = set(CODE)
    _opened.append(set())
    try:
        runpy.run_path(str(file), run_name=f"frostfan_plugin_{len(_loaded)}")
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(file)]
        line = lines[-1] if lines else getattr(error, "lineno", 1)
        raise InputError(f"{file}:{line}: the plugin fails ({type(error).__name__}: {error}). Mend it.") from None
    finally:
        opened = _opened.pop()
    read = set(map(_source_of, opened))
    for made in CODE.keys() - earlier:
        for path in (file, *filter(_is_the_users, read)):
            CODE[made].add(path)


def _source_of(name: str) -> Path:
    is_compiled = name.endswith(".pyc") and "__pycache__" in name
    return Path(source_from_cache(name) if is_compiled else name).resolve()


@cache
def _watch_for_opened_files() -> None:
    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if _opened and event == "open" and arguments[1] in ("r", "rb") and not isinstance(arguments[0], int):
            _opened[-1].add(os.fsdecode(arguments[0]))

    sys.addaudithook(note)
