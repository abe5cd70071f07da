"""One fan's footprint for a screening, from the estimate."""

import numpy as np

from frostfan_kernels.backends import Array

from ..case.air import LAPSE_RATE
from ..estimate.buds import bud_chill, leaf_shares
from ..estimate.estimating import OutOfRange, covered_conditions
from ..estimate.table import shipped_table
from .design import Design
from .schema import Night, Settings
from .screening import Footprint

_NEVER = 1e3  # K


def estimated_footprint(design: Design, night: Night, one_fan: Settings) -> Footprint:
    """Raises OutOfRange where the estimate does not cover the night."""
    case = design.case(one_fan, night)
    _, (conditions,) = covered_conditions(case)
    table = shipped_table()
    footprint = table.model.footprint(conditions)
    height = case.output.crop_height
    starting = float(case.air.temperature.potential(height)) - LAPSE_RATE * height
    air = starting - (footprint.scale - conditions.inversion)  # once it has settled
    scale = footprint.scale
    need = design.study.threshold
    if design.study.objective == "coldest":
        need = -air
    elif design.study.objective != "warmed-area" and (plants := case.plants):
        if plants.organ != "bud" or plants.sky_view is not None or case.air.sky_radiation:
            raise OutOfRange(case.describe(("plants",), "are not buds under the sky that the estimate takes."))
        dew_point = case.air.with_a_dew_point().dew_point if plants.dew_point is None else plants.dew_point
        speed = table.wind_at_the_buds(np.hypot(*case.air.wind_at(10.0)), conditions.around)
        assert dew_point is not None
        shares = leaf_shares(case.blocks[0], height)
        chill = float(bud_chill(air, starting + conditions.rises[0], dew_point, case.air.cloud_cover, speed, shares))
        scale = table.bud_gain(scale, chill)
        need = plants.kills_10 - (air - chill)
        need = need if need > 0 else _NEVER  # what is safe already cannot be protected

    def gain(offsets: Array) -> Array:
        return np.array([scale * footprint.share(each[..., 1], each[..., 0]) for each in offsets])

    return Footprint(gain, need, night.weight)
