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
    near = radii < 100
    return results.summary, np.average(warming.values[near], weights=areas[near])


@pytest.mark.thorough
def test_two_presets_agree_in_the_total_warming_and_state_their_errors():
    (draft, coarse), (standard, fine) = footprint("draft"), footprint("standard")
    assert fine > 0.5
    assert coarse == pytest.approx(fine, rel=0.1)
    errors = [each["warming"]["time_mean"]["error"]["mesh"] for each in (draft, standard)]
    assert errors[0] > errors[1] > 0
    assert f"±{errors[0]:.0%} for the mesh" in " ".join(answer(draft))
