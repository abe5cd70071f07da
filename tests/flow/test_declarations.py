"""Runs are planned from what effects and diagnostics declare, so each declaration is held to what then happens."""

import inspect
from functools import partial

import numpy as np
import pytest

from frostfan.case.schema import DEVICE_SECTIONS
from frostfan.diagnostics.baseline import Unprotected
from frostfan.diagnostics.measuring import Diagnostics
from frostfan.effects import Effects, _declarations
from frostfan.flow.effect import Effect, Stage
from frostfan.flow.parts import Parts
from frostfan.running.plan import Plan
from frostfan_kernels.backends.cpu import CpuBackend
from setups import advance, simulation_of, small_case, tiny_case, values

PLOT = "[[-16, -16], [0, -16], [0, 8], [-16, 8]]"
COOLING = "boundaries.ground.cooling_rate=60 K/h"
SETTINGS = {
    "nothing": [],
    "closed sides": ["boundaries.sides=slip"],
    "a wind": ["air.wind={speed: 2}"],
    "a held wind": ["air.wind={speed: 2}", "boundaries.sides=periodic"],
    "the Earth's turning": ["air.coriolis_parameter=1e-4"],
    "a damping layer": ["boundaries.top.damping=5"],
    "cooling ground": [COOLING],
    "soil": ["boundaries.ground.soil=moist-clay"],
    "a warm wall": ["boundaries.west={type: no-slip, temperature: 9}", "turbulence.least_viscosity=0.1"],
    "a warm lid": ["boundaries.top={temperature: 20}", "turbulence.least_viscosity=0.1"],
    "a viscosity": ["turbulence={model: constant, viscosity: 0.1}"],
    "smagorinsky": ["turbulence.model=smagorinsky"],
    "k-epsilon": ["turbulence.model=k-epsilon"],
    "a resolved wind": ["fidelity=resolved", "air.wind={speed: 3}"],
    "a slope": ["site.terrain={slope: 0.1}"],
    "a level inversion": ["site.terrain={slope: 0.1}", "air.temperature.follows=level"],
    "a shed": ["obstacles=[{outline: [[4, -8], [12, -8], [12, 0], [4, 0]], height: 5}]"],
    "a windbreak": ["windbreaks=[{line: [[0, -8], [0, 8]], height: 4}]", COOLING],
    "trees": [f"blocks=[{{outline: {PLOT}, height: 4}}]"],
    "trees under the sky": [f"blocks=[{{outline: {PLOT}, height: 4}}]", "air.dew_point=-5"],
    "buds": ["plants=apple"],
    "a tracer": ["tracers=[{name: smoke, x: [-8, 0]}]"],
    "moist air round trees": [f"blocks=[{{outline: {PLOT}, height: 4}}]", "air.moisture=true"],
    "a still record": ["air.record={times: [0, 60], heights: [2], temperatures: [[2, 1]]}"],
    "a windy record": ["air.record={times: [0, 60], heights: [2], temperatures: [[2, 1]], speeds: [0, 1]}"],
    "sprinklers": [f"sprinklers=[{{outline: {PLOT}, rate: 3 mm/h}}]"],
    "heaters": ["heaters=[{positions: [[-6, 6]]}]"],
}
OUTPUTS = {
    "statistics": ["output.statistics=true"],
    "phases": ["output.phases=3"],
    "a budget": ["output.heat_budget=4"],
    "the fifth order": ["numerics.convection=fifth-order"],
    "SIMPLE": ["numerics.coupling=simple"],
}


def test_these_settings_reach_every_effect():
    cases = [tiny_case(*each) for each in SETTINGS.values()]
    silent = {declare.__module__ for declare in _declarations() if not any(list(declare(case)) for case in cases)}
    assert silent == {"frostfan.physics.plugin_sources"}


@pytest.mark.parametrize("setting", SETTINGS)
def test_the_night_without_fans_is_as_declared_and_so_is_what_is_stored(setting):
    effects = Effects.of(tiny_case(*SETTINGS[setting]))
    case = tiny_case(*SETTINGS[setting])
    simulation = simulation_of(case.model_copy(update=dict.fromkeys(DEVICE_SECTIONS, ())))
    start = values(simulation, "temperature")
    end = values(advance(simulation, 20), "temperature")
    if effects.is_still:
        np.testing.assert_allclose(end, start, rtol=0, atol=1e-4)
    if effects.is_uniform:
        # What multigrid leaves moves the air a little. A recorded wind comes from a column with steps of its own.
        assert np.ptp(end, axis=(1, 2)).max() < (3e-3 if case.air.follows_a_wind else 1e-4)
    assert sorted(effects.stores) == sorted(simulation.processes.stored_fields())


def test_a_plain_night_needs_no_run_and_a_cooling_one_needs_one_column():
    plain, cooling = Effects.of(tiny_case()), Effects.of(tiny_case(COOLING))
    assert (plain.is_still, cooling.is_still, cooling.is_uniform) == (True, False, True)


class CountingBackend(CpuBackend):
    allocated = 0

    def zeros(self, length, dtype):
        self.allocated += length * np.dtype(dtype).itemsize
        return super().zeros(length, dtype)


@pytest.mark.parametrize("setting", SETTINGS | OUTPUTS)
def test_the_memory_that_is_planned_is_what_is_taken(setting):
    unleapt = "time.leap=0"  # a leap's fields are the run's, and not the simulation's
    case = small_case("mesh={spacing: 1, first_layer: 0.5, layers: 40}", unleapt, *(SETTINGS | OUTPUTS)[setting])
    backend = CountingBackend(np.float32)
    Diagnostics(simulation_of(case, backend), Unprotected())
    plan = Plan.of(case)
    assert backend.allocated == pytest.approx(plan.field_bytes(plan.mesh.shape), rel=0.05)


def test_a_device_that_the_night_without_fans_would_keep_is_refused(monkeypatch):
    misters = Effect(varies_by_place=True, changes_the_night=True, stage=Stage.DEVICES)
    monkeypatch.setattr("frostfan.effects._declarations", lambda: [lambda case: [misters]])
    with pytest.raises(TypeError, match="DEVICE_SECTIONS"):
        Effects.of(tiny_case("fans=[]"))


def test_a_part_gets_only_what_it_names_and_cannot_come_before_its_provider():
    def make(setting, *, velocity, leaf_drag=None):
        return inspect.currentframe().f_locals

    parts = Parts({"velocity": 1, "pressure": 2})
    assert parts.build(partial(make, 0)) == {"setting": 0, "velocity": 1, "leaf_drag": None}
    with pytest.raises(TypeError, match="needs leaf_drag, so it must be of a later stage"):
        parts.add({"leaf_drag": 3})
