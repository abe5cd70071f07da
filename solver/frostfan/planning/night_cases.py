"""The field on one of its nights, as a case for the flow solver or for the estimate."""

from typing import Any

import numpy as np
import shapely

from frostfan_kernels.backends import Array

from ..case.air import Air, TemperatureProfile
from ..case.wind import Wind
from .farm import Farm

_HEIGHTS = [0, 1.5, 5, 10, 20, 60]
_RISES = np.array([-0.6, 0, 0.63, 1, 1.35, 1.6])  # in inversions: logarithmic from 1.5 to 20 m, and assumed beyond
_CALM = 0.2  # m/s
_BEYOND = 200.0  # m of terrain round the field
_DRAINING = 900.0  # s in which cold air finds the hollows
USUAL_DIRECTION = 270.0


def air_of(farm: Farm, temperature: float, inversion: float, wind: float, direction: float) -> dict[str, Any]:
    """The `air` of a case, which has that temperature at the buds' height."""
    rises = _RISES - np.interp(farm.plan.buds.height, _HEIGHTS, _RISES)
    readings = np.round(temperature + inversion * rises, 2).tolist()
    air: dict[str, Any] = {"temperature": {"profile": "table", "heights": _HEIGHTS, "temperatures": readings}}
    if wind >= _CALM:
        air["wind"] = {"speed": round(wind, 2), "from": round(direction if np.isfinite(direction) else USUAL_DIRECTION)}
    return air


def as_air(keys: dict[str, Any], density: float, roughness: float) -> Air:
    """As a loaded case would have it, without the time that loading takes."""
    wind = Wind.model_validate(keys["wind"] | {"roughness": roughness}) if "wind" in keys else None
    return Air(temperature=TemperatureProfile.model_validate(keys["temperature"]), wind=wind, density=density)


def field_case(farm: Farm, air: dict[str, Any], positions: Array) -> dict[str, Any]:
    """Its leaves drag and shade, but do not cool the air: the record's cold has that in it already."""
    plan = farm.plan
    trees = {"height": plan.trees.height, "leaf_area_density": plan.trees.leaf_area_density}
    data: dict[str, Any] = {
        "name": plan.name,
        "site": {"origin": farm.origin.model_dump()},
        "air": air,
        "blocks": [_outline(part) | trees for part in shapely.get_parts(farm.field)],
        "output": {"crop_height": plan.buds.height, "every": 300},
        "fans": [fan_at(farm, position, number) for number, position in enumerate(np.round(positions, 1).tolist())],
    }
    if plan.terrain:
        x, y = (farm.bounds + np.array([[-_BEYOND], [_BEYOND]])).round().T.tolist()
        data["site"]["terrain"] = plan.terrain
        data |= {"domain": {"x": x, "y": y}, "time": {"spin_up": _DRAINING}}
    return data


def night_case(farm: Farm, night: Any, positions: Array) -> dict[str, Any]:
    """Of its coldest hour."""
    air = air_of(farm, night["air"], night["inversion"], night["wind"], night["direction"])
    plants = {"crop": farm.plan.crop, "stage": night["stage"], "dew_point": round(float(night["dew_point"]), 2)}
    data = field_case(farm, air | {"cloud_cover": round(float(night["cloud"]), 2)}, positions)
    return data | {"name": f"{night.name:%Y-%m-%d}", "mesh": farm.plan.confirm.mesh, "plants": plants}


def fan_at(farm: Farm, position: list[float], number: int) -> dict[str, Any]:
    """Nobody keeps real machines in step, so each is a golden angle further on in its sweep."""
    return {"machine": farm.plan.machine, "position": position, "sweep": {"start": 137.5 * number % 360}}


def _outline(polygon: Any) -> dict[str, Any]:
    outer, *holes = (shapely.get_coordinates(ring)[:-1].round(2).tolist() for ring in shapely.get_rings(polygon))
    return {"outline": outer} | ({"holes": holes} if holes else {})
