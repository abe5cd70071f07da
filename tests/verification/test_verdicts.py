"""What `frostfan verify` says of a figure that passes, one that misses, and one that has no tolerance."""

import json
import math

import numpy as np
import pytest
from typer.testing import CliRunner

from frostfan import SolutionError, load_case
from frostfan.case.bundled import VERIFICATION
from frostfan.cli.app import app
from frostfan.verification import rotors, suite
from frostfan.verification.findings import Finding
from frostfan.verification.published import published

NEAR = Finding.relative("near", 0.96, 1.0, 0.05)
FAR = Finding.relative("far", 0.94, 1.0, 0.05)
EXACT_BUT_UNJUDGED = Finding.relative("unjudged", 1.0, 1.0, None)


def verify(*arguments):
    return CliRunner().invoke(app, ["verify", *arguments, "--backend", "cpu"], catch_exceptions=False)


def verify_these(monkeypatch, findings, *arguments):
    monkeypatch.setitem(suite.BENCHMARKS, "made-up", lambda trial: iter(findings))
    return verify("made-up", *arguments)


def test_the_words_tell_the_three_apart(monkeypatch):
    near, far, unjudged, total = verify_these(monkeypatch, [NEAR, FAR, EXACT_BUT_UNJUDGED]).stdout.splitlines()
    assert near.endswith("-4.00%  passed: within 5%")
    assert far.endswith("-6.00%  MISSED: over 5%")
    assert unjudged.endswith("+0.00%  shown only")
    assert total == "1 passed, 1 missed, 1 shown only."


def test_the_json_tells_the_three_apart(monkeypatch):
    entries = json.loads(verify_these(monkeypatch, [NEAR, FAR, EXACT_BUT_UNJUDGED], "--json").stdout)
    assert [(each["name"], each["tolerance"], each["passed"], each["verdict"]) for each in entries] == [
        ("made-up: near", 0.05, True, "passed"),
        ("made-up: far", 0.05, False, "missed"),
        ("made-up: unjudged", None, None, "shown-only"),
    ]
    assert [each["error"] for each in entries] == pytest.approx([0.04, 0.06, 0])


@pytest.mark.parametrize(
    ("findings", "status"),
    [
        ([NEAR], 0),
        ([NEAR, EXACT_BUT_UNJUDGED], 0),
        ([NEAR, FAR], 3),
        ([NEAR, Finding.relative("lost", math.nan, 1.0, 0.05)], 3),
        ([EXACT_BUT_UNJUDGED], 4),
    ],
)
def test_the_exit_status_is_0_only_if_something_passed_and_nothing_missed(monkeypatch, findings, status):
    assert verify_these(monkeypatch, findings).exit_code == status


def test_a_benchmark_whose_solution_fails_has_missed(monkeypatch):
    def failing():
        yield NEAR
        raise SolutionError("It diverged.")

    done = verify_these(monkeypatch, failing())
    assert done.exit_code == 3
    assert "1 passed, 1 missed" in done.stdout


def test_the_thrust_of_five_blades_at_6_degrees_is_a_known_miss_of_the_section_model(monkeypatch):
    """Once it passes, take it out of the misses in README.md and docs/verification.md."""
    measured = published("hovering-rotor")[5][6]
    monkeypatch.setattr(rotors, "published", lambda name: {5: {6: measured}})
    done = verify("hovering-rotor", "--json")
    thrust, torque = json.loads(done.stdout)
    assert done.exit_code == 3
    assert (thrust["verdict"], thrust["tolerance"]) == ("missed", 0.10)
    assert torque["verdict"] == "passed"

    # A loaded fan is rated by momentum theory alone, which has most of the excess with no flow solver.
    case = load_case(VERIFICATION / "hovering-rotor.yaml", ["fans.0.blades.count=5", "fans.0.blades.pitch=6"])
    (fan,) = case.fans
    tip_speed = fan.rpm * np.pi / 30 * fan.radius
    by_theory = fan.thrust / (case.air.density * fan.area * tip_speed**2)
    assert by_theory / measured[0] > 1.10
    assert 2 / 3 < (by_theory - measured[0]) / (thrust["value"] - measured[0]) < 1
