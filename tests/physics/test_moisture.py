"""Dew, frost, fog and sprinkled water, against tables and against the budgets of heat and water."""

import numpy as np
import pytest

from frostfan import InputError
from frostfan.case.humidity import dew_point_of, vapour_of, wet_bulb
from setups import advance, run_without_page, simulation_of, small_case, steps_until, tiny_case, values

FIELD = [[-50, -50], [50, -50], [50, 50], [-50, 50]]
TREES = {"outline": FIELD, "height": 3, "profile": "even"}


def column(*overrides, **sections):
    lone = {
        "domain": {"x": [-50, 50], "y": [-50, 50], "height": 20},
        "mesh": {"lines": {"x": [-50, 50], "y": [-50, 50]}, "first_layer": 0.5, "layers": 12},
        "boundaries": {"sides": "periodic", "ground": {"soil": "dry-sand"}},
        "air": {"temperature": {"profile": "linear", "surface": 3}, "dew_point": 2, "moisture": True},
        "time": {"step": 10},
        "fans": [],
    }
    return simulation_of(small_case(*overrides, **lone | sections))


@pytest.mark.parametrize(("dry", "percent", "wet"), [(20, 50, 13.7), (10, 60, 6.5), (5, 40, 0.6), (0, 100, 0.0)])
def test_the_wet_bulb_is_a_psychrometric_tables(dry, percent, wet):
    vapour = vapour_of(dry, dry) * percent / 100
    assert wet_bulb(dry, vapour, 1005 * 1.29 * 273 / (273 + dry)) == pytest.approx(wet, abs=0.25)


def test_saturated_air_holds_the_tabled_vapour_and_is_at_its_dew_point():
    np.testing.assert_allclose(vapour_of([0, 10, 20], 30), [4.85, 9.40, 17.3], rtol=0.005)
    assert dew_point_of(20, [100, 50]) == pytest.approx([20, 9.3], abs=0.05)


@pytest.mark.parametrize("density", [0.01, 0.3])
def test_the_water_that_the_air_loses_is_on_the_ground_on_the_leaves_or_has_settled_as_fog(density):
    simulation = column("numerics.precision=double", "air.dew_point=3", blocks=[TREES | {"leaf_area_density": density}])
    z = simulation.mesh.z
    start = values(simulation, "vapour").ravel() @ z.widths
    (moisture,) = (each for each in simulation.processes if each.name == "Moisture")
    fog = moisture.heat_sinks[0].factors[0][1]
    read = simulation.block.backend.read
    settled = sum(step.duration * read(fog).ravel() @ z.widths for step in steps_until(simulation, 7200))
    on_the_ground = 1e3 * values(simulation, "ground_water").item()
    on_leaves = 1e3 * 2 * density * values(simulation, "leaf_water").ravel() @ np.diff(np.minimum(z.faces, 3))
    assert on_leaves > 1 if density > 0.1 else min(on_the_ground, settled) > 0.1
    lost = start - values(simulation, "vapour").ravel() @ z.widths
    assert on_the_ground + on_leaves + settled == pytest.approx(lost, rel=0.01)
    assert max(each.error() for each in simulation.conservation.values()) < 1e-8


def test_fog_warms_the_air_to_its_wet_bulb():
    simulation = column("boundaries.ground={type: slip, heat: adiabatic}", "air.gravity=0", "time.step=2")
    simulation.flow.tracers["vapour"].set(lambda x, y, z: 9.0 + 0 * z)
    vapour = values(advance(simulation, 900), "vapour")[0].item()
    warmed = values(simulation, "temperature")[0].item()
    assert (warmed - 3) * simulation.case.air.heat_capacity == pytest.approx(2501 * (9 - vapour), rel=0.005)
    assert vapour == pytest.approx(vapour_of(warmed, warmed), rel=0.005)


def test_cooling_slows_at_the_dew_point_under_the_same_sky():
    def coldest(dew_point):
        night = f"air.dew_point={dew_point}", "air.sky_radiation=240"
        return values(advance(column(*night, blocks=[TREES]), 3 * 3600), "temperature")[0].item()

    dry, drier, moist = map(coldest, (-35, -40, 2))
    assert dry == pytest.approx(drier, abs=0.01)
    assert moist > dry + 0.3


def sprinkled_bud(rate, air, wind, dew_point=None, placement="over"):
    """In air that is held as it is, after five minutes."""
    simulation = column(
        air={
            "temperature": {"profile": "linear", "surface": air},
            "dew_point": air - 1.3 if dew_point is None else dew_point,
            "wind": {"speed": wind, "profile": "power", "exponent": 0},
        },
        boundaries={"sides": "periodic", "ground": {"roughness": 1e-5, "windless_conductance": 0}},
        turbulence={"model": "constant", "viscosity": 0},
        mesh={"lines": {"x": [-50, 50], "y": [-50, 50]}, "first_layer": 0.5, "layers": 40},
        sprinklers=[{"outline": FIELD, "rate": f"{rate} mm/h", "placement": placement}],
        plants="apple",
    )
    return values(advance(simulation, 300), "plant_temperature").item()


# Gerber and Harrison (1964): the wind, the leaf's unprotected minimum, and the rate that protects it.
@pytest.mark.parametrize(("wind", "leaf", "rate"), [(0.2, -6.7, 5), (1.4, -4.4, 5), (1.4, -7.8, 10), (3, -5.6, 13)])
def test_the_tabled_rate_keeps_a_bud_alive_and_a_fifth_of_it_does_not(wind, leaf, rate):
    assert -2.2 < sprinkled_bud(rate, leaf + 1, wind) <= 1e-4
    assert sprinkled_bud(rate / 5, leaf + 1, wind) < -2.2


def test_too_little_water_in_dry_air_is_worse_than_none():
    night = {"air": -1, "wind": 2, "dew_point": -10}
    dry = sprinkled_bud(0.5, **night, placement="under")
    assert sprinkled_bud(0.5, **night) < dry - 1


def test_water_under_the_trees_holds_the_ground_at_freezing_and_is_counted():
    night = "air.temperature.surface=-4", "air.dew_point=-8", "time={end: 600, step: 10}", "output.every=300", "fans=[]"
    water = "sprinklers=[{outline: [[-8, -8], [8, -8], [8, 8], [-8, 8]], rate: 5 mm/h, placement: under, start: 240}]"
    case = tiny_case(*night, water, "boundaries.ground.soil=dry-sand")
    ground = values(advance(simulation_of(case), 600), "soil_0")[0]
    assert ground[3, 3] == pytest.approx(0, abs=1e-4)
    assert ground[0, 0] < -4
    (sprinklers,) = run_without_page(case).summary["sprinklers"]
    assert sprinklers["water"] == pytest.approx(16 * 16 * 0.005 * 360 / 3600)
    assert sprinklers["spells"] == [{"start": 240, "stop": 600}]


def test_a_rate_without_its_unit_is_refused():
    with pytest.raises(InputError, match=r"sprinklers\.0\.rate is 3 m of water a second.*3 mm/h"):
        tiny_case(f"sprinklers=[{{outline: {FIELD}, rate: 3}}]")
