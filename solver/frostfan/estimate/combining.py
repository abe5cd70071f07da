"""How the footprints of several fans add up."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from frostfan_kernels.backends import Array

_FULLEST = 0.999


@dataclass(frozen=True)
class Combination:
    """Shares are of the inversion, and none passes `ceiling`, as fans draw on the same warm air.

    Each fan leaves a part exp(−m) of the way to that. The mixings m add as a norm of order `power`.
    """

    power: float
    ceiling: float

    def term(self, share: Array) -> Array:
        return np.asarray((-np.log1p(-np.clip(share / self.ceiling, 0, _FULLEST))) ** self.power)

    def share(self, summed_terms: Array) -> Array:
        return np.asarray(-self.ceiling * np.expm1(-(summed_terms ** (1 / self.power))))

    def of(self, shares: Iterable[Array]) -> Array:
        """Of each fan's. One fan alone keeps its own, and any cooling adds."""
        terms = beyond = cooling = np.zeros(())
        for share in shares:
            terms = terms + self.term(share)
            beyond = np.maximum(beyond, share - _FULLEST * self.ceiling)
            cooling = cooling + np.minimum(share, 0)
        return np.asarray(self.share(terms) + beyond + cooling)
