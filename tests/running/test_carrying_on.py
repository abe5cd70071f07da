"""--resume, start_from and time.spin_up give what one unbroken run would, for every process, or refuse by name."""

import shutil

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from frostfan import InputError
from frostfan.flow.process import Process
from setups import assert_same_fields, run_without_page, simulation_of, stored_fields, tiny_case

FIELD = "[[-16, -16], [16, -16], [16, 16], [-16, 16]]"
SHED = "obstacles=[{outline: [[4, -8], [12, -8], [12, 0], [4, 0]], height: 5}]"
NIGHTS = {
    "held wind": [
        "air.wind={speed: 2}",
        "boundaries.sides=periodic",
        "turbulence.model=k-epsilon",
        f"blocks=[{{outline: {FIELD}, height: 4}}]",
    ],
    "geostrophic wind": [
        "air.wind={speed: 2, profile: geostrophic}",
        "boundaries={top: {damping: 5}, ground: {cooling_rate: 60 K/h}}",
        "air.noise={amplitude: 0.1}",
        "turbulence.model=smagorinsky",
    ],
    "soil and buds on a slope": [
        "site.terrain={slope: 0.1}",
        "boundaries.ground={soil: {type: dry-clay}}",
        f"blocks=[{{outline: {FIELD}, height: 3}}]",
        "plants=apple",
    ],
    "a drift over cooling ground": ["air.wind={speed: 1}", "boundaries.ground={cooling_rate: 60 K/h}"],
    "a drift round a shed": ["air.wind={speed: 3}", "fidelity=resolved", SHED, "tracers=[{name: smoke, x: [-8, 0]}]"],
    "sprinklers in moist air": [f"sprinklers=[{{outline: {FIELD}, rate: 9 mm/h}}]", "plants=apple"],
    "a box with a warm wall": [
        "boundaries={west: {type: no-slip, temperature: 5}, ground: {flux: -20}}",
        "turbulence={model: constant, viscosity: 0.1}",
    ],
}
STEP, END = 0.25, 3
THERMOSTAT = "thermostat: {on_below: 9, off_above: 10}"


def case_of(night, end, start=0):
    fan = f"{{control: flow, ramp: 1, tilt: 45, sweep: {{period: 40}}, start: {start}, {THERMOSTAT}}}"
    heaters = f"{{positions: [[-6, 6]], start: {start}, stop: {start + 2}}}"
    timing = f"time.step={STEP}", f"time.end={end}", f"output.every={STEP}", "output.window=0"
    later = [f"sprinklers.0.start={start}"] if "sprinklers" in night else []
    return (*NIGHTS[night], *later, f"fans=[{fan}]", f"heaters=[{heaters}]", *timing)


def run(folder, *overrides, **how):
    return run_without_page(tiny_case(*overrides), folder, **how)


def assert_same_air(results, unbroken):
    ours, theirs = stored_fields(results.path), stored_fields(unbroken.path)
    for name in ("u", "v", "w", "scalar_temperature"):
        np.testing.assert_allclose(ours[name], theirs[name], rtol=0, atol=2e-4, err_msg=name)
    assert results.summary["warming"]["max"] == pytest.approx(unbroken.summary["warming"]["max"], abs=2e-4)


def kinds_of(kind):
    return {each for child in kind.__subclasses__() for each in (child, *kinds_of(child))}


def test_these_nights_have_every_process():
    """Those of a record, which takes no start_from, are broken and resumed in its own tests."""
    record = "air.record={times: [0, 60], heights: [2], temperatures: [[2, 1]], speeds: [0, 1]}"
    cases = [*(case_of(night, END) for night in NIGHTS), [record, "fans=[]", "boundaries.sides=periodic"]]
    present = [each for case in cases for each in simulation_of(tiny_case(*case)).processes]
    ours = {kind for kind in kinds_of(Process) if kind.__module__.startswith(("frostfan.physics", "frostfan.devices"))}
    assert len(ours) > 10
    assert {kind for kind in ours if not any(isinstance(each, kind) for each in present)} == set()


@pytest.mark.parametrize("night", NIGHTS)
def test_a_night_broken_at_any_step_is_the_unbroken_one(night, tmp_path_factory):
    unbroken = run("unbroken", *case_of(night, END))

    @settings(max_examples=2, phases=[Phase.generate])
    @given(steps=st.integers(2, round(END / STEP) - 1))
    def break_after(steps):
        folder, pause = tmp_path_factory.mktemp("broken"), steps * STEP
        run(folder / "run", *case_of(night, pause))
        rest = *case_of(night, END - pause), f"start_from={folder / 'run'}"
        assert_same_air(run(folder / "rest", *rest), unbroken)
        run(folder / "run", *case_of(night, END), resume=True)
        assert_same_fields(folder / "run", "unbroken")

    break_after()


@pytest.mark.parametrize("night", NIGHTS)
def test_a_spin_up_is_the_same_night_with_a_later_start(night):
    unbroken = run("unbroken", *case_of(night, 2.5 + END, start=2.5))
    assert_same_air(run("run", *case_of(night, END), "time.spin_up=2.5"), unbroken)


def test_a_held_wind_stays_held_after_a_long_spin_up():
    mast = "output={every: 100, probe_every: 20, probes: [{name: mast, position: [0, 0, 10]}]}"
    results = run("run", *NIGHTS["held wind"], "fans=[]", mast, "time={spin_up: 2000, end: 200}")
    np.testing.assert_allclose(results.probes["speed"], 2, rtol=5e-3)


def test_no_wind_blows_through_a_shed_that_is_added_at_start_from():
    windy = "air.wind={speed: 2}", "fans=[]", "time.end=10"
    run("bare", *windy)
    run("shed", *windy, SHED, "start_from=bare")
    inside = np.s_[:2, 2:4, 5:8]
    assert stored_fields("bare")["u"][inside].min() > 0.5
    assert not stored_fields("shed")["u"][inside].any()


def test_an_idle_fan_warms_nothing_when_a_cooling_night_is_cut_short_or_changed():
    night = "boundaries.ground.cooling_rate=1 K/h", "fans.0.start=1 h", "time.end=600", "output={every: 20}"
    run("run", *night, "time.end=20")
    run("long", *night)
    shutil.copytree("long/without-fans", "run/without-fans", dirs_exist_ok=True)  # as after a stop at 20 s
    with pytest.raises(InputError, match=r"boundaries\.ground\.cooling_rate is .*, but was"):
        run("run", *night, "boundaries.ground.cooling_rate=0.1 K/h", resume=True)
    summary = run("run", *night, "time.end=100", resume=True).summary
    assert summary["time"] == 100
    assert abs(summary["warming"]["mean"]) < 2e-3


@pytest.mark.parametrize("change", ["air.temperature.scale=2", "air.wind={speed: 1}", "site.terrain={slope: 0.1}"])
def test_start_from_refuses_another_night_by_its_key(change):
    run("first")
    with pytest.raises(InputError, match=change.split("=")[0]):
        run("second", "start_from=first", change)
