"""Run one case on finer and finer meshes, to see how much of its answer is the mesh's."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..case.loading import load_case
from ..case.schema import Case
from ..errors import InputError
from ..formats import numeric_columns
from ..mesh import build_mesh
from ..results.datasets import Results

FIGURES = (
    "fans.0.flow_rate",
    "warming.area.0.5",
    "warming.area.1.0",
    "warming.mean_within.0.5",
    "warming.time_mean.area.0.5",
    "warming.time_mean.mean_within.0.5",
)


def on_meshes(path: str, overrides: Sequence[str], cells_across: Sequence[float]) -> list[Case]:
    """The case with so many cells across its smallest rotor. The first layer scales along; the layers' growth stays."""
    case = load_case(path, overrides)
    if not case.fans or any(case.mesh.lines.model_dump().values()):
        raise case.error(("mesh",), "is scaled to the rotor here, so the case needs a fan, and no mesh.lines.")
    if len(set(cells_across)) < 2:
        raise InputError("--cells needs two or more different counts, such as 2,3,4.")
    first, second = build_mesh(case).z.widths[:2]
    growth = max(second / first - 1, 1e-9)
    ground = case.boundaries.ground
    cases = []
    for cells in sorted(set(cells_across)):
        spacing = float(f"{min(fan.diameter for fan in case.fans) / cells:.2g}")
        first_layer = max(first * spacing / case.mesh.spacing, ground.thinnest_first_layer)
        layers = max(2, int(math.log1p(case.domain.height / first_layer * growth) / math.log1p(growth) + 1e-6))
        mesh = {"spacing": spacing, "first_layer": first_layer, "layers": layers, "core": case.mesh.core or 1e9}
        cases.append(load_case(path, [*overrides, *(f"mesh.{key}={value}" for key, value in mesh.items())]))
    return cases


def compare_meshes(cases: Sequence[Case], folder: Path, run: Callable[[Case, Path], Results]) -> list[dict[str, Any]]:
    """A row for each mesh, with each figure's error against the finest. It ends at a run that stops early."""
    rows = []
    for case in cases:
        summary = run(case, folder / f"{case.mesh.spacing:g}m").summary
        if summary["status"] != "finished":
            return []
        figures = dict(numeric_columns(summary))
        row = {"spacing": case.mesh.spacing, "cells": summary["cells"], "seconds": summary["timing"]["stepping"]}
        rows.append(row | {"figures": {name: figures[name] for name in FIGURES}})
    finest = rows[-1]["figures"]
    return [
        row | {"errors": {name: row["figures"][name] / finest[name] - 1 if finest[name] else None for name in FIGURES}}
        for row in rows
    ]
