"""Sources, a rotor and a diagnostic. Try: frostfan run docs/plugin_example.yaml --plugin docs/plugin_example.py"""

import numpy as np

from frostfan.plugins import Diagnostic, Factor, Figure, Process, Rotor, Supply, Variable, diagnostic, rotor, source


@source("warm-patch")
class WarmPatch(Process):
    """Warms the air within `radius` of the origin, and under `depth`, by `rate` K/s."""

    def __init__(self, flow, rate, radius=10.0, depth=2.0):
        heat = flow.field_of(lambda x, y, z: rate * (np.hypot(x, y) < radius) * (z < depth))
        self.heat_sinks = [Supply([[heat]])]


@source("smoke-cart")
class SmokeCart(Process):
    """It drives east at `speed`, and smokes more as it goes."""

    def __init__(self, flow, speed):
        self.flow = flow
        self.speed = speed
        self.strength = Factor()
        self.plume = flow.field_of(lambda x, y, z: 0)
        self.tracer_sinks = {"smoke": [Supply([[self.strength, self.plume]])]}

    def longest_step(self, time):
        return 0.5 / self.speed

    def prepare(self, step):
        self.strength.value = step.end / 10
        east = self.speed * step.end
        self.flow.refill(self.plume, lambda x, y, z: np.exp(-((x - east) ** 2 + (y + 20) ** 2 + z**2) / 3**2))


@rotor("tip-loaded")
class TipLoaded(Rotor):
    """The machine's thrust, with a pressure that rises in proportion to the radius, and no swirl."""

    def drive(self, share, gain):
        radii = self.fan.radius * (np.arange(16) + 0.5) / 16
        return self.push(radii, share * self.fan.thrust / self.density * radii**2 / np.sum(radii**2))


@diagnostic("inversion")
class Inversion(Diagnostic):
    """How much warmer it is at `height` than at 1.5 m."""

    variables = {"inversion": Variable("strength of the inversion", "K", ("y", "x"))}
    figures = {"inversion.weakest": Figure("least strength of the inversion", "K")}

    def __init__(self, flow, height=10.0):
        self.flow = flow
        self.height = height

    def measure_variables(self, time):
        flow = self.flow
        low, high = (flow.sample(flow.x, flow.y[:, None], z)["temperature"] for z in (1.5, self.height))
        return {"inversion": high - low}

    def measure_figures(self, time, variables):
        return {"inversion": {"weakest": variables["inversion"].min()}}
