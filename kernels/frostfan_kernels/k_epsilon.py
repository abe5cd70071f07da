"""The k-ε model (Launder and Spalding 1974), for round jets in stable air, with leaves and a rough wall."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .constants import KARMAN
from .eddies import LEAST_ENERGY, Balance, Mixing, Settled, steadied
from .language import Cell, Line, Scalar, Value, maximum, minimum, sqrt, where

C_MU = 0.09
_C1 = 1.52  # set by the round jet, which the usual 1.44 spreads too fast
_C2 = 1.92
PRANDTL_NUMBERS = 1.0, KARMAN**2 / ((_C2 - _C1) * C_MU**0.5)
"""Of k and ε. The second makes the log law a solution (Richards and Hoxey 1993)."""
STEADY_RICHARDSON = 0.25
"""Even shear keeps its eddies up to this gradient Richardson number."""
LEAST_DISSIPATION = 1e-9
_MOST_EFFICIENCY = 1 / 3  # work against buoyancy over dissipation; a flux Richardson number of 0.25
_STABLE_LENGTH = 0.27 * math.sqrt(2)  # times √k / N (Galperin et al. 1988, with GOTM's constant)
_LEAF_FACTOR = 12 * C_MU**0.5 * (_C2 - _C1)  # leaves shorten the eddies, and leave k alone (Sogachev 2009)
_MOST_PRODUCTION = 10.0  # times the dissipation (Menter 1994)
_HELD = 1e4  # a weight that outdoes all transport


def stable_buoyancy_factor(neutral_prandtl: float) -> float:
    """C3, such that k and ε are both steady at `STEADY_RICHARDSON` (Burchard and Baumert 1995)."""
    flux_richardson = 0.0
    for _ in range(50):
        prandtl = math.hypot(neutral_prandtl, STEADY_RICHARDSON / (1 - flux_richardson) / _MOST_EFFICIENCY)
        flux_richardson = STEADY_RICHARDSON / prandtl
    return _C2 - (_C2 - _C1) / flux_richardson


@dataclass(frozen=True)
class HeldLayer:
    marks: Line  # 1 in the layer, else 0
    values: Sequence[Line]


@dataclass(frozen=True)
class KEpsilon:
    neutral_prandtl: Scalar
    buoyancy_factor: Scalar
    longest: Scalar  # of the eddies, in m
    held: HeldLayer | None

    def _prandtl(self, frequency: Value, stratification: Value) -> Value:
        """It rises in stable air, so that no more than a share of the eddies' energy goes into lifting cold air."""
        stable = (C_MU / _MOST_EFFICIENCY) * maximum(stratification, 0.0) / frequency**2
        return sqrt(self.neutral_prandtl**2 + stable**2)

    def balances(self, cell: Cell, mixing: Mixing, values: Sequence[Value], duration: Scalar) -> Sequence[Balance]:
        k, epsilon = values
        frequency = epsilon / k
        viscosity = C_MU * k / frequency
        shear = _shear_production(cell, mixing, k, epsilon, viscosity)
        stratification = mixing.stratification(cell)
        lifting = viscosity / self._prandtl(frequency, stratification) * stratification
        rising = maximum(-lifting, 0.0)
        lifting = maximum(lifting, 0.0)
        stable_part = self.buoyancy_factor * lifting
        leaves = _LEAF_FACTOR * mixing.leaf_drag[cell] * epsilon if mixing.leaf_drag else 0.0
        of_k = Balance(shear + rising, frequency + lifting / k)
        of_epsilon = Balance(
            frequency * (_C1 * (shear + rising) + maximum(-stable_part, 0.0)) + leaves,
            _C2 * frequency + maximum(stable_part, 0.0) / k,
        )
        balances = [steadied(of_k, k, frequency, duration), steadied(of_epsilon, epsilon, frequency, duration)]
        firm = _HELD / duration
        if mixing.wall:
            at_wall = mixing.wall.inverse_height[cell] > 0.0
            friction = C_MU**0.25 * sqrt(k)
            wanted = friction**2 * mixing.wall_frequency(cell, friction)
            balances[1] = Balance(
                where(at_wall, firm * wanted, balances[1].gain), where(at_wall, firm, balances[1].rate)
            )
        if self.held:
            hold = firm * self.held.marks[cell]
            pairs = zip(balances, self.held.values, strict=True)
            balances = [Balance(each.gain + hold * wanted[cell], each.rate + hold) for each, wanted in pairs]
        return balances

    def settled(self, cell: Cell, mixing: Mixing, values: Sequence[Value]) -> Settled:
        k = maximum(values[0], LEAST_ENERGY)
        stratification = mixing.stratification(cell)
        turnover = maximum(sqrt(k) / self.longest, sqrt(maximum(stratification, 0.0)) * (1 / _STABLE_LENGTH))
        epsilon = maximum(maximum(values[1], LEAST_DISSIPATION), C_MU**0.75 * k * turnover)
        return Settled([k, epsilon], C_MU * k**2 / epsilon, 1.0 / self._prandtl(epsilon / k, stratification))


def _shear_production(cell: Cell, mixing: Mixing, k: Value, epsilon: Value, viscosity: Value) -> Value:
    squared = mixing.shear_squared(cell)
    # Calm air has next to no dissipation, so under that limit alone a jet in it would stay laminar for an hour.
    at_equilibrium_stress = C_MU**0.5 * k * sqrt(squared)
    production = minimum(viscosity * squared, maximum(_MOST_PRODUCTION * epsilon, at_equilibrium_stress))
    if not mixing.wall:
        return production
    stress = mixing.ground_stress(cell)
    by_the_wall = stress * mixing.wall_frequency(cell, stress / (C_MU**0.25 * sqrt(k)))
    return where(mixing.wall.inverse_height[cell] > 0.0, minimum(by_the_wall, _MOST_PRODUCTION * epsilon), production)
