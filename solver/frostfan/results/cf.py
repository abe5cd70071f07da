"""The layout of our netCDF files, after the CF conventions."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..case.lasting import reported_span
from ..case.schema import Case
from ..case.site import Origin
from ..diagnostics.variables import MAP, Coordinate, Variable
from ..formats import FORMAT_VERSION
from ..mesh import Mesh

CLOCKS = ("time", "mean_time", "mean_time_bounds")
_AXES = {
    "x": {"long_name": "distance east"},
    "y": {"long_name": "distance north"},
    "z": {"long_name": "height above the ground", "standard_name": "height", "axis": "Z", "positive": "up"},
}
_ELEVATION = Variable("elevation of the ground over that at x = y = 0", "m")
_SOLID = Variable("1 where an obstacle stands at crop height, so that the maps hold no air there", "1")
_SOLID_HEIGHT = Variable("top of the obstacles: a cell whose centre is not above it holds no air", "m")


@dataclass(frozen=True)
class Frame:
    """What a run's variables lie on."""

    case: Case
    mesh: Mesh
    more_coordinates: Mapping[str, Coordinate]
    dtype: Any

    def shape(self, variable: Variable) -> tuple[int, ...]:
        coordinates = self._coordinates
        return tuple(len(coordinates[dimension].values) for dimension in variable.dimensions)

    @property
    def _coordinates(self) -> dict[str, Coordinate]:
        axes = {
            name: Coordinate(axis.centres, _AXES[name] | {"units": "m", "bounds": f"{name}_bounds"})
            for name, axis in zip("xyz", self.mesh.axes, strict=True)
        }
        return axes | dict(self.more_coordinates)

    def declare(self, file: Any, times: list[float], variables: Mapping[str, Variable]) -> None:
        """All but the variables' values, in an open h5netcdf file."""
        file.attrs.update(
            {
                "Conventions": "CF-1.8",
                "format_version": np.int32(FORMAT_VERSION),
                "title": self.case.name,
                "source": f"frostfan {version('frostfan')}",
                "crop_height": self.case.output.crop_height,
                "history": "Simulated from the case.yaml beside it.",
            }
        )
        used = {*"xyz", *(dimension for variable in variables.values() for dimension in variable.dimensions)}
        coordinates = {name: each for name, each in self._coordinates.items() if name in used}
        file.dimensions = {"time": len(times)} | {name: len(c.values) for name, c in coordinates.items()} | {"end": 2}
        self._declare_times(file, times)
        for name, coordinate in coordinates.items():
            _add(file, name, (name,), coordinate.values, coordinate.attributes)
        for name, axis in zip("xyz", self.mesh.axes, strict=True):
            _add(file, f"{name}_bounds", (name, "end"), np.column_stack([axis.faces[:-1], axis.faces[1:]]), {})
        if self.mesh.elevation is not None:
            _add(file, "elevation", MAP, self.mesh.elevation, _ELEVATION.attributes)
        if self.mesh.solid_height is not None:
            solid = self.mesh.solid_at(self.case.output.crop_height).astype(np.int8)
            _add(file, "solid", MAP, solid, _SOLID.attributes)
            _add(file, "solid_height", MAP, self.mesh.solid_height, _SOLID_HEIGHT.attributes)
        for name, variable in variables.items():
            file.create_variable(name, ("time", *variable.dimensions), self.dtype).attrs.update(variable.attributes)
        if origin := self.case.site.origin:
            _place_on_the_earth(file, origin)

    def _declare_times(self, file: Any, times: list[float]) -> None:
        start = self.case.time.start or "1970-01-01 00:00Z"
        clock = {
            "standard_name": "time",
            "units": f"seconds since {datetime.fromisoformat(start).astimezone(UTC):%F %T}",
            "calendar": "standard",
        }
        _add(file, "time", ("time",), np.array(times, float), clock | {"long_name": "time", "axis": "T"})
        spans = np.array([reported_span(self.case, time) for time in times], float).reshape(-1, 2)
        _add(file, "mean_time_bounds", ("time", "end"), spans, {})
        about = {"long_name": "middle of the time that the means cover", "bounds": "mean_time_bounds"}
        _add(file, "mean_time", ("time",), spans.mean(axis=1), clock | about)


def _add(file: Any, name: str, dimensions: tuple[str, ...], values: Array, attributes: Mapping[str, Any]) -> None:
    file.create_variable(name, dimensions, data=values).attrs.update(attributes)


def _place_on_the_earth(file: Any, origin: Origin) -> None:
    """On the plane of `geography.local_crs`."""
    for name in "xy":
        file[name].attrs.update({"standard_name": f"projection_{name}_coordinate", "axis": name.upper()})
    for variable in file.variables.values():
        if variable.dimensions[-2:] == MAP:
            variable.attrs["grid_mapping"] = "crs"
    mapping = {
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
    _add(file, "crs", (), np.array(0, np.int32), mapping)
