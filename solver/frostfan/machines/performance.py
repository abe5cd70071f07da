"""What a machine does in still air: at its rating, along its radius, and at other speeds and pitches.

Figures are in SI units, with angles in degrees. A curve is a mapping of columns.
"""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..case.fan import Fan
from ..case.rotor import Blades, Loading
from .finding import RatedMachine

Curve = dict[str, list[float]]

_SPEED_SHARES = np.arange(50, 121, 10) / 100  # of the rated rpm
_PITCH_CHANGES = np.arange(-8.0, 12.1, 2)  # degrees from the rated pitch
_WATTS_IN_A_KW = 1e3


@dataclass(frozen=True)
class OperatingPoint:
    rpm: float
    thrust: float
    flow: float
    power: float  # of the shaft
    torque: float
    figure_of_merit: float
    thrust_per_power: float

    @staticmethod
    def of(machine: RatedMachine, rpm: float, thrust: float, flow: float, power: float) -> "OperatingPoint":
        """The figure of merit is the least power for this thrust, T^1.5 / √(2ρA), over the shaft's."""
        ideal_power = thrust**1.5 / math.sqrt(2 * machine.density * machine.fan.area)
        torque = power / _radians_a_second(rpm)
        return OperatingPoint(rpm, thrust, flow, power, torque, ideal_power / power, thrust / power)


def figures_of(machine: RatedMachine) -> dict[str, Any]:
    """What a machine cannot give is None."""
    fan = machine.fan
    return {
        "name": machine.name,
        "air_density": machine.density,
        "ratings": _ratings(machine),
        "efficiency_is_assumed": _efficiency_is_assumed(machine),
        "pitch": fan.blades.pitch if fan.blades else None,
        "loading": _loading(machine),
        "against_rpm": _against_rpm(machine),
        "against_pitch": _against_pitch(machine, fan.blades) if fan.blades else None,
        "notes": machine.notes,
        "warnings": machine.warnings,
    }


def fuel_per_hour(fan: Fan) -> float:
    """In litres, at its rated power."""
    return fan.power / _WATTS_IN_A_KW * fan.litres_per_kwh


def loading_table(fan: Fan) -> Loading | None:
    """The table, where that and not the blades spreads the load."""
    return None if fan.blades and fan.model != "table" else fan.loading


def _radians_a_second(rpm: float) -> float:
    return rpm * math.pi / 30


def _rated_point(machine: RatedMachine) -> OperatingPoint:
    fan = machine.fan
    return OperatingPoint.of(machine, fan.rpm, fan.thrust, fan.flow, fan.power)


def _ratings(machine: RatedMachine) -> dict[str, float]:
    fan = machine.fan
    thrust_coefficient, torque_coefficient = fan.coefficients(fan.thrust, fan.torque, machine.density)
    return {
        "diameter": fan.diameter,
        "hub_height": fan.hub_height,
        "tilt": fan.tilt,
        **asdict(_rated_point(machine)),
        "thrust_coefficient": thrust_coefficient,
        "torque_coefficient": torque_coefficient,
        "tip_speed": _radians_a_second(fan.rpm) * fan.radius,
        "jet_speed": fan.ideal_jet_speed(machine.density),
        "fuel_litres_per_hour": fuel_per_hour(fan),
    }


def _efficiency_is_assumed(machine: RatedMachine) -> bool:
    """Where one rating was derived from another by `figure_of_merit`, they give that very figure back."""
    is_given_back = math.isclose(_rated_point(machine).figure_of_merit, machine.fan.figure_of_merit, rel_tol=1e-9)
    return is_given_back and not machine.fan.blades


def _against_rpm(machine: RatedMachine) -> Curve:
    points = [_at_speed(machine, share) for share in _SPEED_SHARES.tolist()]
    return _columns(list(filter(None, points)))


def _at_speed(machine: RatedMachine, share: float) -> OperatingPoint | None:
    fan = machine.fan
    if fan.blades:
        return _by_blades(machine, fan.blades, share * fan.rpm)
    return OperatingPoint.of(machine, share * fan.rpm, share**2 * fan.thrust, share * fan.flow, share**3 * fan.power)


def _by_blades(machine: RatedMachine, blades: Blades, rpm: float) -> OperatingPoint | None:
    """None if they blow backward."""
    thrust, torque = (machine.density * float(load.sum()) for load in blades.elements(rpm).loads(0.0))
    if thrust <= 0:
        return None
    flow = math.sqrt(thrust * machine.fan.area / (2 * machine.density))
    return OperatingPoint.of(machine, rpm, thrust, flow, torque * _radians_a_second(rpm))


def _against_pitch(machine: RatedMachine, blades: Blades) -> Curve:
    points = {}
    for pitch in (blades.pitch + _PITCH_CHANGES).tolist():
        if point := _by_blades(machine, blades.model_copy(update={"pitch": pitch}), machine.fan.rpm):
            points[pitch] = point
    return {"pitch": list(points)} | _columns(list(points.values()))


def _columns(points: list[OperatingPoint]) -> Curve:
    rows = list(map(asdict, points))
    return {key: [row[key] for row in rows] for key in rows[0]}


def _loading(machine: RatedMachine) -> Curve | None:
    """Thrust and torque per metre of radius, of all the blades together."""
    fan = machine.fan
    if table := loading_table(fan):
        return _loading_of_a_table(table, fan)
    if not fan.blades:
        return None
    elements = fan.blades.elements(fan.rpm)
    thrust, torque = (machine.density * load / np.diff(elements.edges) for load in elements.loads(0.0))
    return {"radius": elements.radii.tolist(), "thrust": thrust.tolist(), "torque": torque.tolist()}


def _loading_of_a_table(table: Loading, fan: Fan) -> Curve:
    """In still air, and scaled to the ratings, as a run scales it."""
    curves = table.curves()
    radii = np.unique(table.radius)
    found = {"radius": radii.tolist()}
    for row, name in enumerate(("thrust", "torque"), 1):
        by_inflow = [np.interp(radii, curve[0], curve[row], 0, 0) for curve in curves.values()]
        still = np.array([np.interp(0.0, list(curves), loads) for loads in np.transpose(by_inflow)])
        found[name] = (still * getattr(fan, name) / np.trapezoid(still, radii)).tolist()
    return found
