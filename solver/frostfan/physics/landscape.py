"""Terrain and solid obstacles. The mesh holds them, so they need no process."""

from collections.abc import Iterator

from ..case.schema import Case
from ..flow.effect import Effect

MOBILITY_FIELDS = 4.5  # on every level of multigrid


def declare(case: Case) -> Iterator[Effect]:
    if case.site.terrain:
        # The upward velocity; and for a level inversion, the starting temperature.
        fields = 2 if case.air.temperature.follows == "level" else 1
        yield Effect(varies_by_place=True, changes_the_night=True, fields=fields, cost=0.5)
    if case.obstacles:
        has_mobility_anyway = case.numerics.coupling == "simple"
        fields_for_solids = 1 if has_mobility_anyway else 1 + MOBILITY_FIELDS
        yield Effect(varies_by_place=True, changes_the_night=False, fields=fields_for_solids)
