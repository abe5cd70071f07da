"""From a file to a complete case, and back."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

from ..errors import InputError
from ..formats import FORMAT_VERSION
from .bundled import bundled_cases
from .checks import faults
from .defaults import complete
from .document import Document, read_document
from .geography import place_on_site
from .schema import Case
from .section import suggestion, validate


def load_case(path: str | os.PathLike[str], overrides: Iterable[str] = ()) -> Case:
    """Read a case file, or a bundled case by name. Each override is a KEY=VALUE, as for `--set`."""
    file = find_case(path)
    document = read_document(file)
    for setting in overrides:
        document.override(setting)
    return case_of(document, file)


def case_of(document: Document, file: Path) -> Case:
    version = str(document.data.get("format_version"))
    if version.isdecimal() and int(version) > FORMAT_VERSION:
        raise document.error(("format_version",), f"is {version}, from a newer frostfan. Upgrade to read it.")
    place_on_site(document, file.parent)
    case = validate(Case, document)
    case._document = document
    case = complete(case, file)
    found = dict.fromkeys(case.describe(key, text) for key, text in faults(case))
    if found:
        raise InputError("\n".join(list(found)[:10]))
    return case


def find_case(path: str | os.PathLike[str]) -> Path:
    file, name = Path(path), os.fspath(path)
    if os.path.exists(file) and not file.is_dir():  # noqa: PTH110 (Path.exists raises on an overlong name)
        return file
    if name in bundled_cases():
        return bundled_cases()[name]
    raise InputError(f"{name}: no such case file. {suggestion(file.stem, list(bundled_cases()), 'bundled cases')}")


def case_data(case: Case) -> dict[str, Any]:
    data = case.model_dump(mode="json", exclude_none=True, by_alias=True)
    data["air"]["temperature"].pop("file", None)
    return data


def dump_case(case: Case) -> str:
    """YAML that loads as the same case."""
    return yaml.safe_dump(case_data(case), sort_keys=False, default_flow_style=None, allow_unicode=True, width=100)
