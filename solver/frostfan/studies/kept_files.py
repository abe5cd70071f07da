"""A study's folder stands alone: it keeps a copy of every file that the study reads, and a study file that runs it."""

import hashlib
import os
import shutil
from pathlib import Path
from typing import Any

import yaml

from ..case.bundled import bundled_cases, is_bundled
from ..case.document import read_document
from ..files_read import digest_of, with_sidecars
from ..results.files import write_text
from ..results.folder import INPUTS
from ..running.inputs import is_kept, keep_file
from .design import Design
from .record import KEPT_MARK, kept_study

Sources = dict[Path, Path]
"""Files by the paths that the study knows them by; those of an earlier run may lie elsewhere."""


def keep_study(design: Design, sources: Sources, folder: Path) -> Path:
    """The copies lie as their originals do, so that the names by which they find each other still hold."""
    sources = sources | {
        name.with_name(name.stem + each.name.removeprefix(path.stem)): each
        for name, path in sources.items()
        for each in with_sidecars(path)[1:]
    }
    names = _names(sources)
    listing = "\n".join(f"{name} {digest_of(sources[path])}" for path, name in sorted(names.items()))
    root = folder / INPUTS / hashlib.sha256(listing.encode()).hexdigest()[:16]
    copies = {path: root / name for path, name in names.items()}
    copies |= {path.parent: copy.parent for path, copy in copies.items() if path.name == "checkpoint.h5"}
    for path in names:
        _keep(sources[path], copies[path], copies)
    data = _study_data(design, copies, folder)
    target = kept_study(folder)
    write_text(target, f"{KEPT_MARK}\n{_as_yaml(data)}")
    for earlier in root.parent.iterdir():
        if earlier != root and is_kept(earlier / "file"):
            shutil.rmtree(earlier)  # each run keeps what it needs itself
    return target


def _names(sources: Sources) -> dict[Path, Path]:
    own = [path for path in sources if not is_bundled(path)]
    top = os.path.commonpath([path.parent for path in own]) if own else ""
    names = {path: path.relative_to(top) for path in own}
    return names | {path: Path(f"bundled-{path.name}") for path in sources if path in bundled_cases().values()}


def _keep(source: Path, copy: Path, copies: dict[Path, Path]) -> None:
    """A case or a machine that names a file by its whole path is rewritten to name the copy."""
    if source.suffix.lower() in (".yaml", ".yml"):
        data = read_document(source).data
        renamed = _with_copies(data, copies, copy.parent)
        if renamed != data:
            copy.parent.mkdir(parents=True, exist_ok=True)
            write_text(copy, _as_yaml(renamed))
            return
    keep_file(source, copy)


def _study_data(design: Design, copies: dict[Path, Path], folder: Path) -> dict[str, Any]:
    """Names in a study's settings count from the folder of its case."""
    study = design.study
    cases = [copies[Path(os.path.abspath(design.case_file(night)))] for night in study.nights]  # noqa: PTH100
    data = design.document.data | {"name": study.name, "set": study.set}
    nights = data.pop("nights", None)
    kept: dict[str, Any] = _with_copies(data, copies, cases[0].parent) | {"case": os.path.relpath(cases[0], folder)}
    if nights:
        kept["nights"] = [
            _with_copies(night, copies, case.parent) | {"case": os.path.relpath(case, folder)}
            for night, case in zip(nights, cases, strict=True)
        ]
    return kept


def _with_copies(data: Any, copies: dict[Path, Path], start: Path) -> Any:
    if isinstance(data, dict):
        return {key: _with_copies(value, copies, start) for key, value in data.items()}
    if isinstance(data, list):
        return [_with_copies(value, copies, start) for value in data]
    if isinstance(data, str):
        path = Path(os.path.normpath(data))
        if path.is_absolute() and path in copies:
            return os.path.relpath(copies[path], start)
    return data


def _as_yaml(data: dict[str, Any]) -> str:
    return yaml.safe_dump(data, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100)
