"""Writes that a kill cannot spoil: a file is written aside, and then renamed."""

import os
from pathlib import Path


def aside(path: Path) -> Path:
    return path.with_name(f".{path.name}.partial")


def commit(path: Path) -> None:
    """Put the file written `aside` in place. A reader of the old one keeps the old one."""
    with aside(path).open("rb+") as file:
        os.fsync(file.fileno())
    aside(path).replace(path)


def write_text(path: Path, text: str) -> None:
    aside(path).write_text(text, encoding="utf-8", newline="\n")
    commit(path)
