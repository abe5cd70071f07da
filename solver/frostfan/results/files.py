"""Writes that a kill cannot spoil: a file is written aside, and then renamed."""

import itertools
import os
import shutil
from pathlib import Path


def aside(path: Path) -> Path:
    return path.with_name(f".{path.name}.partial")


def commit(path: Path) -> None:
    """Put the file written `aside` in place. A reader of the old one keeps the old one."""
    with aside(path).open("rb+") as file:
        os.fsync(file.fileno())
    aside(path).replace(path)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def write_bytes(path: Path, data: bytes) -> None:
    aside(path).write_bytes(data)
    commit(path)


def free_name(path: Path) -> Path:
    """The path, or the first of NAME-2, NAME-3, … that nothing has."""
    paths = (path if n == 1 else path.with_name(f"{path.stem}-{n}{path.suffix}") for n in itertools.count(1))
    return next(each for each in paths if not each.exists())


def keep_damaged(path: Path) -> Path:
    """A copy of a file that is about to be replaced, in case some of it can be saved."""
    return Path(shutil.copyfile(path, free_name(path.with_name(f"damaged-{path.name}"))))
