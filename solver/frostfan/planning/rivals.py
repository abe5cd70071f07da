"""Sprinklers and heaters, by published rules of thumb, to set beside the fans."""

from typing import Any

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from frostfan_kernels.backends import Array

from ..case.sky import GRASS
from ..reading.hints import known
from ..weather.resource import log_law
from .crop import Crop
from .farm import Farm
from .money import Outlay
from .nights import WINDIEST
from .readings import ALOFT
from .values import MM_AN_HOUR


def rate_needed(temperature: Array, wind: Array) -> Array:
    """In m/s, for buds that would fall so low in that wind at 2 m. Past the table, no rate is known to serve."""
    table = known("planning")["sprinkling"]
    axes = table["winds"], table["temperatures"]
    rates = RegularGridInterpolator(axes, table["rates"], bounds_error=False, fill_value=np.nan)
    found = rates((np.maximum(wind, axes[0][0]), np.minimum(temperature, axes[1][0])))
    return np.asarray(MM_AN_HOUR * np.nan_to_num(found, nan=np.inf))


def sprinklers(farm: Farm, crop: Crop, hours: Array) -> tuple[Outlay, Array]:
    """With the loss in each season. Enough water saves every bud, and too little saves none."""
    given = farm.plan.sprinklers
    wind = crop.nights["wind"].to_numpy() * log_law(2.0, ALOFT, GRASS)
    is_enough = rate_needed(crop.buds, wind) <= given.rate * (1 + 1e-9)
    water = given.rate * 3600 * farm.field.area
    outlay = Outlay(given.price * farm.hectares, given.life, given.water * water, hours, farm.plan.money)
    return outlay, crop.losses(np.where(is_enough, np.inf, 0.0))


def heaters(farm: Farm, crop: Crop, hours: Array) -> tuple[Outlay, Array]:
    given = farm.plan.heaters
    money = farm.plan.money
    count = given.count * farm.hectares
    hourly = count * given.litres_per_hour * money.fuel + given.labour * farm.hectares
    outlay = Outlay(given.price * count, given.life, hourly, hours, money)
    gain: Any = given.warming * np.where(crop.nights["wind"] > WINDIEST, 0.5, 1.0)
    return outlay, crop.losses(gain)
