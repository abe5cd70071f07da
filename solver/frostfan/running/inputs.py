"""All that a run reads besides its case: known by its contents, and kept in the run's folder."""

import hashlib
import json
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import hdf5, registry
from ..case.document import Key, dotted
from ..case.files import ROUGHNESS_MAP, START_FROM, TERRAIN, named_files
from ..case.schema import Case
from ..files_read import digest_of, with_sidecars
from ..formats import PHYSICS
from ..results.files import aside
from ..results.folder import INPUTS, TWIN, RunFolder
from ..results.provenance import Provenance
from .origin import Origin
from .plan import plugins_of

_DIGEST_LENGTH = 16
# How a run is labelled, shared among ranks and saved changes nothing of its answer.
NO_PART_OF_THE_ANSWER: list[Key] = [("format_version",), ("name",), ("parallel",), ("output", "checkpoint_every")]


@dataclass(frozen=True)
class Input:
    key: Key
    digest: str
    files: dict[str, Path]
    """By their names in the copy."""
    path: Path | None = None
    """As the case names it: one of those files, or their folder."""


def inputs_of(case: Case, origin: Origin | None) -> list[Input]:
    named = named_files(case)
    inputs = [_raster(key, named[key]) for key in (TERRAIN, ROUGHNESS_MAP) if key in named]
    if origin:
        inputs.append(_earlier_run(origin))
    for key, entry, registered in plugins_of(case):
        code = registry.CODE[registered[entry.plugin]]
        inputs.append(Input((*key, "plugin"), _joined(code.digests()), code.files_by_name()))
    return inputs


def _raster(key: Key, path: Path) -> Input:
    if path.suffix == ".nc":  # a run's own, whose maps grow while its ground stays
        ground = b"".join(each.tobytes() for each in hdf5.stored_ground(path))
        return Input(key, _joined([hashlib.sha256(ground).hexdigest()]), {path.name: path}, path)
    files = with_sidecars(path)
    return Input(key, _joined([digest_of(file) for file in files]), {file.name: file for file in files}, path)


def _earlier_run(origin: Origin) -> Input:
    checkpoints = {origin.checkpoint.path.name: origin.checkpoint}
    if origin.twin:
        checkpoints[f"{TWIN}/{origin.twin.path.name}"] = origin.twin
    digest = _joined([each.state_digest for each in checkpoints.values()])
    return Input(START_FROM, digest, {name: each.path for name, each in checkpoints.items()}, origin.folder)


def _joined(digests: list[str]) -> str:
    return hashlib.sha256(" ".join(digests).encode()).hexdigest()[:_DIGEST_LENGTH]


def identity(case: Case, inputs: list[Input]) -> str:
    """Of all that decides a run's answer. Its first letter keeps it text in a spreadsheet.

    The last digits are left out, since derived values differ in them between processors.
    """
    data = json.loads(case.model_dump_json(), parse_float=lambda number: f"{float(number):.9g}")
    machines: list[Key] = [("fans", number, "machine") for number in range(len(case.fans))]  # their figures remain
    for key in (*NO_PART_OF_THE_ANSWER, *named_files(case), *machines):
        _remove(data, key)
    text = json.dumps([PHYSICS, data, {dotted(each.key): each.digest for each in inputs}], sort_keys=True)
    return "r" + hashlib.sha256(text.encode()).hexdigest()[:12]


def _remove(data: Any, key: Key) -> None:
    for part in key[:-1]:
        data = data[part]
    del data[key[-1]]


def keep_inputs(case: Case, inputs: list[Input], folder: RunFolder) -> Provenance:
    """Copy them into the folder, so that it stands alone."""
    names = {}
    for each in inputs:
        copy = folder.inputs / each.digest
        for name, file in each.files.items():
            keep_file(file, copy / name)
        if each.path:
            named = copy if each.key == START_FROM else copy / each.path.name
            names[str(each.path)] = named.relative_to(folder.path).as_posix()
    return Provenance(identity(case, inputs), {dotted(each.key): each.digest for each in inputs}, names)


def keep_file(file: Path, copy: Path) -> None:
    """Nothing rewrites a kept file, so a study's runs can all be links to one. A user's own file is always copied."""
    if copy.exists() and (copy.samefile(file) or digest_of(copy) == digest_of(file)):
        return
    copy.parent.mkdir(parents=True, exist_ok=True)
    aside(copy).unlink(missing_ok=True)
    if is_kept(file):
        with suppress(OSError):  # it lies on another file system, or one without links
            aside(copy).hardlink_to(file)
    if not aside(copy).exists():
        shutil.copyfile(file, aside(copy))
    aside(copy).replace(copy)


def is_kept(file: Path) -> bool:
    return any(folder.parent.name == INPUTS and len(folder.name) == _DIGEST_LENGTH for folder in file.parents)
