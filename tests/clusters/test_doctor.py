"""The doctor's verdict, on made-up figures. tests/cli runs it on real ones."""

import pytest

from frostfan.clusters import doctor


@pytest.mark.parametrize(("error", "passed"), [(5e-4, True), (2e-3, False)])
def test_a_backend_passes_only_within_the_tolerance_of_one_thread(monkeypatch, error, passed):
    def figures(self, precision, options, launcher):
        return [1.0, 2.0] if "--threads" in options else [1.0, 2.0 * (1 - error)]

    monkeypatch.setattr(doctor._Trials, "_figures", figures)
    cpu = next(doctor.examine())
    assert (cpu.name, cpu.passed, cpu.error) == ("cpu", passed, pytest.approx(error))
