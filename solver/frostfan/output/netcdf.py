"""fields.nc, assembled from one part file per output time.

Nothing is ever appended to or opened for writing under its final name, so neither a kill nor a
notebook that holds the file open can cost results.
"""

import logging
import shutil
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from types import EllipsisType
from typing import Any

import h5netcdf
import h5py
import numpy as np

from frostfan_kernels.backends import Array

from ..formats import FORMAT_VERSION
from ..mesh import Mesh
from ..parallel.assembly import SLAB_CELLS
from .files import aside, commit, write_text
from .folder import RunFolder
from .variables import COORDINATES, ELEVATION, MAP, VOLUME, Variable
from .xdmf import xdmf_text

log = logging.getLogger(__name__)


@dataclass
class FieldsFile:
    folder: RunFolder
    mesh: Mesh
    section_distances: Array
    variables: dict[str, Variable]
    attributes: dict[str, Any]
    dtype: Any
    start: str | None  # the moment of t = 0; without one, CF's time counts from 1970

    def begin_part(self, tick: int, time: float, values: dict[str, Array]) -> None:
        self.folder.parts.mkdir(exist_ok=True)
        self._part = self.folder.parts / f"{tick:020d}.h5"
        with h5py.File(aside(self._part), "w", locking=False) as file:
            file.attrs["format_version"] = FORMAT_VERSION
            file["time"] = [time]
            for name, variable in self.variables.items():
                dataset = file.create_dataset(name, (1, *self._shape(variable)), self.dtype)
                if name in values:
                    dataset[0] = values[name]

    def add_to_part(self, name: str, layers: slice, values: Array) -> None:
        with h5py.File(aside(self._part), "r+", locking=False) as file:
            file[name][0, layers] = values

    def end_part(self) -> None:
        commit(self._part)

    def assemble(self, until: float) -> None:
        """Rewrite fields.nc from its own records and the parts, and drop any that are later."""
        records: dict[float, tuple[Path, int]] = {}
        for path in [self.folder.fields, *sorted(self.folder.parts.glob("[0-9]*.h5"))]:
            times = _times_in(path)
            records |= {time: (path, index) for index, time in enumerate(times) if time <= until}
            if path != self.folder.fields and max(times, default=0.0) > until:
                path.unlink()
        times = sorted(records)
        with h5netcdf.File(aside(self.folder.fields), "w", locking=False) as target:
            self._declare(target, times)
        with h5py.File(aside(self.folder.fields), "r+", locking=False) as target, ExitStack() as opened:
            # h5py is slow to look up and to index, so each is done as seldom as it can be.
            copies = [(name, target[name], self._slabs(variable)) for name, variable in self.variables.items()]
            source = None
            for index, time in enumerate(times):
                path, source_index = records[time]
                if source is None or source.filename != str(path):
                    opened.close()
                    source = opened.enter_context(h5py.File(path, "r", locking=False))
                for name, dataset, slabs in copies:
                    for slab in slabs:
                        dataset[index, slab] = source[name][source_index, slab]
        commit(self.folder.fields)
        write_text(
            self.folder.xdmf,
            xdmf_text(
                self.folder.fields.name, self.mesh, times, self.variables, self.attributes["crop_height"], self.dtype
            ),
        )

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

    def _declare(self, file: Any, times: list[float]) -> None:
        coordinates = {"time": np.array(times, float)} | self._coordinates
        file.attrs.update({"Conventions": "CF-1.8", "format_version": np.int32(FORMAT_VERSION)} | self.attributes)
        file.attrs["history"] = "Simulated from the case.yaml beside it."
        file.dimensions = {name: len(values) for name, values in coordinates.items()} | {"end": 2}
        for name, values in coordinates.items():
            file.create_variable(name, (name,), data=values).attrs.update(COORDINATES[name])
        if self.start:
            file["time"].attrs["units"] = f"seconds since {datetime.fromisoformat(self.start).astimezone(UTC):%F %T}"
        for name, axis in zip("xyz", self.mesh.axes, strict=True):
            file.create_variable(
                f"{name}_bounds", (name, "end"), data=np.column_stack([axis.faces[:-1], axis.faces[1:]])
            )
        if self.mesh.elevation is not None:
            file.create_variable("elevation", MAP, data=self.mesh.elevation).attrs.update(ELEVATION)
        for name, variable in self.variables.items():
            file.create_variable(name, ("time", *variable.dimensions), self.dtype).attrs.update(variable.attributes)


def _times_in(path: Path) -> list[float]:
    if not path.exists():
        return []
    try:
        with h5py.File(path, "r", locking=False) as file:
            return list(file["time"][:].tolist())
    except (OSError, KeyError):
        kept = path.replace(path.with_name(f"damaged-{path.name}"))
        log.warning(
            "%s cannot be read, so it was set aside as %s. Maps that only it held are missing.", path, kept.name
        )
        return []
