"""Numbers that are in range, but that were almost surely meant in another unit."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..reading.text import decimal
from .document import Document, Key
from .schema import Case

WARMEST_NIGHT = 20.0  # °C; a frost of 20 °F or more would pass for warmer than this
_SMALLEST_SHAPE = 0.5  # m across; a field is far less than that many degrees


def refuse_bare_fahrenheit(document: Document) -> None:
    """As typed, since only there does it show that no unit was given."""
    air: Any = document.data.get("air")
    profile = air.get("temperature") if isinstance(air, dict) else None
    if not isinstance(profile, dict) or not document.data.get("fans"):
        return
    for key in ("temperatures", "surface"):
        given = profile[key] if isinstance(profile.get(key), list) else [profile.get(key)]
        if given and all(isinstance(each, str) and decimal(each) >= WARMEST_NIGHT for each in given):
            problem = f"has {given[0]}, which as a bare number is °C, and no frost night."
            raise document.error(("air", "temperature", key), f"{problem} Write {given[0]} °F, or {given[0]} °C.")


def shapes_in_degrees(case: Case) -> Iterator[tuple[Key, str]]:
    for section in ("blocks", "sprinklers", "windbreaks", "obstacles"):
        for number, item in enumerate(getattr(case, section)):
            for key in ("outline", "line"):
                points = getattr(item, key, None)
                if points and 0 < (size := np.ptp(points, axis=0).max()) < min(_SMALLEST_SHAPE, case.mesh.spacing):
                    advice = "If those are degrees, write each point as {longitude: …, latitude: …}."
                    yield (section, number, key), f"is {size:.2g} m across. {advice}"
