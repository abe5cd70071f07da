"""Apply --set, or a study's settings, to a case before it is validated."""

from collections.abc import Sequence
from typing import Any

from .document import Document, Override
from .fan import RATINGS
from .machines import DEFAULT_MACHINE

_SPEED_KEYS = {*RATINGS, "rpm"}
_ROTOR_KEYS = {*_SPEED_KEYS, "machine", "diameter", "blades", "loading"}


def apply_overrides(document: Document, overrides: Sequence[Override]) -> None:
    """In order. Those that follow the last to give a whole fan change the machines that the fans then describe."""
    whole = [count for count, each in enumerate(overrides, 1) if each.key[0] == "fans" and len(each.key) <= 2]
    last_whole = max(whole, default=0)
    rest = overrides[last_whole:]
    for override in overrides[:last_whole]:
        document.override(override)
    fans = document.data.get("fans")
    for number, fan in enumerate(fans if isinstance(fans, list) else ()):
        changed = {each.key[2] for each in rest if each.key[:2] == ("fans", number) and each.value is not None}
        if isinstance(fan, dict) and _changes_the_default_machine(fan, changed):
            fan["machine"] = DEFAULT_MACHINE
        if isinstance(fan, dict) and _would_contradict(fan, changed):
            _make_its_figures_a_sheet(document, number, fan)
    for override in rest:
        document.override(override)


def _changes_the_default_machine(fan: dict[str, Any], changed: set[Any]) -> bool:
    """A diameter together with a rating would be a machine of its own."""
    is_described = any(fan.get(key) is not None for key in _ROTOR_KEYS - {"rpm"})
    return not is_described and ("diameter" in changed) != bool(changed & set(RATINGS))


def _would_contradict(fan: dict[str, Any], changed: set[Any]) -> bool:
    """Whether the fan has figures that cannot stay as they are once these keys have changed."""
    typed = {key for key, value in fan.items() if value is not None}
    if "machine" in changed:
        return False
    if changed & _SPEED_KEYS:
        return bool(typed & _SPEED_KEYS - changed)
    return "diameter" in changed and (len(typed & set(RATINGS)) > 1 or bool(typed & {"blades", "loading"}))


def _make_its_figures_a_sheet(document: Document, number: int, fan: dict[str, Any]) -> None:
    """The fan laws then carry them along, as they do those of a machine's file."""
    sheet = {key: fan.pop(key) for key in list(fan) if key in _ROTOR_KEYS}
    fan["machine"] = sheet
    moved = [key for key in document.places if key[:2] == ("fans", number) and key[2:3] and key[2] in sheet]
    places = {key: document.places.pop(key) for key in moved}
    for key in moved:
        document.places[("fans", number, "machine", *key[2:])] = places[key]
