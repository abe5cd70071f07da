"""An answer that moves must raise formats.PHYSICS, or else studies would rank old runs beside new ones."""

from pathlib import Path

import pytest
import yaml

from running.test_carrying_on import END, NIGHTS, case_of
from setups import run_without_page, tiny_case

FIGURES = ["flow.kinetic_energy", "warming.mean", "warming.max", "fans.0.flow_rate", "probes.0.temperature"]


def figure(summary, name):
    for part in name.split("."):
        summary = summary[int(part) if part.isdecimal() else part]
    return summary


@pytest.mark.parametrize("night", NIGHTS)
def test_the_answers_are_those_of_this_revision(night):
    """These figures are our own, and so say nothing of what is right. Store new ones with each revision."""
    stored = yaml.safe_load(Path(__file__).with_name("answers.yaml").read_text())
    summary = run_without_page(tiny_case(*case_of(night, END)), night, backend="cpu").summary
    assert summary["physics"] == stored["physics"]
    assert {name: figure(summary, name) for name in FIGURES} == pytest.approx(stored[night], rel=1e-3, abs=1e-5)
