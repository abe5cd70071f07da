"""An answer that moves must raise formats.PHYSICS, or else studies would rank old runs beside new ones."""

from pathlib import Path

import pytest
import yaml

from frostfan.formats import PHYSICS, numeric_columns
from running.test_carrying_on import END, NIGHTS, case_of
from setups import run_without_page, tiny_case

FIGURES = ["flow.kinetic_energy", "warming.mean", "warming.max", "fans.0.flow_rate", "probes.0.temperature"]


def answers(night):
    case = tiny_case(*case_of(night, END))
    figures = dict(numeric_columns(run_without_page(case, night, backend="cpu").summary))
    return {name: figures[name] for name in FIGURES}


@pytest.mark.parametrize("night", NIGHTS)
def test_the_answers_are_those_of_this_revision(night):
    """These figures are our own, and so say nothing of what is right. Store new ones with each revision."""
    stored = yaml.safe_load(Path(__file__).with_name("answers.yaml").read_text())
    assert stored["physics"] == PHYSICS
    assert answers(night) == pytest.approx(stored[night], rel=1e-3, abs=1e-5)
