"""What a reader should know before relying on a run."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from ..case.schema import Case
from ..mesh import grid_lines
from .pages import Grid
from .words import duration_in_words

_SETTLED = 0.1  # the most that the warming may grow over the last sweep
_HEAT_ERROR = 0.01  # K


def doubts_about(case: Case, summary: dict[str, Any], last: xr.Dataset, series: xr.Dataset) -> Iterator[str]:
    warming = last["mean_warming"].values
    if case.fans and max(warming[[0, -1]].max(), warming[:, [0, -1]].max()) > 0.5:
        yield "The footprint reaches the domain's edge, so its area is cut short. Widen the domain."
    if case.fans:
        period = max((fan.sweep.period for fan in case.fans if fan.sweep), default=summary["time"] / 3)
        before, now = np.interp([summary["time"] - period, summary["time"]], series["time"], series["warming.mean"])
        if summary["time"] < 2 * period:
            yield "The run is under two sweeps long, too short to have settled. Resume it with a later time.end."
        elif abs(now - before) > _SETTLED * abs(now):
            yield f"The run has not settled: its last sweep gave {1 - before / now:.0%} of its warming. Run it longer."
    if summary["flow"]["heat_error"] > _HEAT_ERROR:
        yield "The heat budget does not close to 0.01 K. Run it again with numerics.precision: double."
    yield from summary["warnings"]


def health(case: Case, summary: dict[str, Any]) -> Grid:
    effort, flow, mesh = summary["effort"], summary["flow"], str(grid_lines(case))
    if case.fans:
        across = min(fan.diameter for fan in case.fans) / case.mesh.spacing
        mesh += f"; {across:.1f} across the rotor. `frostfan converge` gives the error that this carries."
    rows = {
        "Mesh": mesh,
        "Convergence": f"{summary['steps']} steps, {effort['iterations']} iterations, {effort['retries']} retries",
        "Heat not accounted for": f"{flow['heat_error']:.1e} K of the mean temperature",
        "Largest divergence": f"{flow['max_divergence']:.1e} per second",
        "Computed": f"in {duration_in_words(sum(summary['timing'].values()))} by frostfan {summary['version']}, "
        f"on {summary['ranks']} {summary['backend'].upper()} rank(s)",
    }
    if "noise" in summary["warming"]:
        rows["Noise"] = (
            f"the wind's own eddies put about {summary['warming']['noise']:.2g} K into the warming at a point"
        )
    return [["check", "result"], *map(list, rows.items())]
