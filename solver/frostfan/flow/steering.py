"""The forcing that makes the night without fans follow a record. The run with fans is given the very same."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from frostfan_kernels.backends import Array

INTERVAL = 10.0  # s
LEAD = 3
"""By so many intervals the forcing is settled beforehand, as a step and then the night upstream run ahead."""


class Forced(NamedTuple):
    """The forcing until some time."""

    added: Array
    """The warming at each thermometer, and then the vapour."""
    added_aloft: Array
    """Those two above the mast."""
    wind: Array
    """To hold upstream, toward the east and the north."""

    @staticmethod
    def of(row: ArrayLike) -> "Forced":
        return Forced(*np.split(np.asarray(row), [-4, -2]))

    def row(self) -> list[float]:
        return list(np.concatenate(self).tolist())


@dataclass(frozen=True)
class Steering:
    """Each list has a row for every multiple of the interval, from the beginning of any spin-up."""

    forcing: list[list[float]] = field(default_factory=list)
    readings: list[list[float]] = field(default_factory=list)
    """What the station read without fans: each temperature, the vapour, and the east and north wind."""
    is_found_here: bool = True

    def followed(self) -> "Steering":
        """It shares the rows, as they grow."""
        return replace(self, is_found_here=False)

    @staticmethod
    def stored_in(simulation: dict[str, Any]) -> "Steering":
        """From what the night without fans saved."""
        saved = simulation["processes"]["StationControl"]
        return Steering(saved["forcing"], saved["readings"], is_found_here=False)

    def at(self, time: float) -> Forced:
        number, share = divmod(time / INTERVAL, 1)
        before, after = np.array(self.forcing[int(number) : int(number) + 2])
        return Forced.of(before + share * (after - before))
