"""fields.nc, assembled from one part file per output time; and statistics.nc.

Nothing is ever appended to or opened for writing under its final name, so neither a kill nor a
notebook that holds the file open can cost results.
"""

import logging
import shutil
from collections.abc import Container, Mapping
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from types import EllipsisType
from typing import Any

import h5netcdf
import numpy as np

from frostfan_kernels.backends import Array

from .. import hdf5
from ..diagnostics.variables import VOLUME, Index, Values, Variable
from ..formats import FORMAT_VERSION
from ..parallel.assembly import SLAB_CELLS
from .cf import CLOCKS, Frame
from .files import aside, commit, keep_damaged, write_text
from .folder import RunFolder
from .records import MapRecords
from .writer import Writer
from .xdmf import store_points, xdmf_text

log = logging.getLogger(__name__)

_BATCH_CELLS = 250_000


@dataclass(frozen=True)
class FieldsFile:
    folder: RunFolder
    frame: Frame
    variables: dict[str, Variable]

    def write_part(self, writer: Writer, tick: int, time: float, values: Mapping[str, Values]) -> None:
        """Every rank calls this."""
        part = self.folder.parts / f"{tick:020d}.h5"

        def begin() -> None:
            self.folder.parts.mkdir(exist_ok=True)
            with hdf5.writing(aside(part), "w") as file:
                file.attrs["format_version"] = FORMAT_VERSION
                file["time"] = [time]
                for name in values:
                    file.create_dataset(name, (1, *self.frame.shape(self.variables[name])), self.frame.dtype)

        writer.submit(begin)
        _fill_and_commit(writer, part, values)

    def assemble(self, until: float) -> None:
        """Rewrite fields.nc from its own records and the parts, and drop any that are later."""
        path = self.folder.fields
        mesh = self.frame.mesh
        crop_height = self.frame.case.output.crop_height
        records = MapRecords.of(self.folder)
        times = sorted(time for time in records.places if time <= until)
        is_readable = path.exists() and path not in records.damaged
        variables = self.variables | (_variables_in(path, besides=self.variables) if is_readable else {})
        with hdf5.target(aside(path), "w") as file, h5netcdf.File(file, "w") as target:
            self.frame.declare(target, times, variables)
            if mesh.elevation is not None:
                store_points(target, mesh, self.variables, crop_height)
        with hdf5.writing(aside(path), "r+") as target:
            self._copy([records.places[time] for time in times], variables, target)
        hdf5.seal(aside(path))
        if path in records.damaged:
            log.warning("%s was damaged, and is rebuilt. The damaged one is now %s.", path, keep_damaged(path).name)
        commit(path)
        for time, (part, _) in records.places.items():
            if time > until and part != path:
                part.unlink()
        write_text(self.folder.xdmf, xdmf_text(path.name, mesh, times, self.variables, crop_height, self.frame.dtype))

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

    def _slabs(self, variable: Variable) -> list[slice | EllipsisType]:
        """Volumes go a few layers at a time, so that a large one is never whole in memory."""
        if variable.dimensions != VOLUME:
            return [...]
        layers, ny, nx = self.frame.shape(variable)
        thickness = max(1, SLAB_CELLS // (nx * ny))
        return [slice(start, start + thickness) for start in range(0, layers, thickness)]


def write_statistics(
    writer: Writer,
    path: Path,
    frame: Frame,
    time: float,
    variables: Mapping[str, Variable],
    values: Mapping[str, Values],
) -> None:
    """Every rank calls this."""

    def begin() -> None:
        with hdf5.target(aside(path), "w") as file, h5netcdf.File(file, "w") as target:
            frame.declare(target, [time], variables)

    writer.submit(begin)
    _fill_and_commit(writer, path, values)


def _fill_and_commit(writer: Writer, path: Path, values: Mapping[str, Values]) -> None:
    """The one record of a file that has been begun aside."""

    def fill(pieces: list[tuple[str, Index, Array]]) -> None:
        with hdf5.writing(aside(path), "r+") as file:
            for name, index, piece in pieces:
                file[name][0, *index] = piece

    # Opening the file costs more than writing a small piece, so they go in batches.
    batch = []
    cells = 0
    for name, each in values.items():
        for index, piece in each() if callable(each) else [((), each)]:
            batch.append((name, index, piece))
            cells += np.size(piece)
            if cells >= _BATCH_CELLS:
                writer.submit(fill, batch)
                batch = []
                cells = 0
    writer.submit(fill, batch)
    writer.submit(hdf5.seal, aside(path))
    writer.submit(commit, path)


def _variables_in(path: Path, besides: Container[str]) -> dict[str, Variable]:
    """Those along time that another release wrote, and that this one does not."""
    with hdf5.source(path, check=False) as file, hdf5.parsing(path), h5netcdf.File(file, "r") as stored:
        others = {name: stored[name] for name in stored.variables if name not in besides and name not in CLOCKS}
        return {
            name: Variable(name, "", variable.dimensions[1:], dict(variable.attrs))
            for name, variable in others.items()
            if variable.dimensions[:1] == ("time",)
        }
