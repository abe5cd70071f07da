"""How a model's values differ from measured ones, and averages over unbroken windows."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ..weather.wind_statistics import vector_mean

_CONFIDENCE = 1.96


def turn(degrees: Any) -> Any:
    """The short way round."""
    return (degrees + 180) % 360 - 180


def measures(model: Any, measured: Any, is_angle: bool = False) -> dict[str, Any]:
    """Errors are the model minus the measurement. R² and its p-value are those of the straight line between them."""
    valid = np.isfinite(model) & np.isfinite(measured)
    model = np.asarray(model[valid])
    measured = np.asarray(measured[valid])
    if not len(model):
        return {"count": 0}
    errors = turn(model - measured) if is_angle else model - measured
    figures = {"count": len(errors), "bias": errors.mean(), "scatter": errors.std(), "mae": np.abs(errors).mean()}
    figures |= {"rmse": np.sqrt(np.mean(errors**2)), "relative_error": None, "r_squared": None, "p_value": None}
    if not is_angle and measured.any():
        figures["relative_error"] = np.abs(errors).sum() / np.abs(measured).sum()
    if not is_angle and len(errors) > 2 and np.ptp(model) and np.ptp(measured):
        line = stats.linregress(measured, model)
        figures |= {"r_squared": line.rvalue**2, "p_value": line.pvalue, "slope": line.slope}
    return figures


def outliers(values: Any, is_angle: bool) -> Any:
    """Over 1.96 standard deviations from the mean."""
    away = turn(values - (vector_mean(values) or 0.0)) if is_angle else values - values.mean()
    return away.abs() > _CONFIDENCE * away.std() + 1e-9


def in_windows(rows: Any, seconds: float, step: float) -> Any:
    """Means over windows with no row missing, each stretch between gaps being cut from its own start.

    A deviation is pooled: σ² is the mean of the rows' σ², plus the variance of their means.
    """
    size = round(seconds / step)
    time = rows.index.to_numpy()
    stretch = np.cumsum(np.abs(np.diff(time, prepend=time[:1]) - step) > step / 2)
    keys = [stretch, rows.groupby(stretch).cumcount().to_numpy() // size]
    groups = rows.groupby(keys)
    means = groups.mean()
    if "speed" in rows:
        own = (rows["deviation"] ** 2).groupby(keys).mean() if "deviation" in rows else 0.0
        means["deviation"] = np.sqrt(own + groups["speed"].var(ddof=0))
    if "direction" in rows:
        east, north = (part(np.radians(rows["direction"])).groupby(keys).mean() for part in (np.sin, np.cos))
        means["direction"] = np.degrees(np.arctan2(east, north)) % 360
    is_whole = groups.count() == size
    if "speed" in rows and "deviation" not in rows:
        is_whole["deviation"] = is_whole["speed"]
    means = means.where(is_whole)
    return means.set_axis(pd.Series(time).groupby(keys).mean().to_numpy())[(groups.size() == size).to_numpy()]
