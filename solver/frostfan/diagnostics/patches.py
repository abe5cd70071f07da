"""The parts of a map that figures are taken over: all the air, and each block."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..case.schema import Case
from ..mesh import Mesh


@dataclass(frozen=True)
class Patch:
    columns: Any
    """An index into a map."""
    areas: Array
    """What counts of each, in m²."""

    def of(self, whole: Array) -> Array:
        return np.asarray(whole[self.columns])

    def mean(self, values: Array) -> float:
        """Of one for each of its columns."""
        return float(np.average(values, weights=self.areas))

    def area(self, where: Array | bool = True) -> float:
        return float(self.areas[np.broadcast_to(where, self.areas.shape)].sum())

    def warming_figures(self, whole: Array, thresholds: Sequence[float]) -> dict[str, Any]:
        """Of a map of warming, as summary.json has them."""
        warming = self.of(whole)
        warmed = {str(each): warming > each for each in sorted({0.5, 1.0, *thresholds})}
        return {
            "mean": self.mean(warming),
            "max": float(warming.max()),
            "area": {threshold: self.area(cells) for threshold, cells in warmed.items()},
            "mean_within": {
                threshold: float(np.average(warming[cells], weights=self.areas[cells])) if cells.any() else 0.0
                for threshold, cells in warmed.items()
            },
        }


class Patches:
    """None holds the columns in which a solid stands at that height."""

    def __init__(self, case: Case, mesh: Mesh, height: float) -> None:
        self._case = case
        self._mesh = mesh
        self._height = height

    @cached_property
    def air(self) -> Patch:
        return self._patch(1.0)

    @cached_property
    def blocks(self) -> list[Patch]:
        return [self._covered_by([shape]) for shape in self._shapes]

    @cached_property
    def planted(self) -> Patch:
        """All the blocks together; or with none, all the air."""
        return self._covered_by(self._shapes) if self._case.blocks else self.air

    @cached_property
    def _shapes(self) -> list[Any]:
        from ..case.outlines import Plot, polygon_of  # shapely is slow to load

        return [Plot.of(self._case).wrapped(polygon_of(each.outline, each.holes)) for each in self._case.blocks]

    def _covered_by(self, shapes: list[Any]) -> Patch:
        from ..case.outlines import coverage, united

        shape = shapes[0] if len(shapes) == 1 else united(shapes)
        return self._patch(coverage(self._mesh.x.faces, self._mesh.y.faces, shape))

    def _patch(self, shares: Array | float) -> Patch:
        areas = np.where(self._mesh.solid_at(self._height), 0.0, shares * self._mesh.cell_areas)
        return Patch(areas.nonzero(), areas[areas.nonzero()])
