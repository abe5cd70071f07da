"""A source term and a rotor model. Try: frostfan run docs/plugin_example.yaml --plugin docs/plugin_example.py"""

import numpy as np

from frostfan.plugins import Process, Rotor, Supply, rotor, source


@source("warm-patch")
class WarmPatch(Process):
    """Warms the air within `radius` of the origin, and under `depth`, by `rate` K/s."""

    def __init__(self, flow, rate, radius=10.0, depth=2.0):
        heat = flow.field_of(lambda x, y, z: rate * (np.hypot(x, y) < radius) * (z < depth))
        self.heat_sinks = [Supply([[heat]])]


@rotor("tip-loaded")
class TipLoaded(Rotor):
    """The machine's thrust, with a pressure that rises in proportion to the radius, and no swirl."""

    def drive(self, share, gain):
        radii = self.fan.radius * (np.arange(16) + 0.5) / 16
        return self.push(radii, share * self.fan.thrust / self.density * radii**2 / np.sum(radii**2))
