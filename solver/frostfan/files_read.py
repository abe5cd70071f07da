"""Which files have been read, and what they held."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path

from .errors import InputError

_noted: ContextVar[set[Path] | None] = ContextVar("noted", default=None)


@contextmanager
def noting_files() -> Iterator[set[Path]]:
    """Gives the set of those that are read meanwhile."""
    files: set[Path] = set()
    token = _noted.set(files)
    try:
        yield files
    finally:
        _noted.reset(token)


def note_file(path: Path) -> None:
    if (files := _noted.get()) is not None:
        files.add(path.absolute())


def with_sidecars(raster: Path) -> list[Path]:
    """A raster's coordinates, scale and mask may lie in files beside it."""
    beside = [raster.with_suffix(suffix) for suffix in (".prj", ".tfw", ".tifw", ".wld")]
    beside += [raster.with_name(raster.name + suffix) for suffix in (".aux.xml", ".msk", ".ovr")]
    return [raster, *(path for path in beside if path.is_file())]


def digest_of(path: Path) -> str:
    try:
        state = path.stat()
        if state.st_size < 10_000_000:
            return _digest(path)
        return _digest_of_large(path, (state.st_ino, state.st_size, state.st_mtime_ns, state.st_ctime_ns))
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@lru_cache(maxsize=32)
def _digest_of_large(path: Path, state: tuple[int, ...]) -> str:
    """A study asks once for each of its runs."""
    return _digest(path)
