"""The machines that a catalogue name, a machine's file or a case describes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..case.bundled import bundled_cases, catalogue
from ..case.document import Document, Key, Override, read_document
from ..case.doubts import doubts
from ..case.fan import Fan, Machine
from ..case.loading import case_in, case_of
from ..case.overrides import apply_overrides
from ..case.schema import Case
from ..case.section import suggestion
from ..errors import InputError
from ..reading.text import as_choice


@dataclass(frozen=True)
class RatedMachine:
    """A machine with the ratings that a run would give it."""

    name: str
    fan: Fan
    density: float
    notes: list[str]  # what was derived or assumed
    warnings: list[str]


def find_machines(source: str, settings: Sequence[str] = ()) -> list[RatedMachine]:
    """Each different one. A setting is KEY=VALUE, with a key of the case or, for every fan, of a machine."""
    file = _find_file(source)
    overrides = [Override.parse(setting, f"{source}: --set {setting}") for setting in settings]
    document = read_document(file)
    keys = document.data.keys()
    if "case" in keys:
        raise InputError(f"{source}: is a study. Give its case, or run it to compare its machines.")
    if keys & Machine.model_fields.keys() or not keys & Case.model_fields.keys():
        case = _case_around(file, document, _for_each_fan(overrides, 1))
    else:
        case = case_in(file, _for_each_fan(overrides, len(document.data.get("fans") or ())))
    if not case.fans:
        raise InputError(f"{source}: has no fans. Add one, or give a machine's name or file.")
    alike: dict[str, list[int]] = {}
    for number, fan in enumerate(case.fans):
        alike.setdefault(fan.model_dump_json(include={*Machine.model_fields, "model"}), []).append(number)
    return [_rated(case, numbers[0], _name_in(case, numbers)) for numbers in alike.values()]


def _find_file(source: str) -> Path:
    bundled = bundled_cases() | catalogue()
    if Path(source).is_file():
        return Path(source)
    if as_choice(source) in bundled:
        return bundled[as_choice(source)]
    if Path(source).is_dir():
        raise InputError(f"{source}: is a folder. Give a file, such as a run's case.yaml.")
    hint = suggestion(source.lower(), list(catalogue()), "catalogue's machines")
    raise InputError(f"{source}: is no file or folder, and is not in the catalogue. {hint}")


def _for_each_fan(overrides: list[Override], count: int) -> list[Override]:
    expanded = []
    for override in overrides:
        first = str(override.key[0])
        if first in Machine.model_fields:
            expanded += [replace(override, key=("fans", number, *override.key)) for number in range(count)]
        elif first in Case.model_fields:
            expanded.append(override)
        else:
            hint = suggestion(first, list(Machine.model_fields), "keys of a machine")
            raise InputError(f"{override.place}: {first} is not a key of a machine or a case. {hint}")
    return expanded


def _case_around(file: Path, sheet: Document, overrides: list[Override]) -> Case:
    """The least case that holds this machine: at sea level, in air at 0 °C."""
    air = {"temperature": {"profile": "linear", "surface": 0, "gradient": 0}}
    places: dict[Key, str] = {("fans", 0, *key): place for key, place in sheet.places.items()}
    document = Document(sheet.name, {"air": air, "fans": [{"machine": f"./{file.name}"}]}, places)
    apply_overrides(document, overrides)
    return case_of(document, file)


def _name_in(case: Case, numbers: list[int]) -> str:
    first = case.fans[numbers[0]]
    fans = first.name if len(numbers) == 1 else f"{first.name} and {len(numbers) - 1} more"
    if not isinstance(first.machine, str):
        return case.name if len(case.fans) == 1 else fans
    return first.machine if len(numbers) == len(case.fans) else f"{first.machine} ({fans})"


def _rated(case: Case, number: int, name: str) -> RatedMachine:
    fan = case.fans[number]
    notes = [note.removeprefix(f"{fan.name}: ") for note in case.notes if note.startswith(f"{fan.name}: ")]
    of_its_ratings = (("fans", number), ("fans", number, "power"))
    warnings = [case.describe(key, text) for key, text in doubts(case) if key in of_its_ratings]
    return RatedMachine(name, fan, case.air.density, notes, warnings)
