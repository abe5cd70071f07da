"""A short form of the lasting footprint: two quick sweeps in a small field."""

import numpy as np
import pytest

from frostfan.reports.words import answer
from setups import run_without_page, small_case


def footprint(preset):
    case = small_case(
        "fans.0.sweep.period=60",
        domain={"x": [-150, 150], "y": [-150, 150], "height": 40},
        mesh={"preset": preset, "core": 40, "stretch": 1.15},
        time={"end": 120},
        output={"every": 60, "mean_from": 60},
    )
    results = run_without_page(case, preset)
    with results.fields as fields:
        warming = fields["mean_warming"].isel(time=-1).load()
    radii = np.hypot(warming.x, warming.y).transpose("y", "x").values
    areas = np.outer(np.gradient(warming.y), np.gradient(warming.x))
    rings = [(radii >= inner) & (radii < inner + 25) for inner in (25, 50, 75)]  # by the tower it is yet to settle
    return results.summary, [np.average(warming.values[ring], weights=areas[ring]) for ring in rings]


def test_two_presets_agree_ring_by_ring_and_state_their_errors():
    (draft, coarse), (standard, fine) = footprint("draft"), footprint("standard")
    assert max(fine) > 0.5
    assert coarse == pytest.approx(fine, abs=0.15)
    errors = [each["warming"]["time_mean"]["error"]["mesh"] for each in (draft, standard)]
    assert errors[0] > errors[1] > 0
    assert f"±{errors[0]:.0%} for the mesh" in " ".join(answer(draft))
