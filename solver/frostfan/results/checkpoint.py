"""checkpoint.h5: whole-mesh arrays, a JSON record and the tables so far, so that any ranks or backend can resume it."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field, Z

from .. import hdf5
from ..case.schema import Case
from ..case.stored import as_stored
from ..errors import DamagedError
from ..formats import FORMAT_VERSION, check_version
from ..mesh import Mesh
from ..migrations import migrated
from ..parallel.assembly import slabs, window
from ..parallel.block import Block
from .files import aside, commit
from .folder import RunFolder
from .writer import Writer

_LOST_RUN = 512  # values in a row, half of the smallest block that a disk loses


def write_checkpoint(
    path: Path,
    writer: Writer,
    block: Block,
    mesh: Mesh,
    fields: dict[str, Field],
    record: dict[str, Any],
    tables: Sequence[Path],
) -> None:
    def begin() -> None:
        with hdf5.writing(aside(path), "w") as file:
            file.attrs["format_version"] = FORMAT_VERSION
            file["record"] = json.dumps(record)
            for name, axis in zip("xyz", mesh.axes, strict=True):
                file[f"faces/{name}"] = axis.faces
            if mesh.elevation is not None:
                file["elevation"] = mesh.elevation
            for table in (table for table in tables if table.exists()):
                file[f"tables/{table.name}"] = np.fromfile(table, np.uint8)

    writer.submit(begin)
    write_fields(path, writer, block, fields)


def write_fields(path: Path, writer: Writer, block: Block, fields: dict[str, Field]) -> None:
    """Into the file that has been begun aside, which is then sealed and put in place."""
    nx, ny, _ = block.partition.shape

    def begin() -> None:
        with hdf5.writing(aside(path), "r+") as file:
            for name, field in fields.items():
                file.create_dataset(f"fields/{name}", (field.layout.box.shape[Z], ny, nx), block.backend.dtype)

    def add(name: str, layers: slice, values: Array) -> None:
        with hdf5.writing(aside(path), "r+") as file:
            file["fields"][name][layers] = values

    writer.submit(begin)
    for name, field in fields.items():
        for layers, values in slabs(block, field):
            writer.submit(add, name, layers, values)
    writer.submit(hdf5.seal, aside(path))
    writer.submit(commit, path)


@dataclass(frozen=True)
class Checkpoint:
    path: Path
    record: dict[str, Any]
    faces: list[Array]
    field_names: list[str]

    @staticmethod
    def open(path: Path) -> "Checkpoint":
        """Reads all of it, to see that it is whole."""
        with hdf5.source(path, check=False) as raw:
            is_sealed = bool(hdf5.seal_of(raw))
        with hdf5.reading(path) as file:
            version = check_version(path, file.attrs.get("format_version"))
            if not is_sealed and (version > 1 or _has_a_hole(file["fields"])):
                raise DamagedError(path, "is damaged or cut short")
            record = migrated("checkpoint", json.loads(file["record"][()]), version, path.parent)
            return Checkpoint(path, record, [file[f"faces/{name}"][:] for name in "xyz"], list(file["fields"]))

    @cached_property
    def case(self) -> Case:
        return as_stored(self.record["case"])

    @property
    def tick(self) -> int:
        return int(self.record["simulation"]["tick"])

    @property
    def is_a_column(self) -> bool:
        return len(self.faces[0]) == len(self.faces[1]) == 2

    def elevation(self) -> Array | None:
        """Of the ground that it was run over. Format 1 kept that in fields.nc alone, which may be gone."""
        with hdf5.reading(self.path, check=False) as file:
            if "elevation" in file:
                return np.asarray(file["elevation"][:])
        maps = RunFolder(self.path.parent).fields
        return hdf5.stored_ground(maps)[2] if self.case.site.terrain and maps.exists() else None

    def table(self, name: str) -> bytes | None:
        """As it was when the checkpoint was written. Format 1 kept none."""
        with hdf5.reading(self.path, check=False) as file:
            return bytes(file[f"tables/{name}"][:]) if f"tables/{name}" in file else None

    @cached_property
    def state_digest(self) -> str:
        """Of what a run that starts from it takes over, which leaves out timings and paths."""
        memory = {key: value for key, value in self.record["simulation"].items() if key != "counts"}
        digest = hashlib.sha256(json.dumps(memory, sort_keys=True).encode())
        with hdf5.reading(self.path, check=False) as file:
            for name in sorted(self.field_names):
                digest.update(name.encode())
                for layer in file["fields"][name]:
                    digest.update(layer.tobytes())
        return digest.hexdigest()

    def load(self, block: Block, name: str, *targets: Field) -> None:
        """Each rank reads only its own part. A lone column serves for all."""
        with hdf5.reading(self.path, check=False) as file:
            stored = file["fields"][name]
            values = stored[:] if stored.shape[1:] == (1, 1) else stored[:, *window(block, block.comm.rank)]
        for target in targets:
            block.backend.write(target, values)


def _has_a_hole(fields: Any) -> bool:
    """For format 1, which has no checksum: whether a stretch of a field is all 0, though not a step away from it."""
    for name in (name for name in fields if f"old_{name}" in fields):
        now, old = (fields[each][:].ravel() for each in (name, f"old_{name}"))
        for one, other in ((now, old), (old, now)):
            lost = (one == 0) & (np.abs(other) > 1e-12)
            starts = np.arange(0, len(lost), 2 * _LOST_RUN)
            is_blank = np.add.reduceat(one != 0, starts) == 0
            if one.any() and (is_blank & (np.add.reduceat(lost, starts) > _LOST_RUN)).any():
                return True
    return False
