"""Bring a column of readings into SI units and °C, with NaN for what is missing."""

import re
from typing import Any

import numpy as np

from ..errors import InputError
from .channels import Channel
from .hints import Hints, known, plain
from .table import Table
from .units import converted

_MOST_IMPOSSIBLE = 0.2


class UnknownUnit(InputError):
    """Of one column, which can be left out unless it is a main one."""


def in_si(
    table: Table, channel: Channel, raw: Any, in_cells: str, hints: Hints, settled: dict[str, str]
) -> tuple[Any, str]:
    """The values, and the unit that they had. `settled` holds the units of the kinds that have been read."""
    quantity, column, kind = channel.quantity, channel.column, channel.kind
    raw[np.isin(raw, [*known("words")["missing"], *hints.missing])] = np.nan
    if quantity == "direction" and re.search(r"\b0 ?= ?calm", column.note):
        raw[raw == 0] = np.nan
    if (given := hints.units.get(quantity)) and not unit_in(given, kind):
        names = ", ".join(known("words")["units"].get(kind, ["fixed"]))
        raise InputError(f"--unit {quantity}={given} is not known. The units of {quantity} are: {names}.")
    told = [given, in_cells, column.unit, column.name, column.note, hints.units.get(kind), settled.get(kind)]
    stated = (unit_in(text, kind) for text in told if text)
    unit = next(filter(None, stated), None) or _from_the_rest(table, channel, raw[np.isfinite(raw)])
    values = _converted(raw, unit, kind)
    least, most = known("words")["possible"][quantity]
    impossible = (values < least) | (values > most)
    if len(np.unique(raw[impossible])) > 3 and impossible.sum() > _MOST_IMPOSSIBLE * np.isfinite(raw).sum():
        raise _ask(table, channel, f"has values such as {raw[impossible][0]:g}, which cannot be {unit}")
    if quantity == "direction" and not given and np.nanmax(values, initial=0) <= 36 and len(np.unique(values)) > 8:
        raise _ask(table, channel, "never passes 36")
    values[impossible] = np.nan
    return values, unit


def unit_in(text: str, kind: str) -> str | None:
    """A unit at the text's end, or that ends a bracket in it. It may come in tenths."""
    text = re.sub(r"(?<=\d)\.(?=\d)", "·", plain(re.sub(r"\(LGR.*", "", text.replace("º", "°"))))
    for name, (spelling, _) in known("words")["units"].get(kind, {}).items():
        if found := re.search(rf"(?:^|[ (\[,]|(?<=tmp))(0·1 |tenths of |1/10 )?(?:{spelling}) ?(?:$|[)\]])", text):
            return f"0.1 {name}" if found[1] else name
    return None


def _converted(raw: Any, unit: str, kind: str) -> Any:
    name = unit.removeprefix("0.1 ").removesuffix(", by its values")
    if name not in (units := known("words")["units"].get(kind, {})):
        return 100 * raw if (kind, name) == ("humidity", "fraction") else raw
    whole = raw / 10 if unit.startswith("0.1 ") else raw
    return converted(whole, units[name][1], known("words")["own_units"][kind])


def _from_the_rest(table: Table, channel: Channel, valid: Any) -> str:
    """From the lines above the header, or from values that only one unit could have."""
    stated = set(filter(None, (unit_in(line, channel.kind) for line in table.preamble)))
    if channel.kind in ("temperature", "speed") and len(stated) == 1:
        return stated.pop()
    if not len(valid):
        return "no unit"
    for unit, ranges in known("words")["told_by_values"].get(channel.kind, ()):
        if all(least < np.percentile(valid, share) < most for share, (least, most) in ranges.items()):
            return str(unit)
    raise _ask(table, channel, "has no unit that can be told")


def _ask(table: Table, channel: Channel, problem: str) -> UnknownUnit:
    names = known("words")["units"].get(channel.kind, ["UNIT"])
    flags = f"--unit {channel.quantity}={' or '.join(names).replace('°', '')}; or --column {channel.quantity}=NAME"
    column = f"{channel.column.name}, taken for the {channel.quantity}"
    return UnknownUnit(f"{table.path}:{table.header_line}: {column}, {problem}. Add {flags}.")
