"""checkpoint.h5: whole-mesh arrays and a JSON record, so that any ranks or backend can resume it."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field, Z

from ..errors import InputError
from ..formats import FORMAT_VERSION, check_version
from ..mesh import Mesh
from ..parallel.assembly import slabs, window
from ..parallel.block import Block
from .files import aside, commit
from .writer import Writer


def write_checkpoint(
    path: Path, writer: Writer, block: Block, mesh: Mesh, fields: dict[str, Field], record: dict[str, Any]
) -> None:
    def begin() -> None:
        with h5py.File(aside(path), "w", locking=False) as file:
            file.attrs["format_version"] = FORMAT_VERSION
            file["record"] = json.dumps(record)
            for name, axis in zip("xyz", mesh.axes, strict=True):
                file[f"faces/{name}"] = axis.faces
            for name, field in fields.items():
                shape = (field.layout.box.shape[Z], len(mesh.y), len(mesh.x))
                file.create_dataset(f"fields/{name}", shape, block.backend.dtype)

    def add(name: str, layers: slice, values: Array) -> None:
        with h5py.File(aside(path), "r+", locking=False) as file:
            file["fields"][name][layers] = values

    writer.submit(begin)
    for name, field in fields.items():
        for layers, values in slabs(block, field):
            writer.submit(add, name, layers, values)
    writer.submit(commit, path)


@dataclass(frozen=True)
class Checkpoint:
    path: Path
    record: dict[str, Any]
    faces: list[Array]
    field_names: list[str]

    @staticmethod
    def open(path: Path) -> "Checkpoint":
        with _reading(path) as file:
            check_version(path, file.attrs.get("format_version"))
            faces = [file[f"faces/{name}"][:] for name in "xyz"]
            return Checkpoint(path, json.loads(file["record"][()]), faces, list(file["fields"]))

    def load(self, block: Block, name: str, *targets: Field) -> None:
        """Each rank reads only its own part. A lone column serves for all."""
        with _reading(self.path) as file:
            stored = file["fields"][name]
            values = stored[:] if stored.shape[1:] == (1, 1) else stored[:, *window(block, block.team.rank)]
        for target in targets:
            block.backend.write(target, values)


@contextmanager
def _reading(path: Path) -> Iterator[Any]:
    try:
        with h5py.File(path, "r", locking=False) as file:
            yield file
    except (OSError, KeyError, ValueError):
        raise InputError(
            f"{path}: is damaged or cut short. Put back a good copy, or run afresh into another folder."
        ) from None
