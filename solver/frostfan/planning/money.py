"""What protection costs and saves in a year, and how sure that is. Prices are today's, and there is no tax."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from .schema import Money

_DRAWS = 4000
_RANGE = (10, 90)  # percentiles
ERRORS = (-2.0, -1.0, 0.0, 1.0, 2.0)
"""The standard deviations of each of the model's errors at which losses are found."""


def capital_recovery(interest: float, life: float) -> float:
    """The level yearly payment that repays 1 with its interest."""
    return interest / (1 - (1 + interest) ** -life) if interest else 1 / life


@dataclass(frozen=True)
class Outlay:
    """Of one way to protect the field."""

    price: float
    life: float
    hourly: float  # for fuel, power or water
    hours: Array  # in each season
    money: Money

    def running(self, hours: Any) -> Any:
        return self.money.upkeep * self.price + self.hourly * hours

    def yearly(self, hours: Any) -> Any:
        return capital_recovery(self.money.interest, self.life) * self.price + self.running(hours)

    def payback(self, saving: Any, hours: Any) -> Any:
        """The price over the saving less the running costs; infinite unless the saving beats the yearly cost."""
        pays = saving > self.yearly(hours)
        return np.where(pays, self.price / np.where(pays, saving - self.running(hours), 1), np.inf)


def appraisal(outlay: Outlay, worth: float, unprotected: Array, losses: Array, years: list[int]) -> dict[str, Any]:
    """`worth` is that of a full crop. Losses are shares of it, in each season."""
    hours = outlay.hours.mean()
    saving = worth * (unprotected - losses).mean()
    return {
        "loss": losses.mean(),
        "price": outlay.price,
        "hours": hours,
        "yearly_cost": outlay.yearly(hours),
        "yearly_saving": saving,
        "payback_years": float(outlay.payback(saving, hours)),
        "worst_season": {"year": years[losses.argmax()], "loss": losses.max()},
        "season_losses": losses,
    }


def net(option: dict[str, Any]) -> float:
    """Of an appraisal: the yearly saving less the cost."""
    return float(option["yearly_saving"] - option["yearly_cost"])


def nets(layouts: list[dict[str, Any]]) -> list[float]:
    """With 0, 1, 2… fans."""
    return [0.0, *map(net, layouts)]


def _drawn_errors(random: np.random.Generator) -> Array:
    """[error, draw]: the weights that interpolate between ERRORS."""
    errors = random.normal(size=_DRAWS)
    return np.array([np.interp(errors, ERRORS, each) for each in np.eye(len(ERRORS))])


def ranges(outlay: Outlay, worth: float, unprotected: Array, losses: Array) -> dict[str, Any]:
    """From as many seasons drawn again with replacement, each time with one error in the cold and one in the warming.

    `unprotected` is [cold, season], and `losses` [cold, warming, season].
    Every layout meets the same draws, so their ranges compare.
    """
    random = np.random.default_rng(0)
    count = len(outlay.hours)
    seasons = random.integers(count, size=(_DRAWS, count))
    warming, cold = _drawn_errors(random), _drawn_errors(random)
    loss = (cold * (warming * losses[..., seasons].mean(axis=-1)).sum(axis=1)).sum(axis=0)
    saving = worth * ((cold * unprotected[:, seasons].mean(axis=-1)).sum(axis=0) - loss)
    hours = outlay.hours[seasons].mean(axis=-1)
    payback = outlay.payback(saving, hours)
    drawn = {"loss": loss, "yearly_saving": saving, "payback_years": payback}
    return {
        "range": {name: np.percentile(values, _RANGE, method="nearest") for name, values in drawn.items()},
        "chance_it_pays": np.isfinite(payback).mean(),
    }
