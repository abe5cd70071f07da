"""The effects that a case asks for, and what follows from their declarations."""

import pkgutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import import_module

from . import devices, physics
from .case.document import Key
from .case.schema import Case
from .flow.effect import Effect, Stage


@dataclass(frozen=True)
class Effects:
    all: list[Effect]
    """In the order in which they act."""

    @staticmethod
    def of(case: Case) -> "Effects":
        declared = [effect for declare in _declarations() for effect in declare(case)]
        if not case.is_protected and any(effect.stage == Stage.DEVICES for effect in declared):
            raise TypeError("a device would stay in the night without fans: add its section to DEVICE_SECTIONS")
        return Effects(sorted(declared, key=lambda effect: effect.stage))

    @property
    def is_uniform(self) -> bool:
        """Whether, without fans, the air is calm and the same in every column."""
        return not any(effect.varies_by_place for effect in self._without_fans)

    @property
    def is_still(self) -> bool:
        """Whether, without fans, the air would keep its starting temperature."""
        return not any(effect.changes_the_night for effect in self._without_fans)

    @property
    def _without_fans(self) -> list[Effect]:
        return [effect for effect in self.all if effect.stage != Stage.DEVICES]

    @property
    def fields(self) -> float:
        return sum(effect.fields for effect in self.all)

    @property
    def cost(self) -> float:
        return sum(effect.cost for effect in self.all)

    @property
    def tracers(self) -> list[str]:
        return [name for effect in self.all for name in effect.tracers]

    @property
    def stores(self) -> list[str]:
        return [name for effect in self.all for name in effect.stores]

    @property
    def keys_that_shape_the_air(self) -> list[Key]:
        return [key for effect in self.all for key in effect.shapes_the_air]


@cache
def _declarations() -> list[Callable[[Case], Iterator[Effect]]]:
    """Found by looking, so that there is no list to leave one out of."""
    modules = [
        import_module(found.name)
        for package in (physics, devices)
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    ]
    return [module.declare for module in modules if hasattr(module, "declare")]
