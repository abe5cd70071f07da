"""From a file or a dict to a complete case, and back."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any, TypeAlias

import yaml

from ..errors import InputError
from ..formats import FORMAT_VERSION
from ..migrations import migrated
from . import dicts
from .bundled import bundled_cases
from .checks import faults
from .defaults import complete
from .document import Document, Key, Override, dotted, read_document
from .files import with_files_read
from .geography import place_on_site
from .overrides import apply_overrides
from .schema import Case
from .section import suggestion, validate
from .slips import refuse_bare_fahrenheit
from .stated import STATED, edits, shortened, with_checksum, without_checksum, written_out

CaseSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]


def load_case(path: CaseSource, overrides: Iterable[str] = ()) -> Case:
    """Read a case file, a bundled case by name, or a dict with a case file's keys.

    Files that a dict names are found from the current folder. Each override is a KEY=VALUE, as for `--set`.
    """
    if isinstance(path, Mapping):
        document = dicts.document_of(path)
        return _case_from(document, Path(document.name), [_parsed(overrides, dicts.PLACE)])
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"The case is of type {type(path).__name__}. Give a file, a bundled case's name, or a dict.")
    file = find_case(path)
    return case_in(file, _parsed(overrides, str(file)))


def _parsed(overrides: Iterable[str], case_name: str) -> list[Override]:
    if isinstance(overrides, str | Mapping):
        raise InputError(f"{case_name}: overrides must be a list of KEY=VALUE, such as ['fans.0.tilt=12'].")
    return [Override.parse(setting, f"{case_name}: --set {setting}") for setting in overrides]


def case_in(file: Path, *stages: Sequence[Override]) -> Case:
    """Each stage of overrides changes the case that the one before has made."""
    return _case_from(read_document(file), file, stages)


def _case_from(document: Document, file: Path, stages: Sequence[Sequence[Override]]) -> Case:
    version = str(document.data.pop("format_version", None) or FORMAT_VERSION)
    if not version.isdecimal():
        raise document.error(("format_version",), f"is {version}, but must be a whole number. Remove it.")
    if int(version) > FORMAT_VERSION:
        raise document.error(("format_version",), f"is {version}, from a newer frostfan. Upgrade to read it.")
    document.data = migrated("case", document.data, int(version), file.parent)
    notes: list[str] = []
    if stated := document.data.pop(STATED, None):
        document, notes = _restated(document, stated, file)
    for overrides in stages:
        apply_overrides(document, overrides)
    if not stated:
        refuse_bare_fahrenheit(document)
    case = case_of(document, file)
    case.notes.extend(notes)
    return case


def case_of(document: Document, file: Path) -> Case:
    place_on_site(document, file.parent)
    case = validate(Case, document)
    case._document = document
    case = with_files_read(case.with_defaults(name=file.stem), file.parent)
    case._stated = case.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)
    case = complete(case)
    found = dict.fromkeys(case.describe(key, text) for key, text in faults(case))
    if found:
        raise InputError("\n".join(list(found)[:10]))
    return case


def changed(case: Case, changes: Iterable[tuple[Key, Any]]) -> Case:
    """The case as it would be had its file given these values."""
    document = Document(case.document.name, deepcopy(case.stated), dict(case.document.places))
    # A bearing and a sweep each replace the other, so whichever is taken away goes first.
    ordered = sorted(changes, key=lambda change: change[1] is not None)
    apply_overrides(document, [Override(key, value, document.place(key)) for key, value in ordered])
    return case_of(document, Path(document.name))


def _restated(filled: Document, stated: Any, file: Path) -> tuple[Document, list[str]]:
    """The short form of a stored case, with each edit of its filled form as an override; and notes of what follows."""
    is_untouched = without_checksum(stated)
    short = Document(filled.name, written_out(stated, filled.data), filled.places)
    case = case_of(filled, file)
    found: list[tuple[Key, Any]] = []
    written = case.model_dump(mode="json", by_alias=True)
    with suppress(InputError):  # the filled form has been rewritten past what the short one can take, and stands alone
        again = case_of(short, file)
        found = list(edits(again.model_dump(mode="json", by_alias=True), written))
        case = changed(again, found) if found else again
    if found and not is_untouched:
        raise filled.error((STATED,), "has been edited. Undo that, and edit the keys above it, or use --set.")
    notes = []
    moved = [dotted(key) for key, _ in edits(case.model_dump(mode="json", by_alias=True), written)]
    if moved:
        notes.append(f"With the edits to {file}, these follow as they would from --set: {', '.join(moved)}.")
    return Document(filled.name, deepcopy(case.stated), filled.places), notes


def find_case(path: str | os.PathLike[str]) -> Path:
    file = Path(path)
    name = os.fspath(path)
    if os.path.exists(file) and not file.is_dir():  # noqa: PTH110 (Path.exists raises on an overlong name)
        return file
    if name in bundled_cases():
        return bundled_cases()[name]
    raise InputError(f"{name}: no such case file. {suggestion(file.stem, list(bundled_cases()), 'bundled cases')}")


def case_data(case: Case) -> dict[str, Any]:
    data = case.model_dump(mode="json", exclude_none=True, by_alias=True)
    data["air"]["temperature"].pop("file", None)
    return data


def dump_case(case: Case, renamed: dict[str, str] | None = None) -> str:
    """YAML that loads as the same case. `renamed` gives other names for the files that it reads."""

    def text(data: dict[str, Any]) -> str:
        return yaml.safe_dump(data, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100)

    filled = with_names(case_data(case), renamed or {})
    stated = with_names(case.stated, renamed or {})
    about = "# What the keys above follow from. With it, an edit above, or --set, acts as on the case that you wrote.\n"
    return text(filled) + about + text({STATED: with_checksum(shortened(stated, filled))})


def with_names(data: Any, renamed: dict[str, str]) -> Any:
    """A copy, with these strings in place of those."""
    if isinstance(data, dict):
        return {key: with_names(value, renamed) for key, value in data.items()}
    if isinstance(data, list):
        return [with_names(value, renamed) for value in data]
    return renamed.get(data, data) if isinstance(data, str) else data
