"""What a reader should know before relying on a run."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from ..case.schema import Case
from ..mesh import Axis, Mesh
from .footprint import edges
from .pages import Grid
from .words import duration_in_words

_SETTLED = 0.2  # the most that the first sweep's area may differ from the mean's; chance alone gives some 7%
_HEAT_ERROR = 0.01  # K


def doubts_about(case: Case, summary: dict[str, Any], last: xr.Dataset, series: xr.Dataset) -> Iterator[str]:
    if not case.air.record:
        yield from _about_the_footprint(case, summary, last, series)
    if summary["flow"]["heat_error"] > _HEAT_ERROR:
        yield "The heat budget does not close to 0.01 K. Run it again with numerics.precision: double."
    yield from summary["warnings"]


def _about_the_footprint(case: Case, summary: dict[str, Any], last: xr.Dataset, series: xr.Dataset) -> Iterator[str]:
    warming = last["mean_warming"].values
    rims = [np.take(warming, [0, -1], 1 - axis) for axis in (0, 1) if not case.boundaries.is_periodic(axis)]
    if case.fans and not case.blocks and any(rim.max() > 0.5 for rim in rims):
        yield "The footprint reaches the domain's edge, so its area is cut short. Widen the domain."
    if case.fans and case.output.mean_period and summary["warming"]["lasting"]:
        mean = summary["warming"]["time_mean"]
        areas = series["warming.time_mean.area.0.5"].sel(time=slice(mean["start"] + case.output.mean_period, None))
        change = float(areas[0] / areas[-1]) - 1 if areas.size and areas[-1] > 0 else 0.0
        if abs(change) > _SETTLED:
            yield f"The sweeps differ: the first of the mean gave {change:+.0%} in area. A longer run may give another."


def health(case: Case, summary: dict[str, Any], fields: xr.Dataset) -> Grid:
    effort = summary["effort"]
    flow = summary["flow"]
    x, y, z = (Axis(edges(fields, axis)) for axis in "xyz")
    mesh = str(Mesh(x, y, z))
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
    if "leapt_share" in effort:
        rows["Leaps"] = f"{effort['leapt_share']:.0%} of the night was carried on from simulated sweeps (time.leap)"
    if "noise" in summary["warming"]:
        rows["Noise"] = (
            f"the wind's own eddies put about {summary['warming']['noise']:.2g} K into the warming at a point"
        )
    return [["check", "result"], *map(list, rows.items())]
