"""The wind at other heights, the power in it, and the energy that a turbine takes from it."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy import special

from ..case.boundaries import ROUGHNESS_CLASSES
from ..case.section import suggestion
from ..errors import InputError
from ..reading.quantities import Wanted, read_columns
from ..reading.table import open_table
from ..reading.text import as_choice
from ..reading.units import LENGTH, NUMBER, POWER, SPEED, Kind
from .weibull import Floats, Weibull

ATLAS_CLASSES = {0: 0.0002, 0.5: 0.0024, 1: 0.03, 1.5: 0.055, 2: 0.1, 2.5: 0.2, 3: 0.4, 3.5: 0.6, 4: 1.6}
"""Roughness lengths in m by class of the European Wind Atlas, as tabulated by Román Ruiz (2024)."""
HELLMANN_EXPONENTS = {"water": 0.1, "grass": 0.15, "crops": 0.2, "woods": 0.25, "town": 0.3, "city": 0.4}
_HOURS_A_YEAR = 8760


def roughness_of(text: str) -> float:
    atlas = {f"class-{number:g}": length for number, length in ATLAS_CLASSES.items()}
    return _named_or_given("--roughness", text, ROUGHNESS_CLASSES | atlas, LENGTH, 1.9)


def exponent_of(text: str) -> float:
    return _named_or_given("--exponent", text, HELLMANN_EXPONENTS, NUMBER, 1.0)


def _named_or_given(flag: str, text: str, names: dict[str, float], kind: Kind, most: float) -> float:
    if (name := as_choice(text)) in names:
        return names[name]
    try:
        if 0 < kind(text) <= most:
            return kind(text)
    except ValueError:
        pass
    raise InputError(
        f"{flag} is {text}: give a number up to {most:g}, or a name. {suggestion(name, list(names), 'names')}"
    )


def log_law(height: float, measured_at: float, roughness: float) -> float:
    """The wind at a height, over that where it was measured."""
    if min(height, measured_at) <= roughness:
        raise InputError(f"A wind at {min(height, measured_at):g} m is not above the roughness. Lower --roughness.")
    return math.log(height / roughness) / math.log(measured_at / roughness)


@dataclass(frozen=True)
class PowerCurve:
    """Straight between its points, and 0 beyond its ends."""

    speeds: Floats
    powers: Floats

    @staticmethod
    def read(path: Path) -> "PowerCurve":
        table = open_table(path)
        wanted = {"speed": Wanted(r"(wind )?speed.*|[uv]|ws", SPEED), "power": Wanted(r"power.*|p", POWER)}
        speeds, powers = map(np.array, read_columns(table, wanted).values())
        if not any(column.unit for column in table.columns if column.stem.startswith("p")):
            raise InputError(f"{path}:{table.header_line}: the power has no unit. Head its column: power (kW)")
        if speeds[0] < 0 or not np.diff(speeds).all() or powers.max() <= 0:
            raise InputError(f"{path}: needs each speed once, none under 0, and some power above 0. Mend it.")
        return PowerCurve(speeds, powers)

    def mean_over(self, weibull: Weibull) -> float:
        """Exact for each straight piece, by the incomplete gamma function."""
        chances = -np.diff(weibull.above(self.speeds))
        partial_mean = weibull.moment(1) * special.gammainc(1 + 1 / weibull.k, (self.speeds / weibull.c) ** weibull.k)
        slopes = np.diff(self.powers) / np.diff(self.speeds)
        return float(np.sum((self.powers[:-1] - slopes * self.speeds[:-1]) * chances + slopes * np.diff(partial_mean)))

    def yields(self, mean_power: float) -> dict[str, float]:
        """The capacity factor is over the curve's peak."""
        return {
            "yearly_kwh": mean_power * _HOURS_A_YEAR / 1e3,
            "capacity_factor": mean_power / float(self.powers.max()),
        }


@dataclass(frozen=True)
class Siting:
    """What the user asks of the wind, beyond what was measured."""

    heights: tuple[float, ...] = ()
    roughness: float = 0.03
    exponent: float | None = None  # else fitted, or that of grass
    density: float = 1.225
    power_curve: PowerCurve | None = None
    obstacle_height: float | None = None


def resource(
    speeds: Floats, weights: Floats, measured_at: float, fits: dict[str, Any], fitted: float | None, siting: Siting
) -> dict[str, Any]:
    """Power density and energy are under the log law, as is usual for a hub; the other laws are set beside it."""
    exponent = siting.exponent or (HELLMANN_EXPONENTS["grass"] if fitted is None else fitted)
    mean, cube = (float(np.average(speeds**power, weights=weights)) for power in (1, 3))
    weibull = Weibull(fits["least_squares"]["k"], fits["least_squares"]["c"]) if fits else None
    rows = []
    for height in dict.fromkeys((measured_at, *siting.heights)):
        by_log = log_law(height, measured_at, siting.roughness)
        by_power = (height / measured_at) ** exponent
        row: dict[str, Any] = {"height": height, "log_law": mean * by_log, "power_law": mean * by_power}
        row["power_density"] = 0.5 * siting.density * cube * by_log**3
        row["power_density_by_power_law"] = 0.5 * siting.density * cube * by_power**3
        if weibull:
            raised = weibull.at_height(height, measured_at)
            row["weibull"] = {"k": raised.k, "c": raised.c, "power_density": 0.5 * siting.density * raised.moment(3)}
        if curve := siting.power_curve:
            powers = np.interp(speeds * by_log, curve.speeds, curve.powers, 0, 0)
            row["energy"] = curve.yields(float(np.average(powers, weights=weights)))
            if weibull:
                row["energy_by_weibull"] = curve.yields(curve.mean_over(Weibull(weibull.k, weibull.c * by_log)))
        rows.append(row)
    figures = {"roughness": siting.roughness, "exponent": exponent, "at_heights": rows}
    if tall := siting.obstacle_height:  # the rule of thumb for turbulence round a building or a tree
        figures["obstacle"] = {"height": tall, "upwind": 2 * tall, "downwind": 20 * tall, "up_to": 2 * tall}
    return figures
