"""One machine's ratings from another's: the same rotor at another speed or size, and hover theory."""

import math
from typing import Any

from .fan import RATINGS, Machine
from .rotor import Blades, Loading

Figures = dict[str, Any]
"""The keys of a `Machine` that are known, with their values."""

SPEED_POWERS = {"thrust": 2, "flow": 1, "power": 3, "rpm": 1}
_SIZE_POWERS = {"thrust": 4, "flow": 3, "power": 5, "rpm": 0}
_TYPICAL_TIP_SPEED = 174.0  # m/s, the default machine's


def typical_rpm(diameter: float) -> float:
    return _TYPICAL_TIP_SPEED / (diameter / 2) * 30 / math.pi


def by_hover_theory(machine: Machine, density: float) -> Figures:
    """The missing ratings. Thrust is 2ρAV², and the air receives thrust · V, at the speed V through the disk."""
    drag = 2 * density * machine.area
    if machine.given("thrust"):
        speed = math.sqrt(machine.thrust / drag)
    elif machine.given("flow"):
        speed = machine.axial_speed
    else:
        speed = (machine.power * machine.figure_of_merit / drag) ** (1 / 3)
    power = drag * speed**3 / machine.figure_of_merit
    ideal = {"thrust": drag * speed**2, "flow": machine.area * speed, "power": power}
    return {key: value for key, value in ideal.items() if not machine.given(key)}


def by_its_loading(machine: Machine) -> Figures:
    """The ratings of a machine that has a loading table, and none of its own."""
    if not machine.loading or any(map(machine.given, RATINGS)):
        return {}
    thrust, torque = machine.loading.totals()
    if machine.loading.torque and machine.given("rpm"):
        return {"thrust": thrust, "power": torque * machine.rpm * math.pi / 30}
    return {"thrust": thrust}


def overridden(sheet: Figures, own: Figures, density: float) -> Figures:
    """The machine of the sheet, with its own figures in place of the sheet's.

    Another diameter is the same design at another size, and the same rpm. Another thrust, flow,
    power or rpm is that machine turning faster or slower.
    """
    sheet = _resized(_with_implied_figures(sheet, own), own)
    if "blades" in own and "blades" in sheet:
        own = own | {"blades": sheet["blades"].changed_by(own["blades"])}
    if "blades" in sheet | own:
        return _without_what_blades_decide(sheet, own) | own
    speed = _speed_ratio(sheet, own, density)
    if speed != 1 and "diameter" in sheet and "rpm" not in sheet | own:  # the rpm that is assumed is the sheet's too
        sheet = sheet | {"rpm": typical_rpm(sheet["diameter"])}
    return _at_speed(sheet, speed) | own


def _with_implied_figures(sheet: Figures, own: Figures) -> Figures:
    """With the diameter and the ratings that its rotor implies, since they scale as stated ones do."""
    rotor = sheet.get("blades") or sheet.get("loading")
    if rotor and rotor.radius and not _restates_the_rotor(own):
        sheet = {"diameter": 2 * max(rotor.radius)} | sheet
    if "loading" in own or "blades" in sheet:
        return sheet
    known_rpm = {"rpm": own["rpm"]} if "rpm" in own else {}
    return sheet | by_its_loading(Machine.model_construct(**(known_rpm | sheet)))


def _restates_the_rotor(own: Figures) -> bool:
    return "loading" in own or ("blades" in own and bool(own["blades"].radius))


def _resized(sheet: Figures, own: Figures) -> Figures:
    size = own["diameter"] / sheet["diameter"] if "diameter" in own and "diameter" in sheet else 1.0
    if size == 1:
        return sheet
    resized = {key: sheet[key] * size**power for key, power in _SIZE_POWERS.items() if key in sheet}
    if "rpm" not in sheet | own and "blades" not in sheet:
        resized["rpm"] = typical_rpm(sheet["diameter"])
    if "blades" in sheet:
        resized["blades"] = _resized_blades(sheet["blades"], size)
    if "loading" in sheet:
        resized["loading"] = _resized_loading(sheet["loading"], size)
    return sheet | resized | {"diameter": own["diameter"]}


def _resized_blades(blades: Blades, size: float) -> Blades:
    lengths = {key: tuple(size * each for each in getattr(blades, key)) for key in ("radius", "chord")}
    return blades.model_copy(update=lengths)


def _resized_loading(loading: Loading, size: float) -> Loading:
    """Its loads are per metre of radius, and so go as one power less than the whole rotor's."""
    powers = {"radius": 1, "inflow": 1, "thrust": 3, "torque": 4}
    columns = {key: tuple(size**power * each for each in getattr(loading, key)) for key, power in powers.items()}
    return loading.model_copy(update=columns)


def _without_what_blades_decide(sheet: Figures, own: Figures) -> Figures:
    """One figure sets the speed: one's own if there is any, or else the sheet's rpm."""
    if own.keys() & SPEED_POWERS.keys():
        return {key: value for key, value in sheet.items() if key not in SPEED_POWERS}
    return {key: value for key, value in sheet.items() if not (key in RATINGS and "rpm" in sheet)}


def _speed_ratio(sheet: Figures, own: Figures, density: float) -> float:
    known = dict(sheet)
    if "diameter" in sheet | own and sheet.keys() & set(RATINGS):
        unrated = {key: value for key, value in own.items() if key not in SPEED_POWERS}
        known |= by_hover_theory(Machine.model_construct(**(sheet | unrated)), density)
    for key, power in SPEED_POWERS.items():
        if key in own and key in known:
            return float((own[key] / known[key]) ** (1 / power))
    return 1.0


def _at_speed(sheet: Figures, speed: float) -> Figures:
    return sheet | {key: sheet[key] * speed**power for key, power in SPEED_POWERS.items() if key in sheet}
