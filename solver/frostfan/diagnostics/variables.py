"""Each variable of fields.nc, declared once."""

from typing import NamedTuple

from ..case.schema import Case
from ..case.site import Origin


class Variable(NamedTuple):
    dimensions: tuple[str, ...]
    attributes: dict[str, str]


def _described(long_name: str, units: str, standard_name: str = "", **more: str) -> dict[str, str]:
    return {"long_name": long_name, "units": units} | ({"standard_name": standard_name} if standard_name else {}) | more


COORDINATES = {
    "time": _described("time", "seconds since 1970-01-01 00:00:00", "time", axis="T", calendar="standard"),
    "x": _described("distance east", "m", bounds="x_bounds"),
    "y": _described("distance north", "m", bounds="y_bounds"),
    "z": _described("height above the ground", "m", "height", axis="Z", positive="up", bounds="z_bounds"),
    "distance": _described("distance from the first fan along its bearing", "m"),
}
PROJECTED = {name: {"standard_name": f"projection_{name}_coordinate", "axis": name.upper()} for name in "xy"}
"""Only for a run with an origin, since CF then wants to know the projection."""
MEAN_TIME = _described("middle of the time that the means cover", "", "time", bounds="mean_time_bounds")
MAP, SECTION, VOLUME = ("y", "x"), ("z", "distance"), ("z", "y", "x")

_QUANTITIES = {
    "warming": _described("warming", "K"),
    "temperature": _described("air temperature", "degree_Celsius", "air_temperature"),
    "u": _described("velocity to the east", "m s-1", "eastward_wind"),
    "v": _described("velocity to the north", "m s-1", "northward_wind"),
    "w": _described("upward velocity", "m s-1", "upward_air_velocity"),
}
_SPEED = _described("air speed", "m s-1")


_OVER_THE_SWEEPS = {"cell_methods": "time: mean", "coordinates": "mean_time"}
_OVER_THE_LAST_WINDOW = {"cell_methods": "time: mean (over the last whole output.window)"}
_OVER_THE_WINDOW = {
    "instant_warming": _described("warming at crop height at this moment", "K"),
    "window_temperature": _described(
        "mean air temperature at crop height over the last window", "degree_Celsius", **_OVER_THE_LAST_WINDOW
    ),
    "window_change": _described("mean temperature in the window's second half minus that in its first", "K"),
}
_OF_PLANTS = {
    "plant_temperature": _described("temperature of the plants", "degree_Celsius"),
    "plant_water": _described("dew or frost on the plants", "kg m-2"),
}
_OF_THEIR_COLD = {
    "plant_minimum": _described("lowest temperature of the plants", "degree_Celsius", cell_methods="time: minimum"),
    "plant_sustained": _described(
        "lowest temperature that the plants kept for plants.exposure", "degree_Celsius", cell_methods="time: minimum"
    ),
    "plant_time_below": _described(
        "time that the plants spent below their critical temperature", "s", cell_methods="time: sum"
    ),
}
ELEVATION = _described("elevation of the ground over that at x = y = 0", "m")
SOLID = _described("1 where an obstacle stands at crop height, so that the maps hold no air there", "1")


def grid_mapping(origin: Origin) -> dict[str, str | float]:
    """The plane of `geography.local_crs`, in CF's words."""
    return {
        "grid_mapping_name": "transverse_mercator",
        "longitude_of_central_meridian": origin.longitude,
        "latitude_of_projection_origin": origin.latitude,
        "scale_factor_at_central_meridian": 1.0,
        "false_easting": 0.0,
        "false_northing": 0.0,
        "semi_major_axis": 6378137.0,
        "inverse_flattening": 298.257223563,
        "longitude_of_prime_meridian": 0.0,
        "horizontal_datum_name": "WGS_1984",
        "reference_ellipsoid_name": "WGS 84",
        "prime_meridian_name": "Greenwich",
        "geographic_crs_name": "WGS 84",
    }


def variables(case: Case) -> dict[str, Variable]:
    """Each also has time as its first dimension."""
    tracers = [tracer.name for tracer in case.tracers]
    quantities = _QUANTITIES | {f"tracer_{name}": _described(f"passive tracer {name}", "1") for name in tracers}
    declared = {
        name: Variable(MAP, about | {"long_name": f"{about['long_name']} at crop height"})
        for name, about in quantities.items()
    }
    for name, about in (*((name, _QUANTITIES[name]) for name in ("warming", "temperature")), ("speed", _SPEED)):
        long_name = f"mean {about['long_name']} at crop height over the whole sweeps since output.mean_from"
        declared[f"mean_{name}"] = Variable(MAP, about | _OVER_THE_SWEEPS | {"long_name": long_name})
    declared |= {
        "profile_change": Variable(
            ("z",), _described("change of temperature since the start, averaged along the section", "K")
        ),
        "section_bearing": Variable((), _described("bearing of the section, clockwise from north", "degree")),
    }
    declared |= {f"section_{name}": Variable(SECTION, about) for name, about in quantities.items()}
    if case.output.window:
        declared |= {name: Variable(MAP, about) for name, about in _OVER_THE_WINDOW.items()}
        declared["warming"] = Variable(MAP, declared["warming"].attributes | _OVER_THE_LAST_WINDOW)
    if case.plants:
        declared |= {name: Variable(MAP, about) for name, about in (_OF_PLANTS | _OF_THEIR_COLD).items()}
        for name, about in _OF_THEIR_COLD.items():
            declared[f"unprotected_{name}"] = Variable(MAP, about | {"long_name": f"{about['long_name']}, unprotected"})
    if case.output.volumes:
        declared |= {
            f"volume_{name}": Variable(VOLUME, about) for name, about in quantities.items() if name != "warming"
        }
    return declared
