"""What is known of a table of readings: from its user, from its network's entry, and from the words in its header."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import tzinfo
from functools import cache
from typing import Any

import yaml

from ..shipped import DATA


@dataclass(frozen=True)
class Hints:
    columns: Mapping[str, list[str]] = field(default_factory=dict)
    """By quantity: each a column's name or number, then any #part of its cells, then any @height; or `none`."""
    units: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None  # such as dmy
    zone: tzinfo | None = None
    missing: tuple[float, ...] = ()
    separator: str | None = None
    sheet: str | None = None
    is_typical_year: bool = False
    station: str = ""  # a pattern that finds its latitude, longitude and hours from UTC
    network: str = ""


@cache
def known(name: str) -> Any:
    """`words`, `networks` or `planning`."""
    return yaml.load((DATA / f"{name}.yaml").read_bytes(), yaml.CSafeLoader)


@cache
def spelt(name: str) -> re.Pattern[str]:
    """One of the `spellings`, which may hold another by its name between angle brackets."""
    return re.compile(re.sub(r"<(\w+)>", lambda other: spelt(other[1]).pattern, known("words")["spellings"][name]))


def plain(name: str) -> str:
    """In lower case, without accents, and with its words apart."""
    name = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    name = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name)
    return re.sub(r"[\s_-]+", " ", name).strip().lower()
