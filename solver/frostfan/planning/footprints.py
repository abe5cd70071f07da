"""The estimate on each of a field's nights: its buds without protection, and what one fan gives them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..case.schema import Case
from ..case.wind import direction_of
from ..estimate.buds import bud_chill, leaf_shares
from ..estimate.conditions import Conditions, Surroundings, fitted_plane
from ..estimate.ranges import RANGES, out_of_range
from ..estimate.table import shipped_table
from ..results.sampling import maps_at
from .cold_places import ColdPlaces
from .farm import Farm
from .gains import BEARINGS, RADII, RINGS, Gains
from .night_cases import USUAL_DIRECTION, air_of, as_air, field_case
from .nights import WINDIEST

_USUAL_INVERSION = 3.0  # K
_LEVEL = 0.005  # a slope under this steers no drift
_INVERSIONS = (0.8, 7.0)  # K, of the table's runs


@dataclass(frozen=True)
class Footprints:
    farm: Farm
    case: Case
    """Of one fan on a usual night."""
    around: Surroundings
    warnings: tuple[str, ...] = ()

    @staticmethod
    def of(farm: Farm) -> "Footprints":
        """On level ground. It refuses a machine or trees that the estimate does not cover."""
        air = air_of(farm, 0.0, _USUAL_INVERSION, 0.0, USUAL_DIRECTION)
        case = farm.case(field_case(farm, air, farm.bounds.mean(axis=0)[None]))
        footprints = Footprints(farm, case, Surroundings.among([(case.blocks[0], 1.0)], case, (0.0, 0.0), 0.0))
        for name, problem in out_of_range(footprints._conditions(air)):
            key = {"trees": ("trees",), "crop": ("buds", "height")}.get(RANGES[name].part, ("machine",))
            advice = "For such a case, use `frostfan run`, or `frostfan study` with `place`."
            raise farm.document.error(key, f"is outside the estimate's range: {problem}. {advice}")
        return footprints

    def on(self, cold: ColdPlaces, points: Array) -> "Footprints":
        """With the field's mean slope, as far as the estimate goes."""
        if not cold.runs:
            return self
        fall, unevenness = fitted_plane(points, *maps_at(cold.runs[0], ["elevation"], points))
        slope = float(np.hypot(*fall))
        steepest = RANGES["slope"].high
        warnings = []
        if slope > steepest or unevenness > RANGES["unevenness"].high * self.case.fans[0].hub_height:
            warnings.append(
                f"The field falls by {slope:.0%}, and lies {unevenness:.1f} m rms from a plane. The fans' warming is "
                f"that on an even slope of up to {steepest:.0%}, so check it with --confirm."
            )
        east, north = np.multiply(fall, min(steepest / max(slope, 1e-9), 1)).tolist()
        return replace(self, around=replace(self.around, fall=(east, north)), warnings=tuple(warnings))

    @property
    def uphill(self) -> float:
        """The direction that cold air drains from; NaN on level ground."""
        return float(direction_of(*self.around.fall)) if np.hypot(*self.around.fall) >= _LEVEL else np.nan

    def _conditions(self, air: dict[str, Any]) -> Conditions:
        return Conditions.of(self.case.fans[0], as_air(air, self.case.air.density, self.around.roughness), self.around)

    def chill(self, nights: Any) -> Array:
        """How far under the air the buds are without fans."""
        shares = leaf_shares(self.case.blocks[0], self.around.crop_height)
        air, dew_point, cloud, wind, inversion = nights[["air", "dew_point", "cloud", "wind", "inversion"]].to_numpy().T
        ground = air + np.maximum(inversion, 0) * self._conditions(air_of(self.farm, 0, 1, 0, 0)).rises[0]
        return bud_chill(air, ground, dew_point, cloud, shipped_table().wind_at_the_buds(wind, self.around), shares)

    def gains(self, nights: Any, points: Array) -> Gains:
        """A night outside the estimate's range gets the nearest footprint, and never more warming than that gives."""
        table = shipped_table()
        east, north = (np.outer(RADII, part(_bearings())) for part in (np.sin, np.cos))
        terms = np.zeros((RINGS, BEARINGS, len(nights)), np.float32)
        scales = np.zeros(len(nights))
        for number, (night, chill) in enumerate(zip(nights.itertuples(), self.chill(nights), strict=True)):
            if night.inversion <= 0 or night.wind > WINDIEST:
                continue
            inversion = float(np.clip(night.inversion, *_INVERSIONS))
            footprint = table.model.footprint(
                self._conditions(air_of(self.farm, 0.0, inversion, night.wind, night.direction))
            )
            shares = footprint.share(east, north) @ self._wandering(night)
            terms[:-1, :, number] = table.combination.term(shares[:-1])
            scales[number] = min(night.inversion / inversion, 1) * table.bud_gain(footprint.scale, chill)
        return Gains(terms, scales, nights["most_gain"].to_numpy(float), points, table.combination)

    def _wandering(self, night: Any) -> Array:
        """[bearing, bearing]: the mean over the directions that the drift takes. An unknown one may be any."""
        spread = np.radians(max(self.farm.plan.weather.wander, 1.0)) if np.isfinite(night.direction) else np.inf
        weights = np.exp((np.cos(np.subtract.outer(_bearings(), _bearings())) - 1) / spread**2)
        return np.asarray(weights / weights.sum(axis=0))


def _bearings() -> Array:
    return 2 * np.pi * np.arange(BEARINGS) / BEARINGS
