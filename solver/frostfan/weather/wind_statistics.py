"""Statistics of the measured wind."""

from typing import Any

import numpy as np
import pandas as pd

from ..reading.record import Record
from .calendar import Calendar
from .resource import Siting, resource
from .weibull import Floats, Histogram, fits

SECTORS = 16
ROSE_CLASSES = (2.0, 4.0, 6.0, 10.0)  # m/s, between the classes


def sector_of(directions: Any, count: int = SECTORS) -> Any:
    """The first is centred on north."""
    return np.floor(directions * count / 360 + 0.5 + 1e-9) % count


def vector_mean(directions: Any, weights: Any = 1.0) -> float | None:
    pull = np.nansum(weights * np.exp(1j * np.radians(np.asarray(directions, float))))
    return float(np.degrees(np.angle(pull)).round(9) % 360) if abs(pull) > 1e-9 else None


def rose(speeds: Any, directions: Any, hours: Any, calm: float) -> dict[str, Any]:
    """Shares of the time that has a direction and is not calm, by sector and speed class."""
    known = ((speeds.round(6) >= calm) & directions.notna()).to_numpy()
    speeds, hours = (np.asarray(each)[known] for each in (speeds, hours))
    if not hours.any():
        return {"prevailing": None, "mean_direction": None, "rose": []}
    codes, bearings = pd.factorize(np.asarray(directions)[known])  # so that each is worked on once
    classes = len(ROSE_CLASSES) + 1
    cells = (sector_of(bearings).astype(np.int16) * classes)[codes]
    rounded = speeds.round(6)
    for edge in ROSE_CLASSES:
        cells += rounded > edge
    shares = np.bincount(cells, hours, SECTORS * classes).reshape(SECTORS, classes) / hours.sum()
    return {
        "prevailing": float(shares.sum(axis=1).round(9).argmax() * 360 / SECTORS),
        "mean_direction": vector_mean(bearings, np.bincount(codes, speeds * hours)),
        "rose": shares.tolist(),
    }


def through_time(values: Any, calendar: Calendar) -> dict[str, Any]:
    """Means and variances, weighed by time: of all, and by year, month, hour, day and night."""
    # The rows are summed once, into the few periods that differ in year, month, hour or daylight.
    periods, parts = calendar.periods
    hours = calendar.hours_of(values)
    middle = values.mean()
    offsets = np.nan_to_num(values.to_numpy() - middle, copy=False)
    terms = [np.bincount(periods, values.notna()), np.bincount(periods, hours)]
    terms += [np.bincount(periods, hours * offsets**power) for power in (1, 2)]

    def by(groups: Any) -> dict[str, Any]:
        rows, time, first, second = (np.bincount(groups, term) for term in terms)
        with np.errstate(invalid="ignore", divide="ignore"):
            mean = middle + first / time
            variance = (second / time - (first / time) ** 2) * rows / (rows - 1)
        variance = np.maximum(variance, 0)  # which rounding can take under 0 for constant values
        return {str(n): {"rows": int(rows[n]), "mean": mean[n], "variance": variance[n]} for n in np.flatnonzero(rows)}

    figures: dict[str, Any] = by(np.zeros(len(parts), int))["0"]
    figures |= {f"by_{name}": by(parts[name]) for name in ("year", "month", "hour")}
    halves = by(parts["night"])
    months = by(parts["month"] + 100 * parts["night"])
    for number, name in enumerate(("day", "night")):
        figures[name] = halves.get(str(number), {"rows": 0, "mean": None, "variance": None})
        figures[f"{name}_by_month"] = {str(int(n) % 100): each for n, each in months.items() if int(n) // 100 == number}
    return figures


def wind_figures(record: Record, calendar: Calendar, calm: float, siting: Siting) -> dict[str, Any]:
    if not (heights := record.by_height("speed")):
        return {"mean": None, "calm_share": None, "prevailing": None}
    height, speeds = next(iter(heights.items()))
    directions = record.main("direction")
    hours = calendar.hours_of(speeds)
    shear = _shear(heights, directions, calm)
    by_speed = pd.Series(hours, copy=False).groupby(speeds).sum() * speeds.count() / hours.sum()  # in usual rows
    distinct = by_speed.index.to_numpy()
    counts = by_speed.to_numpy().round(6)
    figures = {"height": height, **through_time(speeds, calendar), "max": distinct.max(), "calm_below": calm}
    figures |= {"calm_share": counts[distinct.round(6) < calm].sum() / counts.sum(), "shear": shear}
    figures |= rose(speeds, directions, hours, calm)
    histogram = Histogram.of(distinct, counts)
    return figures | distribution(histogram, distinct, counts, height, siting, shear and shear["exponent"])


def distribution(
    histogram: Histogram, speeds: Floats, weights: Any, height: float, siting: Siting, exponent: Any = None
) -> dict[str, Any]:
    weibull = fits(histogram, speeds, weights)
    figures = {
        "histogram": {"up_to": histogram.edges.tolist(), "counts": histogram.counts.tolist()},
        "weibull": weibull,
    }
    return figures | resource(speeds, weights, height, weibull, exponent, siting)


def _shear(heights: dict[float, Any], directions: Any, calm: float) -> dict[str, Any] | None:
    """Hellmann's exponent between the lowest and the highest wind, from their means over the rows they share."""
    low = min(heights)
    high = max(heights)
    if not 0 < low < high:
        return None
    both = pd.DataFrame({"low": heights[low], "high": heights[high]})
    both = both[(both > calm).all(axis=1)]
    if both.empty:
        return None

    def exponent(rows: Any) -> float:
        return float(np.log(rows["high"].mean() / rows["low"].mean()) / np.log(high / low))

    by_sector = {f"{n * 360 / SECTORS:g}": exponent(rows) for n, rows in both.groupby(sector_of(directions))}
    return {"heights": [low, high], "exponent": exponent(both), "by_sector": by_sector}
