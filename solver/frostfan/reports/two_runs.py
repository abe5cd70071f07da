"""A page that sets two runs side by side."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..case.document import differences, dotted
from ..case.loading import case_data
from ..case.schema import Case
from ..results.datasets import open_results
from ..results.folder import RunFolder
from . import maps, trust
from .footprint import Footprint, footprint_of_run
from .pages import Chapter, Grid
from .units import Units
from .words import duration_in_words

_MOST_CHANGES = 100


@dataclass(frozen=True)
class ComparedRun:
    name: str
    case: Case
    summary: dict[str, Any]
    footprint: Footprint
    heights: Array
    doubts: list[str]

    @staticmethod
    def read(folder: Path, name: str) -> "ComparedRun":
        results = open_results(folder)
        case = RunFolder(folder).read_case()
        with results.fields as fields:
            last = fields.isel(time=-1)
            doubts = list(trust.doubts_about(case, results.summary, last, results.series))
            return ComparedRun(name, case, results.summary, footprint_of_run(last, case), last["z"].values, doubts)


def comparison_chapters(a: ComparedRun, b: ComparedRun, units: Units) -> Iterator[Chapter]:
    line = f"In the mean, B warms {_area(b, units)} by more than {units.warming.text(0.5)}, and A {_area(a, units)}."
    difference = replace(a.footprint, warming=_on_cells_of(a.footprint, b.footprint) - a.footprint.warming)
    view = maps.view_of(replace(difference, warming=np.abs(difference.warming)))  # losses count as gains do
    picture = maps.warming_map(difference, "difference", "Difference in mean warming", units, view=view)
    yield Chapter("", [line], [picture], [_table(a, b, units)], "B minus A.", list(_unlike(a, b)))
    limit = max(maps.colour_limit(run.footprint.warming) for run in (a, b))
    for letter, run in (("A", a), ("B", b)):
        picture = maps.warming_map(run.footprint, f"mean-warming-{letter.lower()}", "Mean warming", units, limit)
        yield Chapter(f"{letter}: {run.name}", pictures=[picture], warnings=run.doubts)
    changes = [
        [dotted(key), str(old)[:80], str(new)[:80]]
        for key, old, new in differences(case_data(a.case), case_data(b.case))
    ]
    yield Chapter("What differs in the cases", tables=[[["key", "A", "B"], *changes[:_MOST_CHANGES]]])


def _on_cells_of(target: Footprint, source: Footprint) -> Array:
    """The source's warming in its cell that is nearest to each of the target's."""
    rows = np.abs(target.y[:, None] - source.y).argmin(axis=1)
    columns = np.abs(target.x[:, None] - source.x).argmin(axis=1)
    return np.asarray(source.warming[np.ix_(rows, columns)])


def _area(run: ComparedRun, units: Units) -> str:
    return units.area.text(run.summary["warming"]["time_mean"]["area"]["0.5"], ".2f")


def _unlike(a: ComparedRun, b: ComparedRun) -> Iterator[str]:
    """What makes the two differ, other than their cases."""
    if a.summary["physics"] != b.summary["physics"]:
        yield "They come from releases whose physics differs, so do not rank them. Run the older one again."
    lines = (a.footprint.x, b.footprint.x), (a.footprint.y, b.footprint.y), (a.heights, b.heights)
    if not all(np.array_equal(*pair) for pair in lines):
        yield "Their meshes differ, which alone moves the area. A study gives its runs one mesh."


def _table(a: ComparedRun, b: ComparedRun, units: Units) -> Grid:
    of_b = _key_figures(b.summary, units)
    rows = [[name, text, of_b.get(name, "")] for name, text in _key_figures(a.summary, units).items()]
    return [["", f"A: {a.name}", f"B: {b.name}"], *rows]


def _key_figures(summary: dict[str, Any], units: Units) -> dict[str, str]:
    lasting = summary["warming"]["time_mean"]
    figures = {"simulated": duration_in_words(summary["time"]), "most mean warming": units.warming.text(lasting["max"])}
    for threshold, area in lasting["area"].items():
        figures[f"area over {units.warming.text(float(threshold))}"] = units.area.text(area, ".2f")
    figures["fuel"] = units.fuel.text(sum(each["fuel_litres"] for each in (*summary["fans"], *summary["heaters"])))
    if "plants" in summary:
        figures["expected loss"] = f"{summary['plants']['loss']:.0%}"
    return figures
