"""Each variable of fields.nc, declared once."""

from collections.abc import Sequence
from typing import NamedTuple


class Variable(NamedTuple):
    dimensions: tuple[str, ...]
    attributes: dict[str, str]


def _described(long_name: str, units: str, standard_name: str = "", **more: str) -> dict[str, str]:
    return {"long_name": long_name, "units": units} | ({"standard_name": standard_name} if standard_name else {}) | more


COORDINATES = {
    "time": _described("time since the start", "s", axis="T"),
    "x": _described("distance east", "m", "projection_x_coordinate", axis="X", bounds="x_bounds"),
    "y": _described("distance north", "m", "projection_y_coordinate", axis="Y", bounds="y_bounds"),
    "z": _described("height above the ground", "m", "height", axis="Z", positive="up", bounds="z_bounds"),
    "distance": _described("distance from the first fan along its bearing", "m"),
}
MAP, SECTION, VOLUME = ("y", "x"), ("z", "distance"), ("z", "y", "x")

_QUANTITIES = {
    "warming": _described("warming", "K"),
    "temperature": _described("air temperature", "degree_Celsius", "air_temperature"),
    "u": _described("velocity to the east", "m s-1", "eastward_wind"),
    "v": _described("velocity to the north", "m s-1", "northward_wind"),
    "w": _described("upward velocity", "m s-1", "upward_air_velocity"),
}


def variables(tracers: Sequence[str], volumes: bool) -> dict[str, Variable]:
    """Each also has time as its first dimension."""
    quantities = _QUANTITIES | {f"tracer_{name}": _described(f"passive tracer {name}", "1") for name in tracers}
    declared = {
        name: Variable(MAP, about | {"long_name": f"{about['long_name']} at crop height"})
        for name, about in quantities.items()
    }
    declared |= {
        "mean_warming": Variable(MAP, _described("mean warming at crop height since output.mean_from", "K")),
        "mean_speed": Variable(MAP, _described("mean air speed at crop height since output.mean_from", "m s-1")),
        "section_bearing": Variable((), _described("bearing of the section, clockwise from north", "degree")),
    }
    declared |= {f"section_{name}": Variable(SECTION, about) for name, about in quantities.items()}
    if volumes:
        declared |= {
            f"volume_{name}": Variable(VOLUME, about) for name, about in quantities.items() if name != "warming"
        }
    return declared
