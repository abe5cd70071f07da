"""Place fans in a field: a screening of layouts by one fan's footprint, and full runs of the best."""

import logging
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from scipy.interpolate import RegularGridInterpolator

from frostfan_kernels.backends import Array

from ..case.loading import case_data
from ..case.outlines import points_within, polygon_of, shape_of
from ..errors import SolutionError
from ..estimate.estimating import OutOfRange
from ..results.datasets import open_results
from .design import Design
from .estimated_footprint import estimated_footprint
from .run_table import Run, RunTable, Setting
from .schema import Place, Settings
from .screening import Footprint, Layout, Screen

log = logging.getLogger(__name__)

# In the field. More of each for many fans would only slow the screening.
_POINTS = 2500
_SITES = 900
_CORE = 25.0  # m beyond the field
_LEAST_GAIN = 0.01  # of the field, for one more fan to be worth its run
EVEN = "evenly spaced"


class Field:
    """The case's blocks, and the places in them where a fan may stand."""

    def __init__(self, design: Design, method: Place) -> None:
        case = design.case({}, design.study.nights[0])
        self.case = case
        blocks = [block for block in case.blocks if design.study.block in (None, block.name)]
        self.shape = shapely.union_all([polygon_of(block.outline, block.holes) for block in blocks])
        zones = [zone.shape for zone in method.keep_out]
        zones += [shape_of(obstacle).buffer(2 * case.fans[0].diameter) for obstacle in case.obstacles]
        self.closed = shapely.union_all(zones)
        allowed = self.shape.difference(self.closed)
        if allowed.area < 1:
            raise design.document.error(("place", "keep_out"), "leaves no room in the field. Make it smaller.")
        self.points = points_within(self.shape, math.sqrt(self.shape.area / _POINTS))
        self.sites = points_within(allowed, math.sqrt(allowed.area / _SITES)).round(1)
        self.middle = self.sites[np.linalg.norm(self.sites - self.points.mean(axis=0), axis=1).argmin()]

    def settings(self, positions: Array, staggered: bool = False) -> Settings:
        """Every layout has the same mesh, so all share one run without fans."""
        low, high = np.reshape(self.shape.bounds, (2, 2))
        around = np.linspace(low, high, 2 + int((high - low).max() / _CORE)).round(1).tolist()
        fans = []
        for number, position in enumerate(positions.tolist()):
            fan = case_data(self.case)["fans"][0] | {"name": f"fan {number + 1}", "position": position}
            if staggered and "sweep" in fan:
                fan["sweep"]["start"] += 360 * number / len(positions)
            fans.append(fan)
        return {"mesh.around": around, "mesh.core": _CORE, "fans": fans}


def place(run_table: RunTable, method: Place, field: Field) -> dict[str, Any]:
    """Gives what a map of the layouts needs."""
    design = run_table.design
    try:
        footprints = [
            estimated_footprint(design, night, field.settings(field.middle[None])) for night in design.study.nights
        ]
    except OutOfRange as error:
        log.info("The screening needs a run of one fan. %s", str(error).splitlines()[0])
        footprints = _simulated_footprints(run_table, field)
    screen = Screen(field.points, field.sites, footprints, method.least_distance, design.study.objective == "coldest")
    hectares = field.shape.area / 1e4
    best = 0.0
    for count, layouts in _worth_running(screen, method, design):
        for earlier in run_table.settings:
            earlier.competes = False
        named = {f"screened {rank}": layout for rank, layout in enumerate(layouts, 1)} | {EVEN: screen.even(count)}
        settings = []
        for name, layout in named.items():
            if layout:
                settings += _in_each_phase(run_table, field, screen, name, layout)
        run_table.evaluate(settings)
        best = max((each.score or 0 for each in settings if each.is_allowed), default=-math.inf)
        if best >= (method.coverage or 0) * hectares:
            break
    rings = {name: _rings(shape) for name, shape in (("field", field.shape), ("keep_out", field.closed))}
    is_covered = best >= (method.coverage or 0) * hectares
    return rings | {"hectares": hectares, "coverage": method.coverage, "is_covered": is_covered}


def _worth_running(screen: Screen, method: Place, design: Design) -> Iterator[tuple[int, list[Layout]]]:
    """Each count of fans whose screening meets the aim. Where none does, the last one that adds much to it."""
    counts = [method.fans] if method.fans else range(1, method.most_fans + 1)
    short_of_it = None
    for count in counts:
        layouts = screen.best(count, method.seed)[: method.confirm]
        if not layouts and count == counts[0]:
            raise design.document.error(("place",), f"has no room for {count} fans. Lower least_distance.")
        if not layouts:
            break
        value = screen.value(layouts[0])
        if not method.coverage or value >= method.coverage:
            short_of_it = None
            yield count, layouts
        elif not short_of_it or value > screen.value(short_of_it[1][0]) + _LEAST_GAIN:
            short_of_it = count, layouts
    if short_of_it:
        yield short_of_it


def _simulated_footprints(run_table: RunTable, field: Field) -> list[Footprint]:
    alone = Setting(field.settings(field.middle[None]), {"layout": "one fan's footprint", "fans": 1}, competes=False)
    run_table.evaluate([alone])
    if alone.score is None:
        raise SolutionError(f"The run of one fan failed, so no layout can be screened. {alone.runs[0].message}")
    return [_footprint(run_table, run, field) for run in alone.runs]


def _in_each_phase(run_table: RunTable, field: Field, screen: Screen, name: str, layout: Layout) -> list[Setting]:
    objective = run_table.design.study.objective
    fan = field.case.fans[0]
    positions = screen.sites[list(layout)]
    screened = screen.value(layout)
    if objective != "coldest":
        screened *= field.shape.area / 1e4
    if objective == "hectares-per-kilowatt":
        screened /= len(layout) * fan.power / 1e3
    shown = {"layout": name, "fans": len(layout), "positions": positions.tolist(), "screened": float(f"{screened:.4g}")}
    can_stagger = len(layout) > 1 and fan.sweep and not fan.sweep.sector
    phases = ["in step", "staggered"] if can_stagger else ["in step"]
    return [Setting(field.settings(positions, phase == "staggered"), shown | {"sweeps": phase}) for phase in phases]


def _footprint(run_table: RunTable, run: Run, field: Field) -> Footprint:
    study = run_table.design.study
    with open_results(run_table.folder_of(run)).fields as fields:
        last = fields.isel(time=-1)
        x = last["x"].values
        y = last["y"].values
        gain = last["mean_warming"].values
        need = np.full(gain.shape, study.threshold)
        if study.objective == "coldest":
            need = gain - last["mean_temperature"].values
        elif study.objective != "warmed-area" and run.case and (plants := run.case.plants):
            gain = (last["plant_sustained"] - last["unprotected_plant_sustained"]).values
            need = plants.kills_10 - last["unprotected_plant_sustained"].values
            need[need <= 0] = 1e3  # what is safe already cannot be protected
    around = (y - field.middle[1], x - field.middle[0])
    return Footprint(
        RegularGridInterpolator(around, gain.astype(float), bounds_error=False, fill_value=0.0),
        RegularGridInterpolator((y, x), need, "nearest", bounds_error=False, fill_value=None)(field.points[:, ::-1]),
        run.night.weight,
    )


def _rings(shape: Any) -> list[Any]:
    return [shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(shapely.get_parts(shape))]
