"""The best places for a number of fans: from a few starts, each fan moves in ever shorter steps while that helps."""

import numpy as np
import shapely
from scipy.cluster.vq import kmeans
from scipy.spatial.distance import cdist

from frostfan_kernels.backends import Array

from ..case.outlines import points_within
from .crop import Crop
from .farm import Farm
from .gains import Gains
from .noise import Neighbours

# Each pass's step in m, and the price of a broken rule as a share of the harm without fans. It starts low, so that
# all the fans share in quieting a house, and not only the first to move.
_PASSES = ((64.0, 0.05), (32.0, 0.1), (32.0, 0.4), (16.0, 1.5), (16.0, 1e3), (8.0, 1e3))
_COMPASS = np.array([[np.sin(angle), np.cos(angle)] for angle in np.radians(np.arange(0, 360, 45))])
_SITES = 1500
_NEW_SITES = 40  # tried for one more fan
_MOST_ROUNDS = 4  # at each step
_WORTH_A_MOVE = 3e-4  # of the harm without fans
_FOR_THE_BUDS = 0.02  # the weight of dead buds, which guides the search where the crop is whole, or wholly lost


class Search:
    def __init__(self, farm: Farm, crop: Crop, gains: Gains, neighbours: Neighbours) -> None:
        self._crop = crop
        self._gains = gains
        self._neighbours = neighbours
        self._allowed = farm.allowed
        self._apart = farm.plan.fans.apart
        inside = shapely.get_coordinates(shapely.point_on_surface(shapely.get_parts(farm.allowed)))
        self._sites = np.vstack([points_within(farm.allowed, np.sqrt(farm.allowed.area / _SITES)), inside])
        self._unprotected = max(self._harm(gains.summed(np.empty((0, 2)))), 1e-9)

    def best(self, count: int, fewer: Array) -> Array | None:
        """`fewer` is the best layout with one fan less. None if no layout that keeps the rules was found."""
        even = self._sites[cdist(kmeans(self._crop.points, count, seed=0)[0], self._sites).argmin(axis=1)]
        sites = self._sites[np.linspace(0, len(self._sites) - 1, _NEW_SITES).astype(int)]
        scores = self._scores(fewer, self._gains.summed(fewer), sites, _PASSES[0][1])
        starts = (even, np.vstack([fewer, sites[scores.argmin()]]))
        layouts = [self._improved(start) for start in starts if len(start) == count]
        allowed = [layout for layout in layouts if not self._broken(layout)]
        return min(allowed, key=lambda layout: self._harm(self._gains.summed(layout)), default=None)

    def _improved(self, start: Array) -> Array:
        layout = start.copy()
        terms = [self._gains.of_one(place) for place in layout]
        total = np.sum(terms, axis=0)
        for step, price in _PASSES:
            score = self._harm(total) / self._unprotected + price * self._broken(layout)
            for _ in range(_MOST_ROUNDS * (4 if self._broken(layout) else 1)):
                before = score
                for fan in range(len(layout)):
                    places = self._moves(layout[fan], step)
                    others = np.maximum(total - terms[fan], 0)
                    scores = self._scores(np.delete(layout, fan, axis=0), others, places, price)
                    if scores.min() < score - _WORTH_A_MOVE:
                        score = float(scores.min())
                        layout[fan] = places[scores.argmin()]
                        terms[fan] = self._gains.of_one(layout[fan])
                        total = others + terms[fan]
                if score == before:
                    break
        return layout

    def _moves(self, place: Array, step: float) -> Array:
        """One that would leave the allowed ground goes to the nearest site on it."""
        places = place + step * _COMPASS
        is_outside = ~shapely.contains_xy(self._allowed, *places.T)
        places[is_outside] = self._sites[cdist(places[is_outside], self._sites).argmin(axis=1)]
        return np.asarray(places)

    def _scores(self, others: Array, their_sum: Array, places: Array, price: float) -> Array:
        """With one more fan at each of the places. Less is better."""
        harm = [self._harm(their_sum + self._gains.of_one(place)) for place in places]
        broken = [self._broken(np.vstack([others, place])) for place in places]
        return np.asarray(np.array(harm) / self._unprotected + price * np.array(broken))

    def _harm(self, summed: Array) -> float:
        killed = self._crop.killed(self._gains.of_sum(summed))
        return float(self._crop.lost(killed).mean() + _FOR_THE_BUDS * killed.sum() / max(killed.size, 1))

    def _broken(self, layout: Array) -> float:
        """The metres and the decibels by which it breaks the rules."""
        crowding = np.triu(np.maximum(self._apart - cdist(layout, layout), 0), 1).sum()
        return float(crowding + self._neighbours.excess(layout))
