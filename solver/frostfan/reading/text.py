"""Read text however it was saved or spelt."""

import codecs
import math
import re
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError
from .sources import note_file

MAX_FILE_BYTES = 2_000_000
MAX_LINE_LENGTH = 1_000_000
_PLAIN = str.maketrans({0xA0: " ", 0x202F: " ", 0x200B: None, 0xFEFF: None, 0x1A: None, 0x2212: "-"})


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("frostfan-cp1252", _as_windows_1252)


@contextmanager
def readable(path: Path) -> Iterator[None]:
    note_file(path)
    try:
        yield
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read ({getattr(error, 'strerror', error)}). Check the path.") from None


def text_lines(path: Path, longest: int = MAX_LINE_LENGTH) -> Generator[str, None, None]:
    """The file's lines with Unix line ends, from UTF-8, UTF-16 or Windows-1252."""
    with readable(path):
        with path.open("rb") as raw:
            encoding = _encoding(raw.read(200))
        with path.open(encoding=encoding, errors="frostfan-cp1252" if encoding == "utf-8" else "replace") as file:
            while line := file.readline(longest):
                if "\0" in line or len(line) == longest:
                    raise InputError(f"{path}: is not a text file. Save it as plain text in UTF-8.")
                yield line if line.isascii() and "\x1a" not in line else line.translate(_PLAIN)


def read_text(path: Path, limit: int = MAX_FILE_BYTES) -> str:
    """The whole of a small file."""
    lines, length = [], 0
    for line in text_lines(path, limit + 2):
        lines.append(line)
        length += len(line)
        if length > limit:
            raise InputError(f"{path}: is larger than {limit // 10**6} MB. Is it the right file?")
    return "".join(lines)


def as_choice(text: str) -> str:
    """Lower case, with hyphens between its words: Moist Clay is moist-clay."""
    return re.sub(r"[ _]+", "-", text.strip().lower())


def decimal(text: str) -> float:
    """With a point or a comma; NaN if it is no number."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.count(0) > len(start) / 3:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return "utf-8"
