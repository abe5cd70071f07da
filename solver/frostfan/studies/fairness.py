"""Runs that a study compares share one mesh and one span of time, whatever each would have by default."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..case.schema import Case
from ..case.stated import is_stated
from ..mesh import grid_lines, same_values
from .schema import Settings

_CELL_SIZE = ("mesh.preset", "mesh.spacing", "mesh.lines")


def cell_settings(settings: Settings) -> Settings:
    """A study that sets these asks about the size of the cells, and so has a mesh for each of their values."""
    return {key: value for key, value in settings.items() if overlaps(key, _CELL_SIZE)}


def overlaps(key: str, others: Iterable[str]) -> bool:
    """Whether it is one of them, or lies above or below one."""
    own, *theirs = (f"{each.strip().lower()}." for each in (key, *others))
    return any(own.startswith(other) or other.startswith(own) for other in theirs)


def common_mesh(cases: Sequence[Case], between_too: bool) -> Settings:
    """The keys that make it as fine and as wide as any of them needs. Fans may come to stand `between_too`."""
    first = grid_lines(cases[0]).axes
    lines = (pair for case in cases for pair in zip(first, grid_lines(case).axes, strict=True))
    if all(same_values(one.faces, other.faces) for one, other in lines):
        return {}
    keys: dict[str, Any] = {
        "domain.x": [min(case.domain.x[0] for case in cases), max(case.domain.x[1] for case in cases)],
        "domain.y": [min(case.domain.y[0] for case in cases), max(case.domain.y[1] for case in cases)],
        "domain.height": max(case.domain.height for case in cases),
        "mesh.spacing": min(case.mesh.spacing for case in cases),
        "mesh.first_layer": max(case.mesh.first_layer for case in cases),  # the roughest ground needs the deepest
    }
    if core := max(case.mesh.core or 0.0 for case in cases):
        centres = {point for case in cases for point in case.mesh.around or [fan.position for fan in case.fans]}
        around = np.array(sorted(centres))
        if between_too and len(around):
            around = np.linspace(around.min(axis=0), around.max(axis=0), 2 + int(np.ptp(around, axis=0).max() / core))
        keys |= {"mesh.core": core, "mesh.around": around.tolist()}
    return keys


def common_times(cases: Sequence[Case]) -> Settings:
    """So that on a cooling night none is judged at a warmer hour. Each still takes whole sweeps of its own."""
    keys: dict[str, Any] = {}
    starts = {case.output.mean_from for case in cases}
    ends = {case.time.end for case in cases}
    if len(starts) > 1 and not any(is_stated(case.stated, ("output", "mean_from")) for case in cases):
        keys["output.mean_from"] = max(starts)
    if len(ends) > 1 and not any(is_stated(case.stated, ("time", "end")) for case in cases):
        keys["time.end"] = max(starts) + max(case.time.end - case.output.mean_from for case in cases)
    return keys
