"""How much colder than the record each place of a field on terrain is, from two runs without fans or trees."""

import logging
from dataclasses import dataclass
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..case.schema import Case
from ..case.wind import direction_of, wind_parts
from ..results.datasets import Results
from ..results.sampling import maps_at
from .farm import Farm
from .flow_runs import FlowRuns
from .night_cases import air_of, field_case

log = logging.getLogger(__name__)

_INVERSION = 3.0  # K
_WINDS = {"calm": 0.0, "drift": 2.0}  # m/s
_GALE = 6.0  # m/s, in which no place is colder than another
_CELLS_ALONG = 64
_MEAN = {"mean_from": 600, "every": 600}
_END = 1200


@dataclass(frozen=True)
class ColdPlaces:
    """They deepen with the inversion. Level ground has no runs, and no cold places."""

    runs: tuple[Results, ...] = ()
    station: Array | None = None  # if it lies in those runs; else the record is of the field's mean

    def maps(self, points: Array) -> Array:
        """[run, point], in K over the record's."""
        maps = np.zeros((len(self.runs), len(points)))
        for row, results in zip(maps, self.runs, strict=True):
            places = points if self.station is None else np.vstack([points, self.station])
            (air,) = maps_at(results, ["mean_temperature"], places)
            row[:] = air[: len(points)] - (air.mean() if self.station is None else air[-1])
        return maps

    def weights(self, nights: Any) -> Array:
        """[night, run]."""
        winds = [*_WINDS.values(), _GALE]
        shares = [np.interp(nights["wind"], winds, np.eye(len(winds))[run]) for run in range(len(self.runs))]
        strength = nights["inversion"].clip(lower=0).to_numpy() / _INVERSION
        return np.asarray(np.reshape(shares, (len(self.runs), len(nights))).T * strength[:, None])


def cold_places(farm: Farm, nights: Any, flow_runs: FlowRuns) -> ColdPlaces:
    if not farm.plan.terrain:
        return ColdPlaces()
    known = nights.dropna(subset="direction")
    prevailing = direction_of(*wind_parts(np.ones(len(known)), known["direction"].to_numpy()).sum(axis=1))
    cases = [_case(farm, name, wind, float(prevailing) if len(known) else np.nan) for name, wind in _WINDS.items()]
    log.info("Finding the cold places, with %d runs without fans.", len(cases))
    station = farm.plan.weather.position
    domain = cases[0].domain
    is_within = station and domain.x[0] < station[0] < domain.x[1] and domain.y[0] < station[1] < domain.y[1]
    return ColdPlaces(tuple(map(flow_runs.run, cases)), np.array(station) if is_within else None)


def _case(farm: Farm, name: str, wind: float, direction: float) -> Case:
    data = field_case(farm, air_of(farm, 0.0, _INVERSION, wind, direction), np.empty((0, 2)))
    del data["blocks"]  # they would add a pattern of their own, which a plan for level ground does not have
    spacing = round(max(high - low for low, high in data["domain"].values()) / _CELLS_ALONG, 1)
    data["output"] |= _MEAN
    data["time"]["end"] = _END
    return farm.case(data | {"name": name, "mesh": {"preset": "draft", "spacing": spacing}})
