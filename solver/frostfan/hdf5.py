"""HDF5 files, read and written through Python's own file objects, and sealed with a checksum.

Given a path, HDF5 takes locks, refuses a file that this process has open with other flags, and
can crash when the disk fills. Given a file object, it does none of that. The seal follows the end
of HDF5's own data, where every reader ignores it, and is checked before HDF5 parses a byte.
"""

import hashlib
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .errors import DamagedError, InputError

_MARK = b"\nfrostfan sha256 "
_SEAL_LENGTH = len(_MARK) + 64
_CHUNK = 1 << 22


class _Source(io.FileIO):
    """It lives as long as whatever reads from it, which may be a lazy array."""

    def __del__(self) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        return _Source, (self.name,)


class _Target(io.FileIO):
    """It keeps a failure from HDF5, to be raised once that has let go."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        left = memoryview(data).cast("B")
        length = len(left)
        try:
            while left and not self.failure:
                left = left[super().write(left) :]
        except OSError as error:
            self.failure = error
        return length

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = error
            return 0


@contextmanager
def target(path: Path, mode: str) -> Iterator[io.FileIO]:
    """For h5py or h5netcdf to write to, in their mode w or r+."""
    with _Target(path, "w+" if mode == "w" else mode) as file:
        try:
            yield file
        finally:
            if file.failure:
                raise OSError(file.failure.errno, file.failure.strerror, str(path))


@contextmanager
def writing(path: Path, mode: str) -> Iterator[Any]:
    import h5py

    with target(path, mode) as file, h5py.File(file, mode) as opened:
        yield opened


def seal(path: Path) -> None:
    with path.open("rb+") as file:
        digest = _digest(file, path.stat().st_size)
        file.write(_MARK + digest)


def source(path: Path, check: bool = True) -> io.FileIO:
    """Open for reading. Only a broken seal is proof of damage; a failure to read is not."""
    try:
        file = _Source(path)
        stored = seal_of(file)
        if check and stored and stored != _digest(file, os.fstat(file.fileno()).st_size - _SEAL_LENGTH):
            raise DamagedError(path, "is damaged: its checksum does not match")
        file.seek(0)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path and its permissions.") from None
    return file


def seal_of(file: io.FileIO) -> bytes:
    """Empty for a file of format 1, and for one that was cut or that another program has rewritten."""
    file.seek(max(os.fstat(file.fileno()).st_size - _SEAL_LENGTH, 0))
    end = file.read()
    return end.removeprefix(_MARK) if end.startswith(_MARK) else b""


@contextmanager
def parsing(path: Path) -> Iterator[None]:
    """The system's errors have a number. Those of HDF5, which has been given the bytes, have none."""
    try:
        yield
    except (OSError, KeyError, ValueError, RuntimeError) as error:
        if isinstance(error, OSError) and error.errno:
            raise InputError(f"{path}: cannot be read ({error.strerror}). Check the disk, and try again.") from None
        raise DamagedError(path, "is damaged or cut short") from None


@contextmanager
def reading(path: Path, check: bool = True) -> Iterator[Any]:
    import h5py

    with source(path, check) as file, parsing(path), h5py.File(file, "r") as opened:
        yield opened


def stored_ground(path: Path) -> tuple[Any, Any, Any]:
    """x, y and the elevation, or None for it, from a run's fields.nc."""
    with reading(path) as file:
        return file["x"][:], file["y"][:], file["elevation"][:] if "elevation" in file else None


def _digest(file: Any, length: int) -> bytes:
    digest = hashlib.sha256()
    file.seek(0)
    while length and (chunk := file.read(min(length, _CHUNK))):
        digest.update(chunk)
        length -= len(chunk)
    return digest.hexdigest().encode()
