"""Read text however it was saved or spelt."""

import math
import re
import unicodedata
from pathlib import Path

from ..errors import InputError
from ..files_read import note_file

MAX_FILE_BYTES = 2_000_000
PLAIN = str.maketrans({0xA0: " ", 0x202F: " ", 0x200B: None, 0xFEFF: None, 0x1A: None, 0x2212: "-"})
_ENCODINGS = ["ascii", "utf_8", "utf_16", "utf_16_le", "utf_16_be", "cp1252"]


def start_of(path: Path, length: int) -> bytes:
    note_file(path)
    try:
        with path.open("rb") as file:
            return file.read(length)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read ({getattr(error, 'strerror', error)}). Check the path.") from None


def encoding_of(path: Path) -> str:
    from charset_normalizer import from_bytes

    start = start_of(path, MAX_FILE_BYTES)
    found = from_bytes(start, cp_isolation=_ENCODINGS, threshold=1, preemptive_behaviour=False).best()
    if found is None or "\0" in str(found):
        raise InputError(f"{path}: is not a text file, or has NUL bytes. Save it as plain text in UTF-8.")
    return "utf_8" if found.encoding == "ascii" else found.encoding


def read_text(path: Path, limit: int = MAX_FILE_BYTES, only_start: bool = False) -> str:
    """With Unix line ends."""
    with path.open(encoding=encoding_of(path), errors="replace") as file:
        text = file.read(limit + 1)
    if len(text) > limit and not only_start:
        raise InputError(f"{path}: is larger than {limit // 10**6} MB. Is it the right file?")
    return text if text.isascii() and "\x1a" not in text else text.translate(PLAIN)


def as_choice(text: str) -> str:
    """Lower case, with hyphens between its words: Moist Clay is moist-clay."""
    return re.sub(r"[ _]+", "-", text.strip().lower())


def plain_number(text: str) -> str:
    """In ASCII digits, without a spreadsheet's guards, and with a sign where accounts write (3) or 3-."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°").translate(PLAIN)).strip(" \t'\"=")
    return re.sub(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2", text)


def decimal(text: str) -> float:
    """With a point or a comma; NaN if it is no number."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan
