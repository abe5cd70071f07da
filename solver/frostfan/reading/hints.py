"""What a user says of a table of readings, in place of the reader's guesses."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import tzinfo


@dataclass(frozen=True)
class Hints:
    columns: Mapping[str, list[str]] = field(default_factory=dict)
    """By quantity: each a column's name or number, with any height after an @. `none` takes no column."""
    units: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None  # such as dmy
    zone: tzinfo | None = None
    missing: tuple[float, ...] = ()
    separator: str | None = None
    sheet: str | None = None
