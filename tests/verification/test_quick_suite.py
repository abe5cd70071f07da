from dataclasses import replace

import pytest

from frostfan.physics import buoyancy
from frostfan.verification.findings import Verdict
from frostfan.verification.suite import BENCHMARKS, NO_QUICK_FORM, verify
from frostfan_kernels.convection import SCHEMES
from frostfan_kernels.language import where


@pytest.mark.parametrize("name", [name for name in BENCHMARKS if name not in {*NO_QUICK_FORM, "corn-canopy"}])
def test_the_quick_form_meets_its_published_figure(name):
    findings = list(verify(name, quick=True, backend="cpu"))
    assert [finding for finding in findings if finding.verdict is Verdict.MISSED] == []
    assert any(finding.verdict is Verdict.PASSED for finding in findings)


def test_the_wind_in_corn_is_within_a_tenth_of_that_at_its_top():
    """It has no published tolerance, so `verify` only shows it."""
    findings = list(verify("corn-canopy", quick=True, backend="cpu"))
    assert [finding.verdict for finding in findings] == 7 * [Verdict.SHOWN_ONLY]
    assert max(abs(finding.error) for finding in findings) < 0.1


def missed(name):
    return {finding.name for finding in verify(name, quick=True, backend="cpu") if finding.verdict is Verdict.MISSED}


def test_a_wrong_sign_of_buoyancy_fails(monkeypatch):
    upward = buoyancy.sources.Buoyancy.upward
    monkeypatch.setattr(buoyancy.sources.Buoyancy, "upward", lambda self, face: -upward(self, face))
    assert "manufactured: order of the velocity" in missed("manufactured")


@pytest.mark.parametrize(("equation", "carried"), [("momentum", "velocity"), ("scalars", "temperature")])
def test_first_order_convection_fails(monkeypatch, equation, carried):
    def upwind(field, face, axis, speed):
        return where(speed > 0.0, field[face.previous(axis)], field[face])

    monkeypatch.setitem(SCHEMES, "third-order", replace(SCHEMES["third-order"], **{equation: upwind}))
    assert f"manufactured: order of the {carried}" in missed("manufactured")
