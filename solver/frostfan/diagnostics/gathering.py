"""Volumes, which come to the root rank a few layers at a time."""

from collections.abc import Callable, Iterator

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field

from ..case.air import LAPSE_RATE
from ..flow.ambient import Ambient
from ..flow.subdomain import Subdomain
from ..parallel.assembly import slabs
from .baseline import Baseline, Stored
from .variables import Index, Slabs


class Gatherer:
    def __init__(self, subdomain: Subdomain, ambient: Ambient) -> None:
        self._block = subdomain.block
        self._heights = subdomain.mesh.z.centres[:, None, None]
        self._ambient = ambient

    def of(self, field: Field, factor: float = 1.0, fill: Callable[[], object] | None = None) -> Slabs:
        """`fill` gives the field its values, just before they are read."""

        def pieces() -> Iterator[tuple[Index, Array]]:
            if fill:
                fill()
            for layers, values in slabs(self._block, field):
                yield (layers,), values * factor

        return pieces

    def reading(self, potential: Field) -> Slabs:
        """What thermometers would read."""

        def pieces() -> Iterator[tuple[Index, Array]]:
            for layers, values in slabs(self._block, potential):
                yield (layers,), self._as_read(values, layers)

        return pieces

    def warming(self, potential: Field, baseline: Baseline, name: str, time: float, is_a_statistic: bool) -> Slabs:
        """`name` is that of the same temperature in the night without fans."""

        def pieces() -> Iterator[tuple[Index, Array]]:
            for layers, values in slabs(self._block, potential):
                starting = self._ambient.potential(self._heights[layers], self._ambient.elevation)
                stored = Stored(name, (layers,), is_a_statistic=is_a_statistic)
                yield (layers,), baseline.warming(stored, self._as_read(values, layers), values - starting, time)

        return pieces

    def _as_read(self, potential: Array, layers: slice) -> Array:
        lapse: Array = LAPSE_RATE * (self._heights[layers] + self._ambient.elevation)
        return potential - lapse
