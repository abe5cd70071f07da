"""Each variable of fields.nc, declared once."""

from typing import NamedTuple

from ..case.schema import Case


class Variable(NamedTuple):
    dimensions: tuple[str, ...]
    attributes: dict[str, str]


def _described(long_name: str, units: str, standard_name: str = "", **more: str) -> dict[str, str]:
    return {"long_name": long_name, "units": units} | ({"standard_name": standard_name} if standard_name else {}) | more


COORDINATES = {
    "time": _described("time", "seconds since 1970-01-01 00:00:00", "time", axis="T", calendar="standard"),
    "x": _described("distance east", "m", "projection_x_coordinate", axis="X", bounds="x_bounds"),
    "y": _described("distance north", "m", "projection_y_coordinate", axis="Y", bounds="y_bounds"),
    "z": _described("height above the ground", "m", "height", axis="Z", positive="up", bounds="z_bounds"),
    "distance": _described("distance from the first fan along its bearing", "m", "projection_x_coordinate", axis="X"),
}
MAP, SECTION, VOLUME = ("y", "x"), ("z", "distance"), ("z", "y", "x")

_QUANTITIES = {
    "warming": _described("warming", "K"),
    "temperature": _described("air temperature", "degree_Celsius", "air_temperature"),
    "u": _described("velocity to the east", "m s-1", "eastward_wind"),
    "v": _described("velocity to the north", "m s-1", "northward_wind"),
    "w": _described("upward velocity", "m s-1", "upward_air_velocity"),
}


_OVER_THE_WINDOW = {
    "instant_warming": _described("warming at crop height at this moment", "K"),
    "window_temperature": _described("mean air temperature at crop height over the last window", "degree_Celsius"),
    "window_change": _described("mean temperature in the window's second half minus that in its first", "K"),
}
_OF_PLANTS = {
    "plant_temperature": _described("temperature of the plants", "degree_Celsius"),
    "plant_water": _described("dew or frost on the plants", "kg m-2"),
}
_OF_THEIR_COLD = {
    "plant_minimum": _described("lowest temperature of the plants", "degree_Celsius"),
    "plant_sustained": _described("lowest temperature that the plants kept for plants.exposure", "degree_Celsius"),
    "plant_time_below": _described("time that the plants spent below their critical temperature", "s"),
}
ELEVATION = _described("elevation of the ground over that at x = y = 0", "m")
SOLID = _described("1 where an obstacle stands at crop height, so that the maps hold no air there", "1")


def variables(case: Case) -> dict[str, Variable]:
    """Each also has time as its first dimension."""
    tracers = [tracer.name for tracer in case.tracers]
    quantities = _QUANTITIES | {f"tracer_{name}": _described(f"passive tracer {name}", "1") for name in tracers}
    declared = {
        name: Variable(MAP, about | {"long_name": f"{about['long_name']} at crop height"})
        for name, about in quantities.items()
    }
    declared |= {
        "mean_warming": Variable(
            MAP, _described("mean warming at crop height over the whole sweeps since output.mean_from", "K")
        ),
        "mean_speed": Variable(
            MAP, _described("mean air speed at crop height over the whole sweeps since output.mean_from", "m s-1")
        ),
        "mean_temperature": Variable(
            MAP,
            _described(
                "mean air temperature at crop height over the whole sweeps since output.mean_from", "degree_Celsius"
            ),
        ),
        "profile_change": Variable(
            ("z",), _described("change of temperature since the start, averaged along the section", "K")
        ),
        "section_bearing": Variable((), _described("bearing of the section, clockwise from north", "degree")),
    }
    declared |= {f"section_{name}": Variable(SECTION, about) for name, about in quantities.items()}
    if case.output.window:
        declared |= {name: Variable(MAP, about) for name, about in _OVER_THE_WINDOW.items()}
    if case.plants:
        declared |= {name: Variable(MAP, about) for name, about in (_OF_PLANTS | _OF_THEIR_COLD).items()}
        for name, about in _OF_THEIR_COLD.items():
            declared[f"unprotected_{name}"] = Variable(MAP, about | {"long_name": f"{about['long_name']}, unprotected"})
    if case.output.volumes:
        declared |= {
            f"volume_{name}": Variable(VOLUME, about) for name, about in quantities.items() if name != "warming"
        }
    return declared
