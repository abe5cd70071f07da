"""Complete a fan from its machine's data sheet, and from the momentum theory of a hovering rotor."""

import math
from pathlib import Path
from typing import Any

from ..reading.text import as_choice
from .bundled import catalogue
from .document import read_document
from .fan import Fan, Machine, Sweep
from .rotor import Blades
from .rotor_files import with_files_read
from .schema import Case
from .section import suggestion, validate

DEFAULT_MACHINE = "orchard-rite-2700"
TYPICAL_TIP_SPEED = 174.0  # m/s, the default machine's
_FAN_LAW_POWERS = {"thrust": 2, "flow": 1, "power": 3, "rpm": 1}  # of the air's speed
_RATINGS = ("thrust", "flow", "power")


def complete_fan(case: Case, number: int, folder: Path) -> Fan:
    fan = case.fans[number]
    name = fan.name if fan.given("name") or len(case.fans) == 1 else f"fan {number + 1}"
    fan = with_files_read(fan, folder)
    own = {key: getattr(fan, key) for key in Machine.model_fields if fan.given(key)}
    machine = fan.machine
    if machine is None and not own.keys() & {"diameter", "blades", "loading", *_RATINGS}:
        machine = DEFAULT_MACHINE
        case.notes.append(f"{name}: no machine is described, so it is the {machine}.")
    entry = as_choice(machine) if machine else None
    sheet = _data_sheet(case, number, catalogue().get(entry or "") or folder / machine) if machine else {}
    has_blades = "blades" in sheet | own
    scaled = {} if has_blades else _scale_by_fan_laws(sheet, own)
    if scaled:
        case.notes.append(f"{name}: {_figures(scaled)}, scaled from the data sheet by the fan laws.")
    if has_blades or own.keys() & set(_RATINGS):
        sheet = {key: value for key, value in sheet.items() if key not in _RATINGS}
    fan = fan.model_copy(update=sheet | scaled | own | {"name": name})
    fan = _rated_by_its_rotor(case, number, fan, own)
    if not fan.given("diameter"):
        raise case.error(("fans", number, "diameter"), f"is missing. Give it, or machine: {DEFAULT_MACHINE}.")
    if not any(map(fan.given, _RATINGS)):
        raise case.error(("fans", number), "has no strength. Give its thrust, flow or power, or a machine.")
    derived = _derive_by_hover_theory(fan, case.air.density)
    if derived:
        case.notes.append(f"{name}: {_figures(derived)}, derived by the momentum theory of a hovering rotor.")
    if not fan.given("rpm"):
        derived["rpm"] = TYPICAL_TIP_SPEED / fan.radius * 30 / math.pi
        if fan.swirl:
            case.notes.append(f"{name}: assumed {derived['rpm']:.0f} rpm, from a typical tip speed, for the swirl.")
    fan = fan.model_copy(update=derived | {"machine": entry if entry in catalogue() else None})
    if fan.bearing is None and not fan.sweep and abs(fan.tilt) == 90:
        fan = fan.model_copy(update={"bearing": 0.0})
    if fan.bearing is None:
        sweep = fan.sweep or Sweep()
        sweep = sweep.with_defaults(period=fan.sweep_period, start=sweep.sector[0] if sweep.sector else 0.0)
        fan = fan.model_copy(update={"sweep": sweep})
    dynamic_force = 0.5 * case.air.density * fan.axial_speed**2 * fan.area
    return fan.with_defaults(
        thrust_coefficient=fan.thrust / dynamic_force, torque_coefficient=fan.torque / (dynamic_force * fan.radius)
    )


def _data_sheet(case: Case, number: int, path: Path) -> dict[str, Any]:
    if not path.is_file():
        given = str(case.fans[number].machine)
        hint = suggestion(given.lower(), list(catalogue()), "catalogue's machines")
        raise case.error(("fans", number, "machine"), f"is {given}: not in the catalogue, and no file. {hint}")
    machine = with_files_read(validate(Machine, read_document(path)), path.parent)
    return {key: getattr(machine, key) for key in machine.model_fields_set}


def _scale_by_fan_laws(sheet: dict[str, Any], own: dict[str, Any]) -> dict[str, float]:
    """A changed thrust, flow, power or rpm is the same machine turning faster or slower."""
    changed = next((key for key in _FAN_LAW_POWERS if key in own and key in sheet), None)
    if changed is None or own[changed] == sheet[changed]:
        return {}
    speed = (own[changed] / sheet[changed]) ** (1 / _FAN_LAW_POWERS[changed])
    return {key: sheet[key] * speed**power for key, power in _FAN_LAW_POWERS.items() if key in sheet and key not in own}


def _rated_by_its_rotor(case: Case, number: int, fan: Fan, own: dict[str, Any]) -> Fan:
    """Blades decide the ratings. A loading table gives those that are missing."""
    key = ("fans", number)
    fan = fan.with_defaults(model="table" if fan.loading else "blade-elements" if fan.blades else "uniform")
    if fan.model != "uniform" and not (fan.blades or (fan.loading and fan.model == "table")):
        needed = "blades or loading" if fan.model == "table" else "blades"
        raise case.error((*key, "model"), f"is {fan.model}, which needs {needed}. Give them, or machine: two-blade.")
    for name, rotor in (("blades", fan.blades), ("loading", fan.loading)):
        if rotor:
            fan = fan.with_defaults(diameter=2 * max(rotor.radius))
            if not 0.9 <= max(rotor.radius) / fan.radius <= 1.001:
                problem = f"ends at radius {max(rotor.radius):g} m, but the rotor's is {fan.radius:g} m."
                raise case.error((*key, name), f"{problem} Give radii in m from the axis, out to the tip.")
    if fan.blades:
        return _rated_by_blades(case, number, fan, fan.blades, own)
    if fan.loading and not any(map(fan.given, _RATINGS)):
        thrust, torque = fan.loading.totals()
        power = {"power": torque * fan.rpm * math.pi / 30} if fan.loading.torque and fan.given("rpm") else {}
        return fan.with_defaults(thrust=thrust, **power)
    return fan


def _rated_by_blades(case: Case, number: int, fan: Fan, blades: Blades, own: dict[str, Any]) -> Fan:
    """In still air. A rating given without an rpm sets the rpm."""
    density, asked = case.air.density, [name for name in _RATINGS if name in own]
    if not asked and not fan.given("rpm"):
        raise case.error(("fans", number, "rpm"), "is missing. Blades need it, or a thrust, flow or power.")
    rpm = fan.rpm if fan.given("rpm") else TYPICAL_TIP_SPEED / fan.radius * 30 / math.pi
    for _ in range(6):  # the fan laws are exact but for the Reynolds number
        thrust, torque = (density * float(load.sum()) for load in blades.elements(rpm).loads(0.0))
        if thrust <= 0:
            raise case.error(("fans", number, "blades"), "give no thrust. Twist plus pitch must be above 0.")
        flow = math.sqrt(thrust * fan.area / (2 * density))
        ratings = {"thrust": thrust, "flow": flow, "power": torque * rpm * math.pi / 30, "rpm": rpm}
        if not asked or "rpm" in own:
            break
        rpm *= (own[asked[0]] / ratings[asked[0]]) ** (1 / _FAN_LAW_POWERS[asked[0]])
    for name in (name for name in asked if not math.isclose(own[name], ratings[name], rel_tol=0.01)):
        raise case.error(("fans", number, name), f"is not what the blades give: {_figures(ratings)}. Remove it.")
    case.notes.append(f"{fan.name}: {_figures(ratings)}, by blade-element momentum theory.")
    return fan.model_copy(update=ratings).with_defaults(
        figure_of_merit=min(thrust * flow / fan.area / ratings["power"], 1)
    )


def _derive_by_hover_theory(fan: Fan, density: float) -> dict[str, float]:
    """Thrust is 2ρAV², and the air receives thrust · V, at the speed V through the disk."""
    drag = 2 * density * fan.area
    if fan.given("thrust"):
        speed = math.sqrt(fan.thrust / drag)
    elif fan.given("flow"):
        speed = fan.axial_speed
    else:
        speed = (fan.power * fan.figure_of_merit / drag) ** (1 / 3)
    ideal = {"thrust": drag * speed**2, "flow": fan.area * speed, "power": drag * speed**3 / fan.figure_of_merit}
    return {key: value for key, value in ideal.items() if not fan.given(key)}


def _figures(values: dict[str, float]) -> str:
    forms = {"thrust": (1e3, "thrust {} kN"), "flow": (1, "flow {} m³/s"), "power": (1e3, "shaft power {} kW")}
    scales = {key: forms.get(key, (1, "{} rpm")) for key in values}
    return ", ".join(scales[key][1].format(f"{value / scales[key][0]:.4g}") for key, value in values.items())
