"""A run's maps, between its cells."""

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from frostfan_kernels.backends import Array

from .datasets import Results


def maps_at(results: Results, names: list[str], points: Array) -> list[Array]:
    """From the run's end. The last axis of the points is x and y."""
    with results.fields as fields:
        last = fields.isel(time=-1)
        axes = last["y"].values, last["x"].values
        maps = [last[name].values.astype(float) for name in names]
    interpolators = (RegularGridInterpolator(axes, each, bounds_error=False, fill_value=None) for each in maps)
    return [np.asarray(each(points[..., ::-1])) for each in interpolators]
