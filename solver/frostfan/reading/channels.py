"""Tell which column of a table holds which measured quantity, and at what height."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from ..errors import InputError
from .hints import Hints
from .table import Column, Table
from .units import LENGTH

_NOT_A_MEAN = r"max|minim|(?<!\d )\bmin\b|\bstd|\bsd\b|stdev|deviation|sigma|previous|flag|\bqc\b|quality"
_NOT_THE_AIR = (
    r"dew|orvalho|taupunkt|rocio|rosee|soil|boden|panel|^ptemp|wet|\bsea\b|water|surface|skin|(?<!above )ground|grass"
    r"|logger|cr\d|batt|internal|indoor|inside|apparent|feels|chill|leaf|\bcm\d|chp|\d ?cm\b|tdr|stamp|^tempo\b"
)
_WIND = r"wind|wnd|spd|speed|^ws|^ff$|^fh$|^sknt$|^sped$|vent|viento|veloci|vitesse"
_DIRECTION = r"dir|^wd|^dd$|drct|richtung|richting|wind from|wind deg"
# What each quantity's name holds, and what it must not.
_PATTERNS = {
    "temperature": (
        r"temp|tmp|^t ?(\d[\d.]* ?m?)?$|^t ?air|^ta\b|^tt\b|^air ?t|dry ?bulb",
        f"{_NOT_A_MEAN}|{_NOT_THE_AIR}",
    ),
    "speed": (_WIND, rf"{_NOT_A_MEAN}|{_DIRECTION}|gust|peak|rajada|racha|rafale|boe|chill|\brun\b|event|vertical"),
    "direction": (_DIRECTION, rf"{_NOT_A_MEAN}|dire[ck]t(?!ion)|gust|peak|sw |solar"),
    "dew_point": (r"dew|orvalho|taupunkt|rocio|rosee|^td$|^dwp", _NOT_A_MEAN),
    "humidity": (r"humid|^rh|umidade|humedad|feuchte|^relh", rf"{_NOT_A_MEAN}|specific|precip|absolute"),
    "cloud_cover": (r"cloud ?(cover|amount|amt)|sky cover|bedeckung", r"low|mid|high|opaque"),
    "deviation": (rf"^(?=.*({_WIND}))(?=.*(std|\bsd\b|deviation|sigma))|^(sigma|std|deviation)$", _DIRECTION),
    "turbulent_energy": (r"^tke\b|turbulent (kinetic )?energy", _NOT_A_MEAN),
}
QUANTITIES = tuple(_PATTERNS)
_USUAL_HEIGHTS = {"speed": 10.0, "direction": 10.0, "deviation": 10.0}
_HEIGHT = re.compile(r"(\d+(?:\.\d+)?) ?(m|meters?|metres?|ft|feet)\b(?!/)")


@dataclass(frozen=True)
class Channel:
    quantity: str
    column: Column
    stated_height: float | None

    @property
    def height(self) -> float:
        """Where the file is silent, that of a standard weather station."""
        return _USUAL_HEIGHTS.get(self.quantity, 2.0) if self.stated_height is None else self.stated_height


def plain(name: str) -> str:
    """In lower case, without accents, and with its words apart."""
    name = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    name = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name)
    return re.sub(r"[\s_-]+", " ", name).strip().lower()


def find_channels(table: Table, hints: Hints, taken: set[int]) -> list[Channel]:
    """One for each quantity and height; each quantity's main one comes first."""
    channels = []
    for quantity in QUANTITIES:
        if quantity in hints.columns:
            channels += list(_named(table, quantity, hints.columns[quantity]))
            continue
        found = [
            Channel(quantity, column, stated_height(column))
            for column in table.columns
            if column.index not in taken and _holds(column, quantity)
        ]
        if quantity == "temperature":
            found.sort(key=lambda c: (abs(c.height - 2) > 1, not re.search(r"air|amb|dry", plain(c.column.name))))
        elif quantity in _USUAL_HEIGHTS:  # the standard height, or else the top of the mast
            found.sort(key=lambda c: (c.height != _USUAL_HEIGHTS[quantity], -c.height))
        channels += [each for n, each in enumerate(found) if each.height not in (other.height for other in found[:n])]
    return channels


def column_named(table: Table, wanted: str, purpose: str) -> Column:
    for matches in (
        lambda column: wanted in column.names,
        lambda column: plain(wanted) in (plain(column.stem), *map(plain, column.names)),
        lambda column: wanted == str(column.index + 1),
    ):
        for column in filter(matches, table.columns):
            return column
    names = ", ".join(column.name for column in table.columns[:60])
    raise InputError(f"{table.path}:{table.header_line}: has no column {wanted} for the {purpose}. It has: {names}.")


def stated_height(column: Column) -> float | None:
    text = re.sub(r"\(lgr.*", "", plain(f"{column.name} {column.note}"))
    return LENGTH(f"{found[1]} {'ft' if found[2][0] == 'f' else 'm'}") if (found := _HEIGHT.search(text)) else None


def _holds(column: Column, quantity: str) -> bool:
    """A short code, such as N or RH, means what a line above the header says of it."""
    wanted, unwanted = _PATTERNS[quantity]
    name, note = plain(re.sub(r"\(LGR.*", "", column.name)), plain(column.note.rpartition(" / ")[2])
    if note and len(name) <= 4 and "=" in column.note:
        return bool(re.search(wanted, note)) and not re.search(unwanted, note.partition("(")[0])
    return any(re.search(wanted, each) for each in (name, plain(column.stem))) and not re.search(unwanted, name)


def _named(table: Table, quantity: str, choices: list[str]) -> Iterator[Channel]:
    for choice in (choice for choice in choices if choice.lower() != "none"):
        name, at, height = choice.rpartition("@")
        if not at or any(choice in column.names for column in table.columns):
            name, height = choice, ""
        column = column_named(table, name.strip(), quantity)
        try:
            yield Channel(quantity, column, LENGTH(height) if height else stated_height(column))
        except ValueError as error:
            raise InputError(f"--column {quantity}={choice}: the height {error}") from None
