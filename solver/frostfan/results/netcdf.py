"""fields.nc, assembled from one part file per output time.

Nothing is ever appended to or opened for writing under its final name, so neither a kill nor a
notebook that holds the file open can cost results.
"""

import logging
import shutil
from collections.abc import Container
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import groupby
from pathlib import Path
from types import EllipsisType
from typing import Any

import h5netcdf
import numpy as np

from frostfan_kernels.backends import Array

from .. import hdf5
from ..case.lasting import mean_span
from ..case.schema import Case
from ..case.site import Origin
from ..diagnostics.variables import (
    COORDINATES,
    ELEVATION,
    MAP,
    MEAN_TIME,
    PROJECTED,
    SOLID,
    VOLUME,
    Variable,
    grid_mapping,
)
from ..formats import FORMAT_VERSION
from ..mesh import Mesh
from ..parallel.assembly import SLAB_CELLS
from .files import aside, commit, keep_damaged, write_text
from .folder import RunFolder
from .records import MapRecords
from .xdmf import store_points, xdmf_text

log = logging.getLogger(__name__)

_CLOCKS = ("time", "mean_time", "mean_time_bounds")


@dataclass
class FieldsFile:
    folder: RunFolder
    mesh: Mesh
    section_distances: Array
    variables: dict[str, Variable]
    attributes: dict[str, Any]
    dtype: Any
    case: Case

    def begin_part(self, tick: int, time: float, values: dict[str, Array]) -> None:
        self.folder.parts.mkdir(exist_ok=True)
        self._part = self.folder.parts / f"{tick:020d}.h5"
        with hdf5.writing(aside(self._part), "w") as file:
            file.attrs["format_version"] = FORMAT_VERSION
            file["time"] = [time]
            for name, variable in self.variables.items():
                dataset = file.create_dataset(name, (1, *self._shape(variable)), self.dtype)
                if name in values:
                    dataset[0] = values[name]

    def add_to_part(self, name: str, layers: slice, values: Array) -> None:
        with hdf5.writing(aside(self._part), "r+") as file:
            file[name][0, layers] = values

    def end_part(self) -> None:
        hdf5.seal(aside(self._part))
        commit(self._part)

    def assemble(self, until: float) -> None:
        """Rewrite fields.nc from its own records and the parts, and drop any that are later."""
        path, records = self.folder.fields, MapRecords.of(self.folder)
        times = sorted(time for time in records.places if time <= until)
        is_readable = path.exists() and path not in records.damaged
        variables = self.variables | (_variables_in(path, besides=self.variables) if is_readable else {})
        with hdf5.target(aside(path), "w") as file, h5netcdf.File(file, "w") as target:
            self._declare(target, times, variables)
        with hdf5.writing(aside(path), "r+") as target:
            self._copy([records.places[time] for time in times], variables, target)
        hdf5.seal(aside(path))
        if path in records.damaged:
            log.warning("%s was damaged, and is rebuilt. The damaged one is now %s.", path, keep_damaged(path).name)
        commit(path)
        for time, (part, _) in records.places.items():
            if time > until and part != path:
                part.unlink()
        write_text(
            self.folder.xdmf,
            xdmf_text(
                self.folder.fields.name, self.mesh, times, self.variables, self.attributes["crop_height"], self.dtype
            ),
        )

    def _copy(self, records: list[tuple[Path, int]], variables: dict[str, Variable], target: Any) -> None:
        """A variable that an earlier release did not write is NaN at its times."""
        # h5py is slow to look up and to index, so each is done as seldom as it can be.
        copies = [(name, target[name], self._slabs(variable)) for name, variable in variables.items()]
        for path, own in groupby(enumerate(records), lambda record: record[1][0]):
            with hdf5.reading(path, check=False) as source:
                for index, (_, source_index) in own:
                    for name, dataset, slabs in copies:
                        stored = source.get(name)
                        for slab in slabs:
                            dataset[index, slab] = np.nan if stored is None else stored[source_index, slab]

    def remove_parts(self) -> None:
        shutil.rmtree(self.folder.parts, ignore_errors=True)

    @property
    def _coordinates(self) -> dict[str, Array]:
        centres = {name: axis.centres for name, axis in zip("xyz", self.mesh.axes, strict=True)}
        return centres | {"distance": self.section_distances}

    def _shape(self, variable: Variable) -> tuple[int, ...]:
        return tuple(len(self._coordinates[dimension]) for dimension in variable.dimensions)

    def _slabs(self, variable: Variable) -> list[slice | EllipsisType]:
        """Volumes go a few layers at a time, so that a large one is never whole in memory."""
        if variable.dimensions != VOLUME:
            return [...]
        layers, ny, nx = self._shape(variable)
        thickness = max(1, SLAB_CELLS // (nx * ny))
        return [slice(start, start + thickness) for start in range(0, layers, thickness)]

    def _declare(self, file: Any, times: list[float], variables: dict[str, Variable]) -> None:
        coordinates = {"time": np.array(times, float)} | self._coordinates
        file.attrs.update({"Conventions": "CF-1.8", "format_version": np.int32(FORMAT_VERSION)} | self.attributes)
        file.attrs["history"] = "Simulated from the case.yaml beside it."
        file.dimensions = {name: len(values) for name, values in coordinates.items()} | {"end": 2}
        for name, values in coordinates.items():
            file.create_variable(name, (name,), data=values).attrs.update(COORDINATES[name])
        if start := self.case.time.start:  # without one, CF's time counts from 1970
            file["time"].attrs["units"] = f"seconds since {datetime.fromisoformat(start).astimezone(UTC):%F %T}"
        spans = np.array([mean_span(self.case.output, time) for time in times], float).reshape(-1, 2)
        file.create_variable("mean_time_bounds", ("time", "end"), data=spans)
        clock = {name: file["time"].attrs[name] for name in ("units", "calendar")}
        file.create_variable("mean_time", ("time",), data=spans.mean(axis=1)).attrs.update(MEAN_TIME | clock)
        for name, axis in zip("xyz", self.mesh.axes, strict=True):
            file.create_variable(
                f"{name}_bounds", (name, "end"), data=np.column_stack([axis.faces[:-1], axis.faces[1:]])
            )
        if self.mesh.elevation is not None:
            file.create_variable("elevation", MAP, data=self.mesh.elevation).attrs.update(ELEVATION)
        if self.mesh.solid_height is not None:
            solid = self.mesh.solid_at(self.attributes["crop_height"]).astype(np.int8)
            file.create_variable("solid", MAP, data=solid).attrs.update(SOLID)
        for name, variable in variables.items():
            file.create_variable(name, ("time", *variable.dimensions), self.dtype).attrs.update(variable.attributes)
        if origin := self.case.site.origin:
            _place_on_the_earth(file, origin)
        if self.mesh.elevation is not None:
            store_points(file, self.mesh, self.variables, self.attributes["crop_height"])


def _place_on_the_earth(file: Any, origin: Origin) -> None:
    for name, attributes in PROJECTED.items():
        file[name].attrs.update(attributes)
    for variable in file.variables.values():
        if variable.dimensions[-2:] == MAP:
            variable.attrs["grid_mapping"] = "crs"
    file.create_variable("crs", (), data=np.int32(0)).attrs.update(grid_mapping(origin))


def _variables_in(path: Path, besides: Container[str]) -> dict[str, Variable]:
    """Those along time that another release wrote, and that this one does not."""
    with hdf5.source(path, check=False) as file, hdf5.parsing(path), h5netcdf.File(file, "r") as stored:
        others = {name: stored[name] for name in stored.variables if name not in besides and name not in _CLOCKS}
        return {
            name: Variable(variable.dimensions[1:], dict(variable.attrs))
            for name, variable in others.items()
            if variable.dimensions[:1] == ("time",)
        }
