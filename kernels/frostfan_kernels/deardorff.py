"""The energy of the eddies that are smaller than a cell, with a length that stable air shortens (Deardorff 1980)."""

from collections.abc import Sequence
from dataclasses import dataclass

from .eddies import LEAST_ENERGY, Balance, Mixing, Settled, steadied
from .language import Cell, Line, Scalar, Value, maximum, minimum, sqrt
from .turbulence import MixingLength

PRANDTL_NUMBERS = (0.5,)
_C_M = 0.1
_C_EPSILON = 0.93
_C_EPSILON_STABLE = 0.19  # its limit for eddies far smaller than the cell
_STABLE_LENGTH = 0.76  # times √k / N
SMAGORINSKY_CONSTANT = (_C_M**3 / _C_EPSILON) ** 0.25
"""The one that it amounts to in steady, neutral shear."""


@dataclass(frozen=True)
class Deardorff:
    width: MixingLength
    wall_length: Line
    neutral_prandtl: Scalar

    def _lengths(self, cell: Cell, speed: Value, stratification: Value) -> tuple[Value, Value]:
        """The eddies' length, and its share of what it would be in neutral air. Their speed is √k."""
        neutral = minimum(self.width.length(cell), self.wall_length[cell])
        length = minimum(neutral, speed * (_STABLE_LENGTH / sqrt(maximum(stratification, 1e-20))))
        return length, length * (1.0 / neutral)

    def _inverse_prandtl(self, share: Value) -> Value:
        return 1.0 + (1.0 / self.neutral_prandtl - 1.0) * share

    def balances(self, cell: Cell, mixing: Mixing, values: Sequence[Value], duration: Scalar) -> Sequence[Balance]:
        (k,) = values
        speed = sqrt(k)
        stratification = mixing.stratification(cell)
        length, share = self._lengths(cell, speed, stratification)
        viscosity = _C_M * length * speed
        frequency = (_C_EPSILON_STABLE + (_C_EPSILON - _C_EPSILON_STABLE) * share) * speed / length
        shear = viscosity * mixing.shear_squared(cell)
        if mixing.wall:  # the cell does not see the shear beneath its own centre
            stress = mixing.ground_stress(cell)
            shear = maximum(shear, stress * mixing.wall_frequency(cell, sqrt(stress)))
        lifting = viscosity * self._inverse_prandtl(share) * stratification
        # The wakes of leaves break eddies into ones that die at once (Shaw and Schumann 1992).
        leaves = 2.0 * mixing.leaf_drag[cell] if mixing.leaf_drag else 0.0
        balance = Balance(shear + maximum(-lifting, 0.0), frequency + maximum(lifting, 0.0) * (1.0 / k) + leaves)
        return [steadied(balance, k, frequency, duration)]

    def settled(self, cell: Cell, mixing: Mixing, values: Sequence[Value]) -> Settled:
        k = maximum(values[0], LEAST_ENERGY)
        length, share = self._lengths(cell, sqrt(k), mixing.stratification(cell))
        return Settled([k], _C_M * length * sqrt(k), self._inverse_prandtl(share))
