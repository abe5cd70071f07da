"""The Weibull distribution of wind speed, F(U) = 1 − exp(−(U / c)^k), and three ways to fit it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Weibull:
    k: float
    c: float

    def above(self, speeds: Floats) -> Floats:
        return np.asarray(np.exp(-((speeds / self.c) ** self.k)))

    def moment(self, power: int) -> float:
        return float(self.c**power * special.gamma(1 + power / self.k))

    def at_height(self, height: float, measured_at: float) -> "Weibull":
        """The empirical rules of Justus and Mikhail (1976)."""
        low, high = (1 - 0.088 * math.log(z / 10) for z in (measured_at, height))
        return Weibull(
            self.k * low / high, self.c * (height / measured_at) ** ((0.37 - 0.088 * math.log(self.c)) / low)
        )


@dataclass(frozen=True)
class Histogram:
    """Each class runs up to and including its edge. A class that ends at 0 holds the dead calms."""

    edges: Floats
    counts: Floats

    @staticmethod
    def of(speeds: Floats, weights: Floats | None = None) -> "Histogram":
        edges = np.array([0, 0.5, *range(1, math.ceil(speeds.max()) + 1)], float)
        classes = np.searchsorted(edges, speeds.round(6))  # a converted unit must not move a speed off its edge
        return Histogram(edges, np.bincount(classes, weights, len(edges)).astype(float))

    @property
    def middles(self) -> Floats:
        return np.asarray((self.edges + np.append(0, self.edges[:-1])) / 2)

    @property
    def above(self) -> Floats:
        return np.asarray(1 - self.counts.cumsum() / self.counts.sum())


def fits(histogram: Histogram, speeds: Floats, weights: Floats) -> dict[str, dict[str, Any]]:
    """Each method's k, c and goodness of fit; none with under three classes. Only the likelihood omits dead calms."""
    usable = (histogram.edges > 0) & (histogram.above > 1e-12) & (histogram.above < 1)
    if len(np.unique(histogram.above[usable])) < 3:
        return {}
    line = np.log(histogram.edges[usable]), np.log(-np.log(histogram.above[usable]))
    slope, intercept = np.polyfit(*line, 1)
    blowing = speeds > 0
    fitted = {
        "least_squares": (Weibull(float(slope), math.exp(-intercept / slope)), 1.0),
        "maximum_likelihood": (
            _by_likelihood(speeds[blowing], weights[blowing]),
            weights[blowing].sum() / weights.sum(),
        ),
        "moments": (_by_moments(speeds, weights), 1.0),
    }
    figures = {name: _goodness(weibull, share, histogram) for name, (weibull, share) in fitted.items()}
    figures["least_squares"]["r_squared_of_line"] = float(np.corrcoef(*line)[0, 1] ** 2)
    return figures


def _by_likelihood(speeds: Floats, weights: Floats) -> Weibull:
    scaled = speeds / speeds.max()
    logs = np.log(speeds)

    def score(k: float) -> float:
        return float(1 / k + np.average(logs, weights=weights) - np.average(logs, weights=weights * scaled**k))

    k = optimize.brentq(score, 0.05, 500)
    return Weibull(k, float(speeds.max() * np.average(scaled**k, weights=weights) ** (1 / k)))


def _by_moments(speeds: Floats, weights: Floats) -> Weibull:
    mean, square = (float(np.average(speeds**power, weights=weights)) for power in (1, 2))
    k = optimize.brentq(lambda k: Weibull(k, 1).moment(2) / Weibull(k, 1).moment(1) ** 2 - square / mean**2, 0.05, 500)
    return Weibull(k, mean / Weibull(k, 1).moment(1))


def _goodness(weibull: Weibull, share: float, histogram: Histogram) -> dict[str, Any]:
    """Of the classes' frequencies; and the largest gap between the cumulative curves, at the classes' edges."""
    blowing = histogram.edges > 0
    fitted = share * weibull.above(histogram.edges[blowing])
    seen = histogram.above[blowing]
    ours, theirs = (-np.diff(above, prepend=1.0) for above in (fitted, seen))
    return {
        "k": weibull.k,
        "c": weibull.c,
        "share": float(share),
        "r_squared": float(1 - np.mean((ours - theirs) ** 2) / (theirs.var() or np.nan)),
        "rmse": float(np.sqrt(np.mean((ours - theirs) ** 2))),
        "largest_gap": float(np.abs(fitted - seen).max()),
    }
