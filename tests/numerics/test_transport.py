import numpy as np
import pytest

from setups import NEUTRAL, advance, simulation_of, small_case, steps_until, values

TRACERS = [
    {"name": "jet", "x": [-10, 6], "y": [-6, 6], "z": [6, 15]},
    {"name": "low", "z": [0, 2], "value": 5, "background": 7},
]


def content(simulation, name):
    return np.sum(values(simulation, name) * simulation.mesh.cell_areas * simulation.mesh.z.widths[:, None, None])


@pytest.mark.parametrize(("precision", "round_off"), [("single", 2e-6), ("double", 1e-13)])
@pytest.mark.parametrize(
    "overrides", [[], ["time.step=1", "numerics.iteration_tolerance=0.5"]], ids=["default", "rough"]
)
def test_scalars_are_conserved_and_bounded_in_a_jet(precision, round_off, overrides):
    closed = ["boundaries={sides: slip, ground: {heat: adiabatic}}", "mesh.core=12", f"numerics.precision={precision}"]
    simulation = simulation_of(small_case(*closed, *overrides, "fans.0.sweep.period=60", tracers=TRACERS))
    start = {name: (content(simulation, name), values(simulation, name)) for name in ("temperature", "jet", "low")}
    for _ in steps_until(simulation, 15):
        for name, (amount, field) in start.items():
            now, margin = values(simulation, name), 0.01 * np.ptp(field)
            assert field.min() - margin < now.min() <= now.max() < field.max() + margin
            assert content(simulation, name) == pytest.approx(amount, rel=round_off)
    assert values(simulation, "jet").max() < 0.9


@pytest.mark.parametrize("courant", [0.4, 4, 10])
def test_a_sharp_front_stays_bounded_and_moves_with_the_wind(courant):
    case = small_case(
        air=NEUTRAL,
        fans=[],
        domain={"x": [0, 200], "y": [0, 1], "height": 2},
        mesh={"spacing": 1, "first_layer": 1, "layers": 2},
        boundaries={"sides": "periodic", "ground": "slip"},
        tracers=[{"name": "dye", "x": [20, 60]}],
        time={"step": courant},
    )
    simulation = simulation_of(case, velocity=[lambda x, y, z: 1])
    for _ in steps_until(simulation, 60):
        dye = values(simulation, "dye")[0, 0]
        assert -0.01 < dye.min() <= dye.max() < 1.01
    assert np.average(simulation.mesh.x.centres, weights=dye) == pytest.approx(100, abs=1)


def test_the_heat_budget_closes_while_the_walls_exchange_heat():
    walls = [
        "boundaries.ground={type: log-law, temperature: -5}",
        "boundaries.top.heat=fixed",
        "boundaries.sides.heat=fixed",
    ]
    simulation = simulation_of(small_case(*walls, "numerics.precision=double"))
    before = simulation.conservation["temperature"].mean()
    budget = advance(simulation, 20).conservation["temperature"]
    assert before - budget.mean() > 0.01
    assert budget.error() < 1e-12


def test_the_heat_budget_shows_heat_that_came_from_nowhere():
    simulation = simulation_of(small_case())
    simulation.block.backend.write(simulation.flow.temperature.value, values(simulation, "temperature") + 0.01)
    assert simulation.conservation["temperature"].error() == pytest.approx(0.01, rel=1e-3)
