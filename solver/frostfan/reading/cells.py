"""Gather the numbers of a long column, a batch of rows at a time."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .hints import spelt
from .text import plain_number

COMPASS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"]
_WORDS = {name: 22.5 * n for n, name in enumerate(COMPASS)} | {"CALM": 0.0, "VRB": np.nan, "VAR": np.nan}


class Numbers:
    def __init__(self) -> None:
        self._batches: list[NDArray[np.float64]] = []
        self.units: set[str] = set()
        """Those written in the cells themselves."""
        self.unreadable = 0
        self.first_unreadable = 0, ""

    def add(self, cells: Any, part: int) -> None:
        """Of a series by line. Each spelling is parsed once."""
        codes, spellings = pd.factorize(cells.to_numpy())
        spellings = ["".join(text.split(",")[part - 1 : part]) for text in spellings] if part else spellings
        parsed = [self._parse(text) for text in spellings]
        bad = np.array([value is None for value in parsed])[codes]
        if bad.any() and not self.unreadable:
            self.first_unreadable = cells.index[bad.argmax()], cells.iloc[bad.argmax()][:20]
        self.unreadable += int(bad.sum())
        self._batches.append(np.array(parsed, float)[codes])

    def values(self) -> NDArray[np.float64]:
        """Once only: the batches are let go, as a long record would otherwise be held twice."""
        batches, self._batches = self._batches, []
        return np.concatenate(batches)

    def _parse(self, text: str) -> float | None:
        """No reading is large enough to need a thousands separator, so a comma is decimal."""
        text = plain_number(text).replace(",", ".")
        if (found := spelt("number_and_unit").fullmatch(text)) and found[2] != "s":  # which marks a suspect value
            self.units |= {found[2].strip()} - {""}
            return float(found[1])
        return np.nan if spelt("missing").fullmatch(text) else _WORDS.get(text.upper())
