"""What comes in may change in time."""

import numpy as np

from frostfan.flow.effect import Effect, Stage
from frostfan.flow.process import Process
from frostfan.mesh import build_mesh
from frostfan.simulation import Simulation
from setups import advance, block_for, small_case, values

SPEED = 2.0
LAYERS = 16


def night_in_which(change):
    class Weather(Process):
        def __init__(self, *, ambient, temperature):
            self.before_step = lambda step: change(ambient, temperature, step)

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
        lambda ambient, heat, step: ambient.change_temperature(np.full(LAYERS, -step.end / 20), heat)
    )
    start = values(simulation, "temperature")
    change = values(advance(simulation, 60), "temperature") - start
    downwind = simulation.mesh.x.centres - simulation.mesh.x.faces[0]
    # The incoming air is given in the first ghost cell, whose centre lies up to half a cell outside.
    np.testing.assert_allclose(change[5, 9], -(60 - downwind / SPEED) / 20, atol=1 / SPEED / 20)


def test_the_wind_follows_the_incoming_one_as_it_turns_round():
    def turn(ambient, heat, step):
        before, now = (np.outer([SPEED - time / 10, 0], np.ones(LAYERS)) for time in (step.start, step.end))
        ambient.change_wind(now, now - before)

    np.testing.assert_allclose(values(advance(night_in_which(turn), 40), "u"), -SPEED, atol=0.01)
