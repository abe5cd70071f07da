"""Figures of the maps: the area warmed, and the cold that each block and its plants have had."""

from functools import cached_property
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..case.crops import share_killed
from ..case.lasting import mean_span
from ..case.protection import Plants
from ..case.schema import Case
from ..mesh import Mesh

Patch = tuple[Any, Array]
"""Some columns of a map, and the area that counts in each."""


class Footprint:
    def __init__(self, case: Case, mesh: Mesh) -> None:
        self._case, self._mesh = case, mesh

    @cached_property
    def _air(self) -> Patch:
        """The whole domain, but for where solids stand."""
        return self._patch(1.0)

    @cached_property
    def _blocks(self) -> list[Patch]:
        """Each one, and last all of them together."""
        from ..case.outlines import Plot, coverage, polygon_of, united  # shapely is slow to load

        shapes = [Plot.of(self._case).wrapped(polygon_of(block.outline, block.holes)) for block in self._case.blocks]
        lines = self._mesh.x.faces, self._mesh.y.faces
        return [self._patch(coverage(*lines, shape)) for shape in (*shapes, united(shapes))]

    def _patch(self, shares: Array | float) -> Patch:
        areas = shares * self._mesh.cell_areas * ~self._mesh.solid_at(self._case.output.crop_height)
        return areas.nonzero(), areas[areas.nonzero()]

    def figures(self, maps: dict[str, Array], time: float, is_lasting: bool) -> dict[str, Any]:
        case, (air, areas) = self._case, self._air
        start, end = (time, time) if case.time.steady else mean_span(case.output, time)
        warming = {"height": case.output.crop_height, **self._of_warming(maps["warming"][air], areas)}
        warming["time_mean"] = self._of_warming(maps["mean_warming"][air], areas) | {"start": start, "end": end}
        warming["lasting"] = is_lasting
        if "unprotected_window_change" in maps:
            # Two half windows differ by twice the scatter of a whole one, and two runs by √2 times it.
            change = maps["unprotected_window_change"][air]
            variance = np.average((change - np.average(change, weights=areas)) ** 2, weights=areas)
            warming["noise"] = float(np.sqrt(variance / 2))
        figures: dict[str, Any] = {"warming": warming}
        planted = self._blocks[-1] if case.blocks else self._air
        if case.blocks:
            figures["planted"] = self._of_field(maps, *planted)
            pairs = zip(case.blocks, self._blocks[:-1], strict=True)
            figures["blocks"] = [{"name": block.name} | self._of_field(maps, *patch) for block, patch in pairs]
        if case.plants:
            figures["plants"] = _of_plants(case.plants, maps, *planted)
        return figures

    def _of_warming(self, warming: Array, areas: Array) -> dict[str, Any]:
        warmed = {threshold: warming > threshold for threshold in sorted({0.5, 1.0, *self._case.output.thresholds})}
        return {
            "mean": float(np.average(warming, weights=areas)),
            "max": float(warming.max()),
            "area": {str(threshold): float(areas[cells].sum()) for threshold, cells in warmed.items()},
            "mean_within": {
                str(threshold): float(np.average(warming[cells], weights=areas[cells])) if cells.any() else 0.0
                for threshold, cells in warmed.items()
            },
        }

    def _of_field(self, maps: dict[str, Array], cells: Any, areas: Array) -> dict[str, Any]:
        """From the time means, as a sweeping jet leaves any one moment patchy."""
        figures = {
            "area": float(areas.sum()),
            "coldest": float(maps["mean_temperature"][cells].min()),
            "warming": self._of_warming(maps["mean_warming"][cells], areas),
        }
        return figures | ({"plants": _of_plants(self._case.plants, maps, cells, areas)} if self._case.plants else {})


def _of_plants(plants: Plants, maps: dict[str, Array], cells: Any, areas: Array) -> dict[str, Any]:
    def of(prefix: str) -> dict[str, float]:
        sustained = maps[f"{prefix}plant_sustained"][cells]
        return {
            "minimum": float(maps[f"{prefix}plant_minimum"][cells].min()),
            "minutes_below_critical": float(np.average(maps[f"{prefix}plant_time_below"][cells], weights=areas)) / 60,
            "area_below_critical": float(areas[sustained < plants.kills_10].sum()),
            "loss": float(np.average(share_killed(sustained, plants.kills_10, plants.kills_90), weights=areas)),
        }

    is_safe, was_safe = (maps[f"{prefix}plant_sustained"][cells] >= plants.kills_10 for prefix in ("", "unprotected_"))
    protected = {"critical": plants.kills_10, "protected_area": float(areas[is_safe & ~was_safe].sum())}
    return protected | of("") | {"unprotected": of("unprotected_")}
