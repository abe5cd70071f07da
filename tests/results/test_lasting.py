"""The headline is a mean over whole sweeps, once the start has passed."""

import numpy as np
import pytest

from frostfan import load_case
from frostfan.reports.words import answer
from setups import run_without_page, stored_fields, tiny_case, write_case

QUICK_SWEEP = "fans.0.sweep.period=20", "fans.0.thrust=2 kN", "output.every=5"
TREES = "blocks=[{outline: [[-12, -12], [12, -12], [12, 12], [-12, 12]], height: 3}]"


@pytest.mark.parametrize(
    ("fans", "mean_from", "end"),
    [
        ("[{}]", 600, 1200),
        ("[{sweep: {period: 420}, start: 100}]", 700, 1540),
        ("[{sweep: {period: 200}}, {sweep: {period: 300}, position: [90, 0]}]", 600, 1200),
        ("[{sweep: {period: 900}}]", 900, 1800),
    ],
)
def test_by_default_a_run_has_open_sides_settles_and_then_makes_whole_sweeps(fans, mean_from, end):
    case = load_case(write_case(f"air: {{temperature: {{profile: log}}}}\nfans: {fans}"))
    assert (case.output.mean_from, case.time.end, case.boundaries.sides.type) == (mean_from, end, "open")


def test_the_headline_leaves_out_a_last_part_of_a_sweep():
    whole, longer = (
        run_without_page(tiny_case(*QUICK_SWEEP, "output.mean_from=20", f"time.end={end}"), f"to-{end}").summary
        for end in (40, 50)
    )
    mean = longer["warming"]["time_mean"]
    assert (mean["start"], mean["end"], longer["warming"]["lasting"]) == (20, 40, True)
    assert mean == whole["warming"]["time_mean"]
    assert f"{mean['max']:.2f}" != f"{longer['warming']['max']:.2f}"
    assert next(answer(longer)).startswith("In the mean from 20 s to 40 s")
    assert next(answer(longer)).endswith(f"The most warming is {mean['max']:.2f} K.")


@pytest.mark.parametrize(
    "timing", [["time.end=25"], ["output.mean_from=0", "time.end=20"], ["output.mean_from=20", "time.end=25"]]
)
def test_a_run_too_short_says_that_it_has_no_lasting_figure(timing):
    summary = run_without_page(tiny_case(*QUICK_SWEEP, *timing), "run").summary
    assert not summary["warming"]["lasting"]
    assert "no lasting figure yet" in next(answer(summary))


@pytest.mark.parametrize("night", [[], ["boundaries.ground={soil: {type: dry-clay}}"]])
def test_adding_plants_does_not_change_the_air(night):
    run_without_page(tiny_case(TREES, *night), "without")
    run_without_page(tiny_case(TREES, *night, "plants=apple"), "with")
    for name in ("u", "scalar_temperature"):
        np.testing.assert_array_equal(stored_fields("with")[name], stored_fields("without")[name])
