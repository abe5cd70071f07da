"""Tell which column of a table holds which measured quantity, and at what height."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..errors import InputError
from .hints import Hints, known, plain, spelt
from .table import Column, Table
from .units import LENGTH

QUANTITIES = tuple(known("words")["quantities"])
MAIN = ("temperature", "speed", "minimum")
_DAILY = ("minimum", "maximum")
_AT_10_M = ("speed", "direction", "deviation", "eastward", "northward")
_PARTS = {"eastward", "northward"}  # which serve only together, and only for want of a speed


@dataclass(frozen=True)
class Channel:
    quantity: str
    column: Column
    stated_height: float | None
    part: int = 0  # from 1, of a cell that packs several values between commas

    @property
    def kind(self) -> str:
        """The quantity whose units it has."""
        return str(known("words")["shares_units_with"].get(self.quantity, self.quantity))

    @property
    def height(self) -> float:
        """Where the file is silent, that of a standard weather station."""
        return (10.0 if self.quantity in _AT_10_M else 2.0) if self.stated_height is None else self.stated_height


def find_channels(table: Table, hints: Hints, taken: set[int], notes: list[str], is_daily: bool) -> list[Channel]:
    """One for each quantity and height; each quantity's main one comes first. Two that could be meant are asked of."""
    channels: list[Channel] = []
    free = [column for column in table.columns if column.index not in taken]
    for quantity in (each for each in QUANTITIES if is_daily or each not in _DAILY):
        if quantity in hints.columns:
            channels += [named_channel(table, quantity, each) for each in hints.columns[quantity] if each != "none"]
            continue
        found = [Channel(quantity, column, stated_height(column)) for column in free if holds(column, quantity)]
        # The standard height first, or else the top of the mast.
        found.sort(key=lambda c: (c.height != 10, -c.height) if quantity in _AT_10_M else (abs(c.height - 2) > 1, 0))
        for height in dict.fromkeys(each.height for each in found):
            first, *rivals = _preferred([each for each in found if each.height == height], quantity)
            names = " or ".join(each.column.name for each in (first, *rivals[:5]))
            question = f"{names} could be the {quantity}. Add --column {quantity}=NAME, or {quantity}=none."
            if rivals and quantity in MAIN:
                raise table.error(question)
            if rivals:
                notes.append(f"Left out: {question}")
            else:
                channels.append(first)
    has = {channel.quantity for channel in channels}
    return [each for each in channels if each.quantity not in _PARTS or (has >= _PARTS and "speed" not in has)]


def _preferred(channels: list[Channel], quantity: str) -> list[Channel]:
    for words in known("words")["quantities"][quantity].get("prefer", ()):
        channels = [each for each in channels if re.search(words, plain(each.column.name))] or channels
    # A mast has twin sensors on booms that point two ways.
    booms = {re.sub(r"(?<=m) ?[nsewab]{1,2}\b", "", plain(each.column.name)) for each in channels}
    return channels[:1] if len(booms) == 1 and channels[0].stated_height else channels


def columns_named(table: Table, wanted: str) -> Iterator[Column]:
    """The closest first."""
    yield from (column for column in table.columns if wanted in (*column.names, column.title))
    yield from (each for each in table.columns if plain(wanted) in map(plain, (each.stem, each.title, *each.names)))
    yield from (column for column in table.columns if wanted == str(column.index + 1))


def column_named(table: Table, wanted: str, purpose: str) -> Column:
    for column in columns_named(table, wanted):
        return column
    names = ", ".join(column.name for column in table.columns[:60])
    raise table.error(f"has no column {wanted} for the {purpose}. It has: {names}.")


def stated_height(column: Column) -> float | None:
    text = re.sub(r"\(lgr.*", "", plain(f"{column.name} {column.note}"))
    found = spelt("height").search(text)
    return LENGTH(f"{found[1]} {'ft' if found[2][0] == 'f' else 'm'}") if found else None


def holds(column: Column, quantity: str, strictly: bool = True) -> bool:
    """A short code, such as N or RH, means what a line above the header says of it."""
    wanted, unwanted = ("|".join(known("words")["quantities"][quantity][key]) for key in ("holds", "not"))
    name, note = plain(re.sub(r"\(LGR.*", "", column.name)), plain(column.note.rpartition(" / ")[2])
    is_a_code = note and len(name) <= 6 and re.match(r"\W*\w+\s*[=:]", column.note)
    names = [note] if is_a_code else [name, plain(column.stem)]
    against = re.sub(r"^\W*\w+\s*[=:]|\(.*", "", note) if is_a_code else name
    return any(re.search(wanted, each) for each in names) and not (strictly and re.search(unwanted, against))


def named_channel(table: Table, quantity: str, choice: str) -> Channel:
    found = re.fullmatch(r"(.*?)(?:#(\d))?(?:@([^@]*))?", choice, re.DOTALL)
    name, part, height = found.groups("") if found and not any(columns_named(table, choice)) else (choice, "", "")
    column = column_named(table, name.strip(), quantity)
    try:
        return Channel(quantity, column, LENGTH(height) if height else stated_height(column), int(part or 0))
    except ValueError as error:
        raise InputError(f"--column {quantity}={choice}: the height {error}") from None
