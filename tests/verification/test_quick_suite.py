from dataclasses import replace

import pytest

from frostfan.physics import buoyancy
from frostfan.verification.suite import BENCHMARKS, NO_QUICK_FORM, verify
from frostfan_kernels.convection import SCHEMES
from frostfan_kernels.language import where


@pytest.mark.parametrize("name", [name for name in BENCHMARKS if name not in NO_QUICK_FORM])
def test_the_quick_form_meets_its_published_figure(name):
    findings = list(verify(name, quick=True, backend="cpu"))
    assert [finding for finding in findings if not finding.passed] == []
    if name == "corn-canopy":  # it has no published tolerance, so this only holds it to a tenth of the top's wind
        assert max(abs(finding.error) for finding in findings) < 0.1


def passes(name):
    return all(finding.passed for finding in verify(name, quick=True, backend="cpu"))


def test_a_wrong_sign_of_buoyancy_fails(monkeypatch):
    upward = buoyancy.sources.Buoyancy.upward
    monkeypatch.setattr(buoyancy.sources.Buoyancy, "upward", lambda self, face: -upward(self, face))
    assert not passes("manufactured")


@pytest.mark.parametrize("equation", ["momentum", "scalars"])
def test_first_order_convection_fails(monkeypatch, equation):
    def upwind(field, face, axis, speed):
        return where(speed > 0.0, field[face.previous(axis)], field[face])

    monkeypatch.setitem(SCHEMES, "third-order", replace(SCHEMES["third-order"], **{equation: upwind}))
    assert not passes("manufactured")
