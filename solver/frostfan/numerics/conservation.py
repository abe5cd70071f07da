"""A check on the solver: the heat or vapour that the air holds, against what walls, sides and sources gave it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from frostfan_kernels.language import Field
from frostfan_kernels.statistics import scalar_figures

from ..flow.subdomain import Subdomain


class Conservation:
    """In the mean of that scalar over the volume."""

    def __init__(self, subdomain: Subdomain, value: Field) -> None:
        self._volume = subdomain.mesh.volume
        self._content = subdomain.block.bind(scalar_figures(subdomain.grid, value))
        self._expected = self._last_gain = 0.0

    def mean(self) -> float:
        return self._content.measure()["content"] / self._volume

    def open(self, last_gain: float = 0.0) -> None:
        self._expected = self.mean()
        self._last_gain = last_gain

    def add_step(self, gain_rate: float, tau: float, history_share: float) -> None:
        """Integrate the walls' flux by the same backward differences as the field."""
        self._last_gain = history_share * self._last_gain + tau * gain_rate / self._volume
        self._expected += self._last_gain

    @contextmanager
    def excused(self) -> Iterator[None]:
        """For a change that is given, and not solved for."""
        before = self.mean()
        yield
        self._expected += self.mean() - before
        self._last_gain = 0.0

    def error(self) -> float:
        return abs(self.mean() - self._expected)

    def save(self) -> dict[str, Any]:
        return {"expected": self._expected, "last_gain": self._last_gain}

    def restore(self, saved: dict[str, Any]) -> None:
        self._expected = saved["expected"]
        self._last_gain = saved["last_gain"]
