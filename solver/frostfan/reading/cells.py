"""Gather the numbers of a long column, a batch of rows at a time."""

from array import array
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from .hints import spelt
from .text import plain_number

COMPASS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"]
_WORDS = {name: 22.5 * n for n, name in enumerate(COMPASS)} | {"CALM": 0.0, "VRB": np.nan, "VAR": np.nan}


class Numbers:
    def __init__(self) -> None:
        self.values = array("d")  # which grows in place, so that a long record is not held twice
        self.units: set[str] = set()  # written in the cells themselves
        self.unreadable = 0
        self.first_unreadable = 0, ""

    def add(self, cells: Any, part: int) -> None:
        """Of a series by line. Each spelling is parsed once."""
        codes, spellings = pd.factorize(np.asarray(cells))
        numbers, units = zip(*(_parse(text, part) for text in spellings), strict=True)
        self.units |= set(units) - {""}
        bad = np.array([number is None for number in numbers])[codes]
        if bad.any() and not self.unreadable:
            self.first_unreadable = cells.index[bad.argmax()], cells.iloc[bad.argmax()][:20]
        self.unreadable += int(bad.sum())
        self.values.frombytes(np.array(numbers, float)[codes].data.cast("B"))


@lru_cache(100_000)
def _parse(cell: str, part: int) -> tuple[float | None, str]:
    """Its number and its unit. No reading is large enough to need a thousands separator, so a comma is decimal."""
    text = plain_number("".join(cell.split(",")[part - 1 : part]) if part else cell).replace(",", ".")
    if (found := spelt("number_and_unit").fullmatch(text)) and found[2] != "s":  # which marks a suspect value
        return float(found[1]), found[2].strip()
    return np.nan if spelt("missing").fullmatch(text) else _WORDS.get(text.upper()), ""
