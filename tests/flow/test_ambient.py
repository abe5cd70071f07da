"""What comes in may change in time."""

import numpy as np
import pytest

from frostfan.flow.effect import Effect, Stage
from frostfan.flow.process import Process
from frostfan.mesh import build_mesh
from frostfan.simulation import Simulation
from setups import advance, block_for, small_case, values

SPEED = 2.0


def night_in_which(change):
    class Weather(Process):
        def __init__(self, *, ambient, temperature):
            self.before_step = lambda step: change(ambient, temperature, step.end)

    case = small_case(
        air={
            "temperature": {"profile": "linear"},
            "gravity": 0,
            "wind": {"speed": SPEED, "profile": "power", "exponent": 0},
        },
        boundaries={
            "sides": {"heat": "upstream"},
            "ground": {"type": "slip", "heat": "adiabatic"},
            "north": "slip",
            "south": "slip",
        },
        fans=[],
        time={"step": 0.25},
    )
    mesh = build_mesh(case)
    weather = Effect(varies_by_place=True, changes_the_night=True, stage=Stage.SOURCES, build=Weather)
    simulation = Simulation(case, mesh, block_for(case, mesh), [weather])
    simulation.start()
    return simulation


def test_a_fall_in_the_incoming_temperature_travels_with_the_wind():
    simulation = night_in_which(
        lambda ambient, heat, time: ambient.change_temperature(lambda z: 0 * z - time / 20, heat)
    )
    start = values(simulation, "temperature")
    change = values(advance(simulation, 60), "temperature") - start
    downwind = simulation.mesh.x.centres - simulation.mesh.x.faces[0]
    # The incoming air is given in the first ghost cell, whose centre lies up to half a cell outside.
    np.testing.assert_allclose(change[5, 9], -(60 - downwind / SPEED) / 20, atol=1 / SPEED / 20)


def test_the_wind_follows_the_incoming_one_but_may_not_turn_round():
    simulation = night_in_which(lambda ambient, heat, time: ambient.change_wind(lambda z: [0 * z + 1, 0 * z]))
    np.testing.assert_allclose(values(advance(simulation, 150), "u"), 1, atol=0.01)
    with pytest.raises(ValueError, match="another side"):
        simulation.flow.ambient.change_wind(lambda z: [0 * z - 1, 0 * z])
