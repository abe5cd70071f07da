"""Where sprinklers put their water, for the plants and the ground to take up."""

import numpy as np

from frostfan_kernels.backends import Array

from ..parallel.block import Block


class Wetting:
    """Its planes are in kg/m²s."""

    def __init__(self, block: Block) -> None:
        self._block = block
        self.from_above = block.plane()
        self.on_the_ground = block.plane()
        self._sources: dict[str, tuple[Array, bool]] = {}

    def set(self, name: str, rates: Array, is_from_above: bool) -> None:
        """One group's map of the whole mesh."""
        self._sources[name] = self._block.own_columns(rates), is_from_above
        sources = [self._sources[each] for each in sorted(self._sources)]
        self._block.refill(self.from_above, np.sum([own * is_over for own, is_over in sources], axis=0))
        self._block.refill(self.on_the_ground, np.sum([own for own, _ in sources], axis=0))
