"""A fan's `machine`: a name in the catalogue, a file, or a file's keys inline, with a `machine` of their own or not."""

from pathlib import Path
from typing import Any

from ..reading.text import as_choice
from .bundled import catalogue
from .document import Key, read_document
from .fan import Fan, Machine, Sheet
from .fan_laws import Figures, overridden
from .rotor_files import with_files_read
from .schema import Case
from .section import suggestion, validate


def figures_of(machine: Machine) -> Figures:
    return {key: getattr(machine, key) for key in Machine.model_fields if machine.given(key)}


def with_sheet_read(case: Case, number: int, folder: Path) -> Fan:
    """The fan with its machine and its rotor's tables inline, so that it needs no file."""
    fan = with_files_read(case.fans[number], folder)
    if fan.machine is None:
        return fan
    return fan.model_copy(update={"machine": _inline(case, ("fans", number, "machine"), fan.machine, folder)})


def _inline(case: Case, key: Key, machine: str | dict[str, Any], folder: Path) -> str | dict[str, Any]:
    if isinstance(machine, dict):
        sheet = with_files_read(validate(Sheet, case.document, key, machine), folder)
        base = {"machine": _inline(case, (*key, "machine"), sheet.machine, folder)} if sheet.machine else {}
        return sheet.model_dump(mode="json", exclude_unset=True) | base
    if as_choice(machine) in catalogue():
        return as_choice(machine)
    path = folder / machine
    if not path.is_file():
        hint = suggestion(machine.lower(), list(catalogue()), "catalogue's machines")
        raise case.error(key, f"is {machine}: not in the catalogue, and no file. {hint}")
    return _read(path).model_dump(mode="json", exclude_unset=True)


def _read(path: Path) -> Machine:
    return with_files_read(validate(Machine, read_document(path)), path.parent)


def data_sheet(case: Case, key: Key, machine: str | dict[str, Any] | None) -> Figures:
    """Of a machine whose files have been read."""
    if machine is None:
        return {}
    if isinstance(machine, str):
        return figures_of(_read(catalogue()[machine]))
    sheet = validate(Sheet, case.document, key, machine)
    return overridden(data_sheet(case, (*key, "machine"), sheet.machine), figures_of(sheet), case.air.density)
