"""Every command gives JSON that any parser takes."""

import json
from pathlib import Path

import numpy as np
import pytest
import typer

from frostfan.cli.app import app
from frostfan.formats import json_text
from setups import TINY, ask, run_without_page, tiny_case, write_case

FARM = Path(__file__).parents[2] / "docs" / "farm"
ARGUMENTS = {
    "run": ["tiny.yaml", "--no-report"],
    "estimate": ["demo"],
    "plan": [FARM / "plan.yaml", "--set", "terrain=", "--set", "fans.most=1"],
    "check": ["tiny.yaml"],
    "new": [],
    "site": [FARM / "weather.csv"],
    "compare": ["run", "measured.csv"],
    "study": ["study.yaml", "--jobs", 1],
    "report": ["run"],
    "picture": ["run"],
    "machine": ["two-blade"],
    "export": ["run"],
    "hold": ["run", "held.yaml", "--write"],
    "converge": ["tiny.yaml", "--cells", "1.5,2"],
    "verify": ["resting-hill", "--quick"],
    "schema": [],
    "submit": ["tiny.yaml", "--dry-run"],
}


def test_every_command_is_here_but_the_doctor_who_has_a_test_of_its_own():
    assert {*ARGUMENTS, "doctor"} == typer.main.get_command(app).commands.keys()


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_command_prints_json_and_nothing_else(name):
    write_case(TINY, "tiny.yaml")
    write_case("case: tiny.yaml\nsweep: {fans.0.tilt: [45]}", "study.yaml")
    write_case("time,name,temperature\n0,mast,2\n1,mast,2.1\n2,mast,2.3\n", "measured.csv")
    if "run" in ARGUMENTS[name]:
        run_without_page(tiny_case(), "run")
    assert ask(name, *ARGUMENTS[name])


def test_the_writer_takes_numpys_values_and_gives_null_for_what_is_not_finite():
    figures = {"passed": np.True_, "errors": np.array([0.5, np.nan], np.float32), "file": Path("a"), "most": np.inf}
    assert json.loads(json_text(figures)) == {"passed": True, "errors": [0.5, None], "file": "a", "most": None}
