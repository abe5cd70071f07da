"""What a run, or a netCDF file, gives at a sensor."""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..case.geography import local_crs, transformer
from ..case.wind import direction_of
from ..errors import InputError
from ..reading.hints import plain
from ..results.datasets import open_results
from ..results.folder import RunFolder
from .sensors import Sensor

VARIABLES = {
    "temperature": ("air_temperature", "temperature", "t", "t2m", "ta"),
    "speed": ("wind_speed", "speed", "ws"),
    "u": ("eastward_wind", "u", "u10"),
    "v": ("northward_wind", "v", "v10"),
    "turbulent_energy": ("turbulent_energy", "tke", "k"),
}
_AXES = {"lon": "longitude", "lat": "latitude", "height": "z"}
_SAME_HEIGHT, _SAME_PLACE = 0.3, 5.0  # m; a handheld receiver is that far out


class Model:
    """`at` gives a column for each quantity, by seconds since `start`; a steady model has one row."""

    def __init__(self, path: Path, variables: Mapping[str, str]) -> None:
        self.path = path
        self._variables = variables
        self.case = None
        self.start = None
        self._probes: Any = xr.Dataset()
        if path.is_dir():
            results = open_results(path)
            self.case = RunFolder(path).read_case()
            self._probes = results.probes
            self._fields = results.fields
            self.start = datetime.fromisoformat(self.case.time.start).timestamp() if self.case.time.start else None
        else:
            self._fields = _open_netcdf(path)
        for name in (name for name in variables.values() if name not in self._fields):
            raise InputError(f"{path}: has no variable {name}. It has: {', '.join(map(str, self._fields))}.")
        if "time" in self._fields.dims and self._fields["time"].dtype.kind == "M":
            seconds = self._fields["time"].values.astype("datetime64[ms]").astype(float) / 1e3
            self.start = seconds[0]
            self._fields = self._fields.assign_coords(time=seconds - seconds[0])
        self.is_steady = bool(self.case and self.case.time.steady) or self._fields.sizes.get("time", 1) == 1

    @property
    def probe_names(self) -> list[str]:
        return [probe.name for probe in self.case.output.probes] if self.case else []

    def close(self) -> None:
        self._fields.close()

    def at(self, sensor: Sensor) -> tuple[Any, dict[str, float]]:
        """With the sensor's place. A probe of its name serves if there is one at its height; else the grid."""
        place = dict(sensor.place)
        probes = self._probes
        if self.case and self.case.site.origin and {"longitude", "latitude"} <= place.keys():
            to_metres = transformer("EPSG:4326", local_crs(self.case.site.origin))
            place["x"], place["y"] = to_metres(place["longitude"], place["latitude"])
        known = sorted((name for name in self.probe_names if plain(name) == plain(sensor.name)), key=sensor.name.__ne__)
        numbers = np.flatnonzero(probes["name"] == known[0]) if known else ()
        for number in numbers:
            point = probes.isel(point=number)
            place = {axis: float(point[axis]) for axis in "xy"} | place
            if (apart := np.hypot(place["x"] - point["x"], place["y"] - point["y"])) > _SAME_PLACE:
                raise InputError(
                    f"{sensor.name} is {apart:.0f} m from the run's probe of that name. Mend its place, or rename it."
                )
            if "z" not in place and len(numbers) > 1:
                raise InputError(f"{sensor.name} has several heights in the run. Give the file a column z.")
            if abs(place.get("z", point["z"]) - point["z"]) <= _SAME_HEIGHT:
                return self._completed(point.to_dataframe()), place | {"z": float(point["z"])}
        return self._completed(self._from_the_grid(sensor.name, place)), place

    def _from_the_grid(self, name: str, place: dict[str, float]) -> Any:
        columns = {}
        for quantity, variable in self._gridded(name, place).items():
            for axis in (str(axis) for axis in variable.dims if axis != "time"):
                lines = variable[axis].values
                wanted = place.get(_AXES.get(axis, axis))
                if wanted is None and len(lines) > 1:
                    probes = f" Or name it as a probe: {', '.join(self.probe_names)}." if self.probe_names else ""
                    raise InputError(f"{name}: the file gives no {axis} for it. Add that column.{probes}")
                margin = np.abs(np.diff(lines)).max(initial=0) / 2
                if len(lines) > 1 and not lines.min() - margin <= wanted <= lines.max() + margin:
                    raise InputError(
                        f"{name}: {axis} = {wanted:g} is outside {self.path}. Check it, or drop the sensor."
                    )
                near = np.sort(np.abs(lines - (wanted or 0)).argsort()[:4])
                variable = variable.isel({axis: slice(near[0], near[-1] + 1)}).load()
                inside = np.clip(wanted or 0, lines.min(), lines.max())
                variable = variable.interp({axis: inside}) if len(lines) > 1 else variable.isel({axis: 0})
            is_kelvin = quantity == "temperature" and str(variable.attrs.get("units", "")).lower() in ("k", "kelvin")
            columns[quantity] = np.atleast_1d(variable.values) - (273.15 if is_kelvin else 0.0)
        return pd.DataFrame(columns, self._fields["time"].values if "time" in self._fields.dims else [0.0])

    def _gridded(self, name: str, place: dict[str, float]) -> dict[str, Any]:
        fields = self._fields
        if self.case and not self._variables:
            crop = self.case.output.crop_height
            prefix = "" if abs(place.get("z", crop) - crop) <= _SAME_HEIGHT else "volume_"
            if prefix and not self.case.output.volumes:
                raise InputError(
                    f"{name} is at {place['z']:g} m, but the run's maps are at {crop:g} m. Run it with a probe there; "
                    "or leave that reading out, as with --column speed=none."
                )
            is_placed = "solid" in fields and {"x", "y"} <= place.keys()
            if is_placed and fields["solid"].interp(x=place["x"], y=place["y"]) > 0:
                raise InputError(f"{name} is within a cell of an obstacle. Run the case with a probe there.")
            return {quantity: fields[prefix + quantity] for quantity in ("temperature", "u", "v", "w")}
        known: dict[Any, Any] = {str(name).lower(): each for name, each in fields.items()}
        known = {each.attrs.get("standard_name"): each for each in reversed(known.values())} | known
        found = {q: known[name] for q, names in VARIABLES.items() for name in reversed(names) if name in known}
        return found | {quantity: fields[name] for quantity, name in self._variables.items()}

    def _completed(self, table: Any) -> Any:
        if "u" in table and "v" in table:
            table["direction"] = direction_of(table["u"], table["v"])
            table["speed"] = table.get("speed", np.sqrt(table["u"] ** 2 + table["v"] ** 2 + table.get("w", 0) ** 2))
        if "turbulent_energy" in table:
            table["deviation"] = np.sqrt(2 / 3 * table["turbulent_energy"])
        return table.iloc[-1:] if self.is_steady else table


def _open_netcdf(path: Path) -> Any:
    try:
        return xr.open_dataset(path, decode_timedelta=False)
    except (OSError, ValueError, TypeError):
        raise InputError(f"{path}: is neither a run's folder nor a readable netCDF file. Check the path.") from None
