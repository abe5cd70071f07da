"""Hold figures to those in a file, as a regression test of a user's own case or study."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
import yaml

from ..case.document import read_document
from ..case.section import Section, suggestion, validate
from ..errors import InputError
from ..formats import FORMAT_VERSION, check_version
from ..reading.units import NotNegative, Number
from ..results.files import write_text

_ANGLES = (".bearing", ".direction")


class HeldFigure(Section):
    """It passes within tolerance · |value| + margin of the value."""

    name: str
    value: Number
    tolerance: Annotated[Number, NotNegative] = 0.0
    margin: Annotated[Number, NotNegative] = 0.0


class HeldMap(Section):
    """Means over tiles, with north up. Each passes within tolerance · (highest − lowest) + margin."""

    name: str
    tolerance: Annotated[Number, NotNegative] = 0.0
    margin: Annotated[Number, NotNegative] = 0.0
    rows: tuple[tuple[Number, ...], ...]


Held = HeldFigure | HeldMap


class HeldFile(Section):
    format_version: int
    figures: tuple[HeldFigure, ...] = ()
    maps: tuple[HeldMap, ...] = ()
    offered: tuple[str, ...] = ()
    """The names that were written, so that an update can tell those that are new from those that were removed."""

    @property
    def entries(self) -> list[Held]:
        return [*self.figures, *self.maps]


@dataclass(frozen=True)
class Verdict:
    """Of a map, that of its worst tile."""

    name: str
    value: float
    stored: float
    allowed: float
    passed: bool
    message: str


def read_held(path: Path) -> HeldFile:
    document = read_document(path)
    check_version(path, document.data.get("format_version"))
    held = validate(HeldFile, document)
    if not held.entries:
        raise document.error(("figures",), "is empty, so nothing could fail. Store some with --update.")
    for number, each in enumerate(held.maps):
        if len({len(row) for row in each.rows}) != 1 or not each.rows[0]:
            raise document.error(("maps", number, "rows"), "are not all of one length. Store them again with --update.")
    return held


def store(found: Sequence[Held], path: Path, may_update: bool) -> None:
    """An update keeps the file's own tolerances, and leaves out what was removed from it."""
    if path.exists() and not may_update:
        raise InputError(f"{path}: exists already. Use --update to store new figures in it.")
    earlier = read_held(path) if path.exists() else HeldFile(format_version=FORMAT_VERSION)
    limits = {each.name: {"tolerance": each.tolerance, "margin": each.margin} for each in earlier.entries}
    removed = set(earlier.offered) - limits.keys()
    kept = [each.model_copy(update=limits.get(each.name, {})) for each in found if each.name not in removed]
    data: dict[str, Any] = {"format_version": FORMAT_VERSION}
    for section, kind in (("figures", HeldFigure), ("maps", HeldMap)):
        data[section] = [each.model_dump(mode="json") for each in kept if isinstance(each, kind)]
    data["offered"] = [each.name for each in found]
    write_text(path, yaml.safe_dump(data, default_flow_style=None, sort_keys=False, allow_unicode=True, width=200))


def hold(found: Sequence[Held], held: HeldFile) -> list[Verdict]:
    by_name = {each.name: each for each in found}
    verdicts = []
    for stored in held.entries:
        now = by_name.get(stored.name)
        if isinstance(stored, HeldFigure) and isinstance(now, HeldFigure):
            verdicts.append(_of_a_figure(stored, now))
        elif isinstance(stored, HeldMap) and isinstance(now, HeldMap):
            verdicts.append(_of_a_map(stored, now))
        else:
            verdicts.append(_unmatched(stored, f"is gone. {suggestion(stored.name, list(by_name)[:200], 'figures')}"))
    return verdicts


def _of_a_figure(stored: HeldFigure, now: HeldFigure) -> Verdict:
    gap = now.value - stored.value
    if stored.name.endswith(_ANGLES):
        gap = math.remainder(gap, 360)
    allowed = stored.tolerance * abs(stored.value) + stored.margin
    passed = abs(gap) <= allowed
    message = "" if passed else f"{stored.name} is {now.value:.6g}, not {stored.value:.6g} ± {allowed:.2g}."
    return Verdict(stored.name, now.value, stored.value, allowed, passed, message)


def _of_a_map(stored: HeldMap, now: HeldMap) -> Verdict:
    wanted = np.array(stored.rows)
    values = np.array(now.rows)
    if wanted.shape != values.shape:
        return _unmatched(stored, "is on another mesh.")
    allowed = stored.tolerance * float(np.ptp(wanted)) + stored.margin
    gaps = np.abs(values - wanted)
    row, column = np.unravel_index(gaps.argmax(), gaps.shape)
    value = float(values[row, column])
    before = float(wanted[row, column])
    moved = int((gaps > allowed).sum())
    message = (
        f"{stored.name} has moved in {moved} of {gaps.size} tiles. In row {row + 1} from the north and column "
        f"{column + 1} from the west it is {value:.4g}, not {before:.4g} ± {allowed:.2g}."
    )
    return Verdict(stored.name, value, before, allowed, not moved, message if moved else "")


def _unmatched(stored: Held, problem: str) -> Verdict:
    value = stored.value if isinstance(stored, HeldFigure) else math.nan
    return Verdict(stored.name, math.nan, value, stored.margin, False, f"{stored.name} {problem}")


def write_junit(verdicts: Sequence[Verdict], suite_name: str, path: Path) -> None:
    def printable(text: str) -> str:  # XML has no way to hold a control character
        return "".join(each if each.isprintable() else " " for each in text)

    failures = sum(not each.passed for each in verdicts)
    name = printable(suite_name)
    counts = {"tests": str(len(verdicts)), "failures": str(failures), "errors": "0"}
    root = Element("testsuites")
    suite = SubElement(root, "testsuite", counts, name=name)
    SubElement(SubElement(suite, "properties"), "property", name="format_version", value=str(FORMAT_VERSION))
    for each in verdicts:
        case = SubElement(suite, "testcase", classname=name, name=printable(each.name))
        if not each.passed:
            SubElement(case, "failure", message=printable(each.message))
    indent(root)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_text(path, tostring(root, encoding="unicode") + "\n")
