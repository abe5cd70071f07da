"""The screening, and its choice of what to run. Stand-ins for the runs score as they were screened."""

import pytest

from frostfan.studies.design import Design
from frostfan.studies.placing import Field, place
from frostfan.studies.run_table import Run
from frostfan.studies.study_page import _of_a_placement
from setups import SMALL, write_case

FIELD = "blocks: [{outline: [[-100, -100], [100, -100], [100, 100], [-100, 100]]}]"


class AsScreened:
    def __init__(self, design):
        self.design = design
        self.settings = []

    def evaluate(self, settings):
        for setting in settings:
            figures = {"objective": setting.shown["screened"]}
            setting.runs = [Run(self.design.study.nights[0], status="finished", figures=figures)]
        self.settings += settings


def placed(text):
    design = Design.load(write_case(f"case: demo\n{text}", "study.yaml"), [])
    table = AsScreened(design)
    return place(table, design.study.place, Field(design, design.study.place)), table.settings


@pytest.mark.parametrize("objective", ["warmed-area", "protected-area", "coldest"])
def test_within_its_range_the_estimate_screens_with_no_run_of_one_fan(objective):
    keys = f"{FIELD}, plants: apple, air.temperature.surface: -4, air.wind: {{speed: 1, from: 270}}"
    _, settings = placed(f"set: {{{keys}}}\nplace: {{fans: 1, confirm: 1}}\nobjective: {objective}\nthreshold: 1")
    screened, even = settings
    assert (screened.shown["layout"], even.shown["layout"]) == ("screened 1", "evenly spaced")
    assert screened.score > even.score
    assert screened.shown["positions"][0][0] < even.shown["positions"][0][0] - 10  # upwind


def test_a_coverage_out_of_reach_runs_the_fans_that_fit_and_says_what_they_cover():
    placement, settings = placed(
        f"set: {{{FIELD}}}\nthreshold: 1.8\nplace: {{coverage: 0.99, least_distance: 220, confirm: 1}}"
    )
    best = max(settings, key=lambda each: each.score)
    assert not placement["is_covered"]
    assert len({each.shown["fans"] for each in settings}) == 1
    assert best.shown["fans"] < 4
    record = {"placement": placement, "settings": [], "best": {"score": best.score}}
    assert f"the best covers {best.score / 4:.0%}" in next(_of_a_placement(record))


def test_runs_that_are_not_alike_keep_their_own_meshes():
    case = write_case(SMALL.replace("spacing: 2, ", ""))
    for alike, count in (("true", 1), ("false", 2)):
        design = Design.load(
            write_case(f"case: {case}\nsweep: {{fans.0.diameter: [3, 6]}}\nalike: {alike}", "s.yaml"), []
        )
        cases = [design.case(each, design.study.nights[0]) for each in design.listed_settings()]
        assert len({each.mesh.spacing for each in cases}) == count
