"""The states of a night without fans, from which the run with fans takes its leaps."""

from pathlib import Path

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field

from .. import hdf5
from ..errors import InputError
from ..formats import FORMAT_VERSION, check_version
from ..parallel.assembly import window
from ..parallel.block import Block
from .checkpoint import Checkpoint, write_fields
from .files import aside
from .folder import RunFolder
from .writer import Writer


def write_state(path: Path, writer: Writer, block: Block, fields: dict[str, Field]) -> None:
    def begin() -> None:
        with hdf5.writing(aside(path), "w") as file:
            file.attrs["format_version"] = FORMAT_VERSION

    writer.submit(begin)
    write_fields(path, writer, block, fields)


def read_state(path: Path, block: Block) -> dict[str, Array]:
    """This rank's part of each field. A lone column serves for all."""
    own = window(block, block.comm.rank)
    with hdf5.reading(path, check=False) as file:
        return {name: each[:] if each.shape[1:] == (1, 1) else each[:, *own] for name, each in file["fields"].items()}


def has_its_states(checkpoint: Checkpoint) -> bool:
    folder = RunFolder(checkpoint.path.parent)
    return all(_is_whole(folder.state(tick)) for tick in checkpoint.record.get("pace", {}).get("stored", ()))


def _is_whole(path: Path) -> bool:
    try:
        with hdf5.reading(path) as file, hdf5.source(path, check=False) as raw:
            check_version(path, file.attrs.get("format_version"))
            return bool(hdf5.seal_of(raw))
    except InputError:
        return False
