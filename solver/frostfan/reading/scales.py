"""Bring a column of readings into SI units and °C, with NaN for what is missing."""

import re

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .channels import Channel, plain
from .hints import Hints
from .table import Table

# For each unit: how it is spelt, its name, and its factor and offset.
_TEMPERATURES = [
    (r"(°|deg\w*|grad\w*|o)? ?(c|cel[sc]ius|centigrade)", "°C", 1.0, 0.0),
    (r"(°|deg\w*|grad\w*|o)? ?(f|fahrenheit)", "°F", 5 / 9, -160 / 9),
    (r"(°|deg\w*)? ?(k|kelvin)", "K", 1.0, -273.15),
]
_SPEEDS = [
    (r"(m|met(er|re)s?) ?(/|per) ?s(ec\w*)?|m[ .]?s[ −]?1?|mps", "m/s", 1.0, 0.0),
    (r"km ?[/ ]?hr?( 1)?|kph|kmph", "km/h", 1 / 3.6, 0.0),
    (r"mph|mp/h|mi(les)? ?(/|per) ?h\w*", "mph", 0.44704, 0.0),
    (r"kts?|kn|knots?|sknt", "knots", 1852 / 3600, 0.0),
    (r"ft/s", "ft/s", 0.3048, 0.0),
]
_UNITS = {
    "temperature": _TEMPERATURES,
    "dew_point": _TEMPERATURES,
    "speed": _SPEEDS,
    "deviation": _SPEEDS,
    "direction": [(r"rad\w*", "radians", 180 / np.pi, 0.0)],
    "cloud_cover": [
        (r"o[ck]t\w+|eighths", "eighths", 1 / 8, 0.0),
        ("tenths", "tenths", 0.1, 0.0),
        ("%", "%", 0.01, 0.0),
    ],
}
_USUAL = {"direction": "degrees", "humidity": "%", "turbulent_energy": "m²/s²"}
_SHARES_ITS_UNIT = {"dew_point": "temperature", "deviation": "speed"}
_POSSIBLE = {
    "temperature": (-90, 60), "dew_point": (-90, 40), "speed": (0, 75), "deviation": (0, 30), "direction": (0, 360),
    "humidity": (0, 110), "cloud_cover": (0, 1), "turbulent_energy": (0, 300),
}  # fmt: skip
_MISSING_CODES = (-99, -99.9, -99.99, -999, -999.9, 999, 999.9, -9999, 9999, -6999, 6999, -7999, 7999, -32768)
_MOST_IMPOSSIBLE = 0.2


class UnknownUnit(InputError):
    pass


def in_si(
    table: Table, channel: Channel, raw: NDArray[np.float64], in_cells: str, hints: Hints, known: dict[str, str]
) -> tuple[NDArray[np.float64], str]:
    """The values, and the unit that they had. `known` holds the units of quantities that are settled."""
    quantity, column = channel.quantity, channel.column
    raw = np.where(np.isin(raw, [*_MISSING_CODES, *hints.missing]), np.nan, raw)
    if quantity == "direction" and re.search(r"\b0 ?= ?calm", column.note):
        raw[raw == 0] = np.nan
    told = [hints.units[quantity]] if quantity in hints.units else [in_cells, column.unit, column.name, column.note]
    unit = next(filter(None, (_unit_in(text, quantity) for text in told)), None)
    if unit is None and quantity in hints.units:
        names = ", ".join(name for _, name, _, _ in _UNITS.get(quantity, []))
        raise InputError(f"--unit {quantity}={told[0]} is not known. The units of {quantity} are: {names or 'fixed'}.")
    shared = known.get(_SHARES_ITS_UNIT.get(quantity, quantity))
    unit = unit or (_unit_in(shared, quantity) if shared else None) or _from_the_rest(table, channel, raw)
    name, factor, offset = unit
    values, (least, most) = raw * factor + offset, _POSSIBLE[quantity]
    impossible = (values < least) | (values > most)
    if len(np.unique(raw[impossible])) > 3 and impossible.sum() > _MOST_IMPOSSIBLE * np.isfinite(raw).sum():
        raise _ask(table, channel, f"has values such as {raw[impossible][0]:g}, which cannot be {name}")
    return np.where(impossible, np.nan, values), name


def _unit_in(text: str, quantity: str) -> tuple[str, float, float] | None:
    """A unit at the text's end, or that ends a bracket in it. It may come in tenths."""
    text = re.sub(r"(?<=\d)\.(?=\d)", "·", plain(re.sub(r"\(LGR.*", "", text.replace("º", "°"))))
    for spelling, name, factor, offset in _UNITS.get(quantity, []):
        if found := re.search(rf"(?:^|[ (\[,]|(?<=tmp))(0·1 |tenths of |1/10 )?(?:{spelling}) ?(?:$|[)\]])", text):
            return (f"0.1 {name}", factor / 10, offset) if found[1] else (name, factor, offset)
    return None


def _from_the_rest(table: Table, channel: Channel, raw: NDArray[np.float64]) -> tuple[str, float, float]:
    """From the lines above the header, or from values that only one unit could have."""
    quantity, valid = channel.quantity, raw[np.isfinite(raw)]
    if quantity in _USUAL or not len(valid):
        return _USUAL.get(quantity, "no unit"), 1.0, 0.0
    low, high = np.percentile(valid, [0.5, 99.5])
    if quantity in ("temperature", "dew_point"):
        if 200 < low <= high < 330:
            return "K", 1.0, -273.15
        if high < 25 or (low < 5 and high < 40):
            return "°C", 1.0, 0.0
    elif quantity == "cloud_cover" and (high <= 1 or high > 10):
        return ("fraction", 1.0, 0.0) if high <= 1 else ("%", 0.01, 0.0)
    elif len(stated := set(filter(None, (_unit_in(line, quantity) for line in table.preamble)))) == 1:
        return stated.pop()
    raise _ask(table, channel, "has no unit that can be told")


def _ask(table: Table, channel: Channel, problem: str) -> UnknownUnit:
    names = [name.replace("°", "") for _, name, _, _ in _UNITS.get(channel.quantity, [])] or ["UNIT"]
    return UnknownUnit(
        f"{table.path}:{table.header_line}: {channel.column.name}, taken for the {channel.quantity}, {problem}. "
        f"Add --unit {channel.quantity}={' or '.join(names)}; or --column {channel.quantity}=NAME for another column."
    )
