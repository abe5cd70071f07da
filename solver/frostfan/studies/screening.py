"""Judge layouts of fans without running them, by laying one fan's footprint at each place."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.cluster.vq import kmeans
from scipy.spatial import distance

from frostfan_kernels.backends import Array

_STARTS = 12
_ROUNDS = 8
_SOFTNESS = 0.1  # K; a point just short of its need still counts for something, which guides the search

Layout = tuple[int, ...]
"""Numbers of sites."""


@dataclass(frozen=True)
class Footprint:
    """On one night."""

    gain: Any  # a function of offsets [..., (y, x)] from the fan, in K
    need: Array | float  # the gain that each point of the field needs
    weight: float


class Screen:
    """Overlapping gains add as the root of their squares, much as in the estimate's runs of several fans."""

    def __init__(
        self, points: Array, sites: Array, footprints: Sequence[Footprint], apart: float, coldest: bool
    ) -> None:
        self._points = points
        self.sites = sites
        self._footprints = footprints
        self._coldest = coldest
        offsets = (points - sites[:, None])[..., ::-1]
        self._squares = [np.maximum(each.gain(offsets), 0).astype(np.float32) ** 2 for each in footprints]
        self._too_near = distance.cdist(sites, sites) < apart

    def _value(self, squares: Sequence[Array], softness: float) -> Array:
        """The share of the field that gets its need, or the margin at its coldest point."""
        margins = [np.sqrt(each) - footprint.need for each, footprint in zip(squares, self._footprints, strict=True)]
        if self._coldest:
            values = [margin.min(axis=-1) + softness * margin.mean(axis=-1) for margin in margins]
        else:
            values = [np.clip(0.5 + margin / (2 * softness + 1e-9), 0, 1).mean(axis=-1) for margin in margins]
        return np.asarray(np.average(values, axis=0, weights=[each.weight for each in self._footprints]))

    def value(self, layout: Layout, softness: float = 0.0) -> float:
        return float(self._value([each[list(layout)].sum(axis=0) for each in self._squares], softness))

    def _best_site(self, others: list[int], values: Array | None = None) -> int | None:
        if values is None:
            values = self._value([each + each[others].sum(axis=0) for each in self._squares], _SOFTNESS)
        is_free = ~self._too_near[others].any(axis=0)
        return int(np.where(is_free, values, -np.inf).argmax()) if is_free.any() else None

    def _by_turns(self, preferences: Array) -> Layout | None:
        layout: list[int] = []
        for values in preferences:
            site = self._best_site(layout, values)
            if site is None:
                return None
            layout.append(site)
        return tuple(sorted(layout))

    def even(self, count: int) -> Layout | None:
        """Each fan at the middle of its own share of the field, by k-means; None if they do not fit."""
        return self._by_turns(-distance.cdist(kmeans(self._points, count, seed=0)[0], self.sites))

    def best(self, count: int, seed: int) -> list[Layout]:
        """From several starts, move one fan at a time to its best site. The best layout comes first."""
        random = np.random.default_rng(seed)
        found = set()
        starts = [self.even(count), *(self._by_turns(random.random((count, len(self.sites)))) for _ in range(_STARTS))]
        for layout in map(list, filter(None, starts)):
            for _ in range(_ROUNDS):
                before = list(layout)
                for fan in range(count):
                    site = self._best_site(layout[:fan] + layout[fan + 1 :])
                    if site is not None:
                        layout[fan] = site
                if layout == before:
                    break
            found.add(tuple(sorted(layout)))
        return sorted(found, key=lambda layout: (-self.value(layout, _SOFTNESS), layout))
