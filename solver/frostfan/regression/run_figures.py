"""What of a run a regression test holds, and how closely by default."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..diagnostics.catalogue import measured_figures
from ..errors import InputError
from ..formats import numeric_columns
from ..results.datasets import open_results
from .held_file import Held, HeldFigure, HeldMap

_OF_ROUND_OFF = ("flow.max_divergence", "flow.heat_error", "flow.water_error", ".residual")
_WORK = ("steps", "effort.iterations", "effort.cycles")
_TEMPERATURES = (".temperature", ".coldest", ".minimum", ".critical")
_MAPS = ("mean_warming", "mean_temperature", "mean_speed", "warming", "u", "v", "plant_minimum")
# A tolerance is a share of these, where the figure's own zero is arbitrary.
_USUAL_INVERSION = 2.5  # K
_RIGHT_ANGLE = 90.0

_ROUND_OFF = 1e-3  # in any unit
_CALM = 0.01  # m/s, under which a wind has no direction
_TILES = 16


def of_a_run(folder: Path, tolerance: float, tiles: int = _TILES) -> list[Held]:
    """Timings and round-off, which vary between machines, are left out."""
    results = open_results(folder)
    results.require_a_run()
    status = results.summary["status"]
    if status != "finished":
        raise InputError(f"{folder}: the run is {status}, not finished. Finish it with --resume.")
    with results.fields as fields:
        names = [name for name in map(str, fields) if name in _MAPS or name.startswith("tracer_")]
        last = fields[names].isel(time=-1).load()
        x = fields["x_bounds"].values
        y = fields["y_bounds"].values
    figures = {name: value for name, value in numeric_columns(results.summary) if name in (*_WORK, "cells")}
    figures |= measured_figures(results.summary)
    ends = {"domain.west": x[0, 0], "domain.east": x[-1, 1], "domain.south": y[0, 0], "domain.north": y[-1, 1]}
    held: list[Held] = [*_figures(figures, tolerance, cell_area=np.diff(x).min() * np.diff(y).min())]
    held += [HeldFigure(name=name, value=float(value), margin=_ROUND_OFF) for name, value in ends.items()]
    for name, values in last.items():
        held.append(HeldMap(name=str(name), rows=_tiled(values.values, tiles), tolerance=tolerance, margin=_ROUND_OFF))
    return held


def _figures(figures: dict[str, float], tolerance: float, cell_area: float) -> Iterator[HeldFigure]:
    for name, value in figures.items():
        share = tolerance
        margin = _ROUND_OFF
        if name in _WORK:
            margin = 2.0
        elif name == "cells":
            share = 0.0
        elif name.endswith(_OF_ROUND_OFF):
            continue
        elif name.endswith((".direction", ".intensity")) and figures[f"{name.rpartition('.')[0]}.speed"] < _CALM:
            share = 0.0
            margin = 360.0
        elif name.endswith((".bearing", ".direction")):
            share = 0.0
            margin = tolerance * _RIGHT_ANGLE + _ROUND_OFF
        elif name.endswith(_TEMPERATURES):
            share = 0.0
            margin = tolerance * _USUAL_INVERSION + _ROUND_OFF
        elif "area" in name:  # round-off can carry a cell over a threshold
            margin = 1.5 * cell_area
        yield HeldFigure(name=name, value=float(f"{value:.9g}"), tolerance=share, margin=float(f"{margin:.4g}"))


def _tiled(values: Any, tiles: int) -> tuple[tuple[float, ...], ...]:
    """Each tile has about as many cells, so they are small where the mesh is fine."""
    bands = np.array_split(values[::-1].astype(float), min(tiles, values.shape[0]))
    return tuple(
        tuple(round(float(tile.mean()), 4) + 0.0 for tile in np.array_split(band, min(tiles, band.shape[1]), axis=1))
        for band in bands
    )
