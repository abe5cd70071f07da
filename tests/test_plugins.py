from pathlib import Path

import numpy as np
import pytest

from frostfan import InputError, open_results
from frostfan.plugins import Diagnostic, Factor, Figure, Process, Supply, Variable, diagnostic, source
from setups import frostfan, run_without_page, summary_of, tiny_case, write_case

EXAMPLE = Path(__file__).parents[1] / "docs" / "plugin_example"


def test_the_manuals_plugins_run_on_two_ranks():
    summary = summary_of(f"{EXAMPLE}.yaml", "--plugin", f"{EXAMPLE}.py", "-o", "run", ranks=2)
    assert summary["fans"][0]["thrust"] == pytest.approx(8180, rel=1e-4)
    assert abs(summary["fans"][0]["torque"]) < 20  # the machine's own rotor would give 2,100 N·m
    with open_results("run/without-fans").fields as fields:
        warmed = (fields["temperature"][-1] - fields["temperature"][0]).sel(x=1, y=1)
        assert float(warmed) == pytest.approx(4 * 0.01, rel=0.1)

    results = open_results("run")
    with results.fields as fields:
        last = fields.isel(time=-1).load()
    # The integral of t / 10 over 4 s, in half of a Gaussian ball. Its centre of mass is at two thirds of 12 m.
    assert summary["tracers"]["smoke"]["mean"] * 80 * 80 * 30 == pytest.approx(0.8 * np.pi**1.5 * 27 / 2, rel=0.01)
    assert float(last["x"].weighted(last["tracer_smoke"].sum("y")).mean()) == pytest.approx(8, abs=0.2)
    np.testing.assert_allclose(last["inversion"], last["level_temperature"].diff("level")[0], atol=1e-5)
    assert summary["inversion"]["weakest"] == pytest.approx(float(last["inversion"].min()))
    assert results.series["inversion.weakest"].attrs["units"] == "K"


def test_a_swinging_source_gives_the_exact_mean_and_variance_and_a_plugins_memory_is_resumed():
    @source("swing")
    class Swing(Process):
        def __init__(self, flow):
            self.rate = Factor()
            self.heat_sinks = [Supply([[self.rate]])]

        def prepare(self, step):
            self.rate.value = np.pi / 2 * np.cos(np.pi / 2 * step.end)

    @diagnostic("counter")
    class Counter(Diagnostic):
        figures = {"counted": Figure("steps", "1")}

        def __init__(self, flow):
            self.count = 0

        def after_step(self, step):
            self.count += 1

        def measure_figures(self, time, variables):
            return {"counted": self.count}

        def save(self):
            return {"count": self.count}

        def restore(self, saved):
            self.count = saved["count"]

    night = ["fans=[]", "sources=[{plugin: swing}]", "boundaries={sides: periodic, ground: {heat: adiabatic}}"]
    night += ["time.step=0.02", "output.statistics=true", "output.diagnostics=[{plugin: counter}]"]
    run_without_page(tiny_case(*night, "time.end=1"), "run")
    results = run_without_page(tiny_case(*night, "time.end=4"), "run", resume=True)
    assert results.series["counted"].values.tolist() == [0, 50, 100, 150, 200]
    with results.statistics as statistics:
        np.testing.assert_allclose(statistics["variance_temperature"], 0.5, rtol=0.01)  # of sin(πt / 2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda self, term: setattr(self, "heat_sinks", [term]), "Late changes its heat_sinks after set-up.*Factor"),
        (lambda self, term: self.drags.append(term), "Late changes its drags after set-up"),
        (lambda self, term: self.heat_sinks[0].factors[0].append(Factor(2)), "Late changes its heat_sinks"),
    ],
)
def test_terms_that_are_changed_after_set_up_are_refused(change, message):
    @source("late")
    class Late(Process):
        def __init__(self, flow):
            self.drags = []
            self.heat_sinks = [Supply([[Factor(1)]])]

        def prepare(self, step):
            change(self, Supply([[Factor(1)]] * 3))

    with pytest.raises(InputError, match=message):
        run_without_page(tiny_case("sources=[{plugin: late}]"))


@pytest.mark.parametrize(
    ("arrays", "numbers", "message"),
    [
        ({"other": np.zeros((8, 8))}, {}, "other, which is not among its variables"),
        ({"mine": np.zeros(8)}, {}, r"in the shape \(8,\), and not \(8, 8\)"),
        ({"warming": np.zeros((8, 8))}, {}, "warming, but that name is taken"),
        ({"solid": np.zeros((8, 8))}, {}, "solid, but that name is taken"),
        ({}, {"other": 1}, "other, which is not among its figures"),
        ({}, {"warming": {"max": 1}}, "max, but that name is taken"),
        ({}, {"cells": 1}, "cells, but that name is taken"),
    ],
)
def test_a_diagnostic_is_held_to_its_declarations(arrays, numbers, message):
    @diagnostic("careless")
    class Careless(Diagnostic):
        variables = dict.fromkeys(["mine", "warming", "solid"], Variable("a map", "K"))
        figures = dict.fromkeys(["warming.max", "cells"], Figure("a number", "1"))

        def __init__(self, flow):
            self.measure_variables = lambda time: arrays
            self.measure_figures = lambda time, variables: numbers

    with pytest.raises(InputError, match=message):
        run_without_page(tiny_case("output.diagnostics=[{plugin: careless}]"))


@pytest.mark.parametrize(
    ("name", "factors", "message"),
    [
        ("heat_sinks", [[Factor(1)], [Factor(2)]], r"wrong shape.*\[\[a, b\]\]"),
        ("heat_sinks", [Factor(1)], "wrong shape"),
        ("drags", [[Factor(1)]], r"wrong shape.*fx"),
        ("heat_sinks", [[0.01]], "plain number.*Factor"),
    ],
)
def test_a_supply_that_cannot_be_meant_is_refused(name, factors, message):
    @source("odd")
    class Odd(Process):
        def __init__(self, flow):
            setattr(self, name, [Supply(factors)])

    with pytest.raises(InputError, match=message):
        run_without_page(tiny_case("sources=[{plugin: odd}]"))


def test_a_sources_limit_shortens_even_a_fixed_step():
    @source("brisk")
    class Brisk(Process):
        def __init__(self, flow):
            self.longest_step = lambda time: 0.25

    assert run_without_page(tiny_case("sources=[{plugin: brisk}]", "fans=[]", "time.step=1")).summary["steps"] == 8


def test_a_missing_or_broken_plugin_is_named():
    assert "which is not loaded. Add --plugin" in frostfan("check", f"{EXAMPLE}.yaml", status=2).stderr
    broken = write_case("x = 1\ny = z\n", "broken.py")
    assert "broken.py:2: the plugin fails (NameError" in frostfan("check", "box", "--plugin", broken, status=2).stderr
