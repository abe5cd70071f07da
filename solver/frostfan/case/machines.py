"""Complete a fan from its machine's data sheet, and from the momentum theory of a hovering rotor."""

import math

from .fan import RATINGS, Fan, Sweep
from .fan_laws import SPEED_POWERS, Figures, by_hover_theory, by_its_loading, overridden, typical_rpm
from .protection import STRONGEST_WIND
from .rotor import Blades
from .schema import Case
from .sheets import data_sheet, figures_of

DEFAULT_MACHINE = "orchard-rite-2700"


def complete_fan(case: Case, number: int) -> Fan:
    fan = case.fans[number]
    key = ("fans", number)
    density = case.air.density
    name = fan.name if fan.given("name") or len(case.fans) == 1 else f"fan {number + 1}"
    own = figures_of(fan)
    machine = fan.machine
    if machine is None and not own.keys() & {"diameter", "blades", "loading", *RATINGS}:
        machine = DEFAULT_MACHINE
        case.notes.append(f"{name}: no machine is described, so it is the {machine}.")
    sheet = data_sheet(case, (*key, "machine"), machine)
    figures = overridden(sheet, own, density)
    inherited = {each: figures[each] for each in SPEED_POWERS if each not in own and each in figures}
    scaled = {each: value for each, value in inherited.items() if value != sheet.get(each, value)}
    if scaled:
        case.notes.append(f"{name}: {_in_words(scaled)}, scaled from the data sheet by the fan laws.")
    fan = fan.model_copy(update=figures | {"name": name, "machine": machine if isinstance(machine, str) else None})
    fan = _rated_by_its_rotor(case, number, fan)
    if not fan.given("diameter"):
        raise case.error((*key, "diameter"), f"is missing. Give it, or machine: {DEFAULT_MACHINE}.")
    if not any(map(fan.given, RATINGS)):
        raise case.error(key, "has no strength. Give its thrust, flow or power, or a machine.")
    derived = by_hover_theory(fan, density)
    if derived:
        case.notes.append(f"{name}: {_in_words(derived)}, derived by the momentum theory of a hovering rotor.")
    if not fan.given("rpm"):
        derived["rpm"] = typical_rpm(fan.diameter)
        if fan.swirl:
            case.notes.append(f"{name}: assumed {derived['rpm']:.0f} rpm, from a typical tip speed, for the swirl.")
    fan = _aimed(fan.model_copy(update=derived))
    if fan.thermostat:
        fan = fan.model_copy(update={"thermostat": fan.thermostat.with_defaults(wind_limit=STRONGEST_WIND)})
    thrust_coefficient, torque_coefficient = fan.coefficients(fan.thrust, fan.torque, density)
    return fan.with_defaults(thrust_coefficient=thrust_coefficient, torque_coefficient=torque_coefficient)


def _aimed(fan: Fan) -> Fan:
    """With a bearing, or with a whole sweep."""
    if fan.bearing is not None:
        return fan
    if not fan.sweep and abs(fan.tilt) == 90:
        return fan.model_copy(update={"bearing": 0.0})
    sweep = fan.sweep or Sweep()
    sweep = sweep.with_defaults(period=fan.sweep_period, start=sweep.sector[0] if sweep.sector else 0.0)
    return fan.model_copy(update={"sweep": sweep})


def _rated_by_its_rotor(case: Case, number: int, fan: Fan) -> Fan:
    """Blades decide the ratings. A loading table gives those that are missing."""
    key = ("fans", number)
    fan = fan.with_defaults(model=_usual_model(fan))
    if fan.model != "uniform" and not (fan.blades or (fan.loading and fan.model == "table")):
        needed = "blades or loading" if fan.model == "table" else "blades"
        raise case.error((*key, "model"), f"is {fan.model}, which needs {needed}. Give them, or machine: two-blade.")
    if fan.blades and (fault := fan.blades.fault()):
        raise case.error((*key, "blades", fault[0]), fault[1])
    for name, rotor in (("blades", fan.blades), ("loading", fan.loading)):
        if rotor:
            fan = fan.with_defaults(diameter=2 * max(rotor.radius))
            if not 0.9 <= max(rotor.radius) / fan.radius <= 1.001:
                problem = f"ends at radius {max(rotor.radius):g} m, but the rotor's is {fan.radius:g} m."
                raise case.error((*key, name), f"{problem} Give radii in m from the axis, out to the tip.")
    if fan.blades:
        return _rated_by_blades(case, number, fan, fan.blades)
    return fan.model_copy(update=by_its_loading(fan))


def _usual_model(fan: Fan) -> str:
    if fan.loading:
        return "table"
    return "blade-elements" if fan.blades else "uniform"


def _rated_by_blades(case: Case, number: int, fan: Fan, blades: Blades) -> Fan:
    """In still air. A rating given without an rpm sets the rpm."""
    density = case.air.density
    asked = {name: getattr(fan, name) for name in RATINGS if fan.given(name)}
    if not asked and not fan.given("rpm"):
        raise case.error(("fans", number, "rpm"), "is missing. Blades need it, or a thrust, flow or power.")
    rpm = fan.rpm if fan.given("rpm") else typical_rpm(fan.diameter)
    for _ in range(6):  # the fan laws are exact but for the Reynolds number
        thrust, torque = (density * float(load.sum()) for load in blades.elements(rpm).loads(0.0))
        if thrust <= 0:
            raise case.error(("fans", number, "blades"), "give no thrust. Twist plus pitch must be above 0.")
        flow = math.sqrt(thrust * fan.area / (2 * density))
        ratings = {"thrust": thrust, "flow": flow, "power": torque * rpm * math.pi / 30, "rpm": rpm}
        if fan.given("rpm"):
            break
        name, wanted = next(iter(asked.items()))
        rpm *= (wanted / ratings[name]) ** (1 / SPEED_POWERS[name])
    for name, wanted in asked.items():
        if not math.isclose(wanted, ratings[name], rel_tol=0.01):
            problem = f"is not what the blades give: {_in_words(ratings)}. Remove it."
            raise case.error(("fans", number, name), problem)
    case.notes.append(f"{fan.name}: {_in_words(ratings)}, by blade-element momentum theory.")
    power_to_the_air = thrust * flow / fan.area
    return fan.model_copy(update=ratings).with_defaults(figure_of_merit=min(power_to_the_air / ratings["power"], 1))


def _in_words(values: Figures) -> str:
    return ", ".join(_rating_in_words(name, value) for name, value in values.items())


def _rating_in_words(name: str, value: float) -> str:
    return {
        "thrust": f"thrust {value / 1e3:.4g} kN",
        "flow": f"flow {value:.4g} m³/s",
        "power": f"shaft power {value / 1e3:.4g} kW",
        "rpm": f"{value:.4g} rpm",
    }[name]
