"""A field through the seasons of its record: what frost takes, and what each layout of fans would save."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from frostfan_kernels.backends import Array

from ..case.outlines import points_within
from ..estimate.table import shipped_table
from .cold_places import ColdPlaces, cold_places
from .crop import Crop
from .days import Days, read_days
from .farm import Farm
from .flow_runs import FlowRuns
from .footprints import Footprints
from .gains import Gains
from .money import ERRORS, Outlay, appraisal, ranges
from .nights import air_in_the_field, frost_nights, inversions
from .noise import Neighbours
from .schema import MOST_FANS
from .search import Search
from .stages import Season, seasons_of

_POINTS = 1200
_WIDEST_SPACING = 30.0  # m
_SEARCH_SPARING = 1.8  # its points are this much farther apart
_HECTARES_A_FAN = 2.0  # closer than growers set them
_LEAST_LAYOUTS = 3


@dataclass(frozen=True)
class Outlook:
    farm: Farm
    days: Days
    seasons: list[Season]
    nights: Any
    """Every frost night, with the air and the buds at the station's place."""
    footprints: Footprints
    cold: ColdPlaces
    is_assumed: Any
    """For each night, whether its inversion is."""

    @staticmethod
    def of(farm: Farm, flow_runs: FlowRuns) -> "Outlook":
        footprints = Footprints.of(farm)
        days = read_days(farm)
        seasons = seasons_of(farm, days)
        measured = frost_nights(farm, days, seasons)
        nights = measured.assign(inversion=inversions(measured, False), strong_inversion=inversions(measured, True))
        nights["air"] = air_in_the_field(farm, days, nights)
        nights["buds"] = nights["air"] - footprints.chill(nights)
        cold = cold_places(farm, nights[nights["fan_hours"] > 0], flow_runs)
        footprints = footprints.on(cold, _points(farm, _spacing(farm)))
        nights["direction"] = nights["direction"].fillna(footprints.uphill)
        return Outlook(farm, days, seasons, nights, footprints, cold, measured["inversion"].isna())

    @property
    def years(self) -> list[int]:
        return [season.year for season in self.seasons if season.counts]

    @property
    def spacing(self) -> float:
        return _spacing(self.farm)

    @property
    def worth(self) -> float:
        """Of a full crop, less what its harvest costs."""
        money = self.farm.plan.money
        return money.crop_value * (1 - money.harvest_cost) * self.farm.hectares

    @cached_property
    def neighbours(self) -> Neighbours:
        return Neighbours.of(self.farm.plan, self.footprints.case.fans[0].hub_height)

    def crop_on(self, nights: Any, points: Array) -> Crop:
        buds = nights["buds"].to_numpy(float) + (self.cold.weights(nights) @ self.cold.maps(points)).T
        return Crop(nights, points, buds, self.years, self.farm.plan.buds.needed)

    @cached_property
    def whole_crop(self) -> Crop:
        """On every night that finds the buds awake."""
        return self.crop_on(self.nights.dropna(subset="kills_10"), _points(self.farm, self.spacing))

    @cached_property
    def crop(self) -> Crop:
        """On the nights that decide the money."""
        return self._counted_crop(0.0)

    def _counted_crop(self, colder_by: float) -> Crop:
        """On the nights that would cost crop if its buds were that much colder."""
        whole = self.whole_crop
        colder = replace(whole, buds=whole.buds - colder_by).of_nights(whole.nights["counts"].to_numpy())
        return whole.of_nights(whole.nights.index.isin(colder.on_harmful_nights().in_harmful_seasons().nights.index))

    @cached_property
    def gains(self) -> Gains:
        return self.footprints.gains(self.crop.nights, self.crop.points)

    @cached_property
    def unprotected(self) -> Array:
        return self.crop.losses()

    def hours(self, kind: str) -> Array:
        """In each season."""
        counted = self.nights[self.nights["counts"]]
        return np.asarray(counted.groupby("season")[kind].sum().reindex(self.years, fill_value=0), float)

    def outlay(self, count: int) -> Outlay:
        plan = self.farm.plan
        fan = self.footprints.case.fans[0]
        price_of_a_kwh = fan.litres_per_kwh * plan.money.fuel if fan.litres_per_kwh else plan.money.electricity
        hourly = count * fan.power / 1e3 * price_of_a_kwh
        return Outlay(count * plan.fans.price, plan.fans.life, hourly, self.hours("fan_hours"), plan.money)

    def layouts(self) -> Iterator[Array]:
        """For 1, 2, 3… fans, until more could not pay, or would break a rule."""
        farm = self.farm
        points = _points(farm, _SEARCH_SPARING * self.spacing)
        gains = replace(self.gains, points=points)
        search = Search(farm, self.crop_on(self.crop.nights, points), gains, self.neighbours)
        fewer: Array = np.empty((0, 2))
        nets = [0.0]
        for count in range(1, self.most_fans + 1):
            if not (farm.plan.fans.most or count <= min(_LEAST_LAYOUTS, self._usual_most) or self.more_might_pay(nets)):
                return
            layout = search.best(count, fewer)
            if layout is None:
                return
            fewer = layout
            saving = self.worth * (self.unprotected - self.crop.losses(self.gains.of(layout))).mean()
            nets.append(saving - self._yearly_cost(count))
            yield layout

    def _yearly_cost(self, count: int) -> float:
        return float(self.outlay(count).yearly(self.hours("fan_hours").mean()))

    def more_might_pay(self, nets: list[float]) -> bool:
        """`nets` are those of 0, 1, 2… fans. Past the usual count, only while each fan has added to the net."""
        count = len(nets)
        could_lead = self.worth * self.unprotected.mean() - self._yearly_cost(count) > max(nets)
        return bool(could_lead and (count <= self._usual_most or nets[-1] > max(nets[:-1])))

    @property
    def _usual_most(self) -> int:
        return math.ceil(self.farm.hectares / _HECTARES_A_FAN) + 1

    @property
    def most_fans(self) -> int:
        return self.farm.plan.fans.most or MOST_FANS

    @cached_property
    def _strong_gains(self) -> Gains | None:
        nights = self.crop.nights
        if not self.is_assumed[nights.index].any():
            return None
        return self.footprints.gains(nights.assign(inversion=nights["strong_inversion"]), self.crop.points)

    @cached_property
    def _doubtful(self) -> tuple[Crop, Gains]:
        """With the nights that harm only if the buds are colder than is reckoned."""
        crop = self._counted_crop(max(ERRORS) * self.farm.plan.buds.cold_error)
        return crop, self.footprints.gains(crop.nights, crop.points)

    def _losses_by_error(self, layout: Array) -> tuple[Array, Array]:
        """Without the fans and with them, as `ranges` takes them."""
        crop, gains = self._doubtful
        summed = gains.summed(layout)
        warmings = [gains.of_sum(summed, factor) for factor in np.exp(shipped_table().warming_error * np.array(ERRORS))]
        shifts = self.farm.plan.buds.cold_error * np.array(ERRORS)
        unprotected = [crop.losses(shift) for shift in shifts]
        protected = [[crop.losses(shift + warming) for warming in warmings] for shift in shifts]
        return np.array(unprotected), np.array(protected)

    def figures(self, layout: Array) -> dict[str, Any]:
        outlay = self.outlay(len(layout))
        places = np.column_stack([self.farm.in_degrees(layout).round(7), layout]).tolist()
        levels = self.neighbours.levels(layout)
        return {
            "fans": len(layout),
            "positions": [dict(zip(("longitude", "latitude", "x", "y"), place, strict=True)) for place in places],
            **appraisal(outlay, self.worth, self.unprotected, self.crop.losses(self.gains.of(layout)), self.years),
            **ranges(outlay, self.worth, *self._losses_by_error(layout)),
            "loss_under_strong_inversions": self._strong_gains
            and self.crop.losses(self._strong_gains.of(layout)).mean(),
            "noise": [
                {"house": name, "level": level} for name, level in zip(self.neighbours.names, levels, strict=True)
            ],
        }


def _spacing(farm: Farm) -> float:
    return min(math.sqrt(farm.field.area / _POINTS), _WIDEST_SPACING)


def _points(farm: Farm, spacing: float) -> Array:
    points = points_within(farm.field, spacing)
    return points if len(points) else shapely.get_coordinates(farm.field.representative_point())
