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


def rose(speeds: Any, directions: Any, calm: float) -> dict[str, Any]:
    """Shares of the rows that have a direction and are not calm, by sector and speed class."""
    known = (speeds.round(6) >= calm) & directions.notna()
    speeds, directions = speeds[known].to_numpy(), directions[known].to_numpy()
    if not len(speeds):
        return {"prevailing": None, "mean_direction": None, "rose": []}
    counts = np.zeros((SECTORS, len(ROSE_CLASSES) + 1))
    np.add.at(counts, (sector_of(directions).astype(int), np.searchsorted(ROSE_CLASSES, speeds.round(6))), 1)
    return {
        "prevailing": float(counts.sum(axis=1).argmax() * 360 / SECTORS),
        "mean_direction": vector_mean(directions, speeds),
        "rose": (counts / len(speeds)).tolist(),
    }


def spread(values: Any) -> dict[str, Any]:
    return {"rows": int(values.count()), "mean": values.mean(), "variance": values.var()}


def through_time(values: Any, calendar: Calendar) -> dict[str, Any]:
    def by(groups: Any) -> dict[str, Any]:
        return {str(key): spread(group) for key, group in values.groupby(np.asarray(groups)) if group.count()}

    clock, is_night = calendar.clock, calendar.is_night
    parts = {"day": ~is_night, "night": is_night}
    figures = {"by_year": by(clock.year), "by_month": by(clock.month), "by_hour": by(clock.hour)}
    figures |= {name: spread(values[rows]) for name, rows in parts.items()}
    return figures | {f"{name}_by_month": by(np.where(rows, clock.month, None)) for name, rows in parts.items()}


def wind_figures(record: Record, calendar: Calendar, calm: float, siting: Siting) -> dict[str, Any]:
    if not (heights := record.by_height("speed")):
        return {"mean": None, "calm_share": None, "prevailing": None}
    (height, speeds), directions = next(iter(heights.items())), record.main("direction")
    valid, shear = speeds.dropna().to_numpy(), _shear(heights, directions, calm)
    figures = {"height": height, **spread(speeds), "max": valid.max(), "calm_share": np.mean(valid.round(6) < calm)}
    figures |= {"calm_below": calm, **rose(speeds, directions, calm), **through_time(speeds, calendar), "shear": shear}
    distinct, counts = np.unique(valid, return_counts=True)
    return figures | distribution(Histogram.of(valid), distinct, counts, height, siting, shear and shear["exponent"])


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
    low, high = min(heights), max(heights)
    both = pd.DataFrame({"low": heights[low], "high": heights[high]})
    both = both[(both > calm).all(axis=1)]
    if not 0 < low < high or both.empty:
        return None

    def exponent(rows: Any) -> float:
        return float(np.log(rows["high"].mean() / rows["low"].mean()) / np.log(high / low))

    by_sector = {f"{n * 360 / SECTORS:g}": exponent(rows) for n, rows in both.groupby(sector_of(directions))}
    return {"heights": [low, high], "exponent": exponent(both), "by_sector": by_sector}
