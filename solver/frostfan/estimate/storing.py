"""An estimate's figures, and its folder: a run's summary.json, case.yaml and fields.nc, with the mean warming alone."""

from collections.abc import Iterator
from typing import Any

import h5netcdf
import numpy as np

from .. import hdf5
from ..case.lasting import reported_span
from ..case.loading import dump_case
from ..diagnostics.patches import Patch, Patches
from ..diagnostics.variables import MAP, WARMING
from ..errors import InputError
from ..formats import FORMAT_VERSION, PHYSICS, as_json
from ..reports.words import warmed_in_words
from ..results.cf import Frame
from ..results.files import aside, commit, write_text
from ..results.folder import ESTIMATED, RunFolder
from ..version import __version__
from .estimating import Estimate
from .table import shipped_table


def summary_of(estimate: Estimate) -> dict[str, Any]:
    case = estimate.case
    patches = Patches(case, estimate.mesh, case.output.crop_height)
    start, end = reported_span(case, case.time.end)

    def figures(patch: Patch) -> dict[str, Any]:
        return patch.warming_figures(estimate.warming, case.output.thresholds)

    mean = figures(patches.air) | {"start": start, "end": end, "error": shipped_table().errors(estimate.scale)}
    summary = {
        "format_version": FORMAT_VERSION,
        "version": __version__,
        "physics": PHYSICS,
        "name": case.name,
        "status": ESTIMATED,
        "time": case.time.end,
        "warming": {"height": case.output.crop_height, "time_mean": mean, "lasting": True},
    }
    if case.blocks:
        summary["planted"] = {"area": patches.planted.area(), "warming": figures(patches.planted)}
        summary["blocks"] = [
            {"name": block.name, "area": patch.area(), "warming": figures(patch)}
            for block, patch in zip(case.blocks, patches.blocks, strict=True)
        ]
    return dict(as_json(summary))


def in_words(summary: dict[str, Any]) -> Iterator[str]:
    warming = summary["warming"]
    planted = summary.get("planted")
    where = f"of the {planted['area'] / 1e4:.2f} hectares planted, " if planted else ""
    warmed = planted["warming"] if planted else warming["time_mean"]
    yield f"By the estimate, {where}{warmed_in_words(warmed, warming['height'])}"
    error = warming["time_mean"]["error"]
    yield (
        f"Against a run, allow {error['rms']:.2f} K rms within 200 m and ±{error['fit']:.0%} in those areas. "
        f"With the solver's own error from its mesh, allow ±{error['total']:.0%}."
    )


def write_estimate(estimate: Estimate, folder: RunFolder) -> dict[str, Any]:
    """It takes the place of an earlier estimate, and of nothing else."""
    summary = summary_of(estimate)
    with folder.locked():
        present = [path.name for path in folder.results() if path.exists()]
        if present and not folder.holds_an_estimate():
            raise InputError(
                f"{folder.path}: holds {present[0]}, which is no estimate's. Choose another folder with -o."
            )
        folder.write_summary(summary)
        folder.clear()
        write_text(folder.case, dump_case(estimate.case))
        _write_map(estimate, folder)
    return summary


def _write_map(estimate: Estimate, folder: RunFolder) -> None:
    variables = {"mean_warming": WARMING.averaged().on(MAP, "at crop height")}
    frame = Frame(estimate.case, estimate.mesh, {}, np.float32)
    with hdf5.target(aside(folder.fields), "w") as file, h5netcdf.File(file, "w") as target:
        frame.declare(target, [estimate.case.time.end], variables)
        target.attrs["history"] = "Estimated from the case.yaml beside it."
        target["mean_warming"][0] = estimate.warming
    hdf5.seal(aside(folder.fields))
    commit(folder.fields)
