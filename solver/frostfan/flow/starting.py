"""The starting temperature, and the noise that sets eddies going."""

import numpy as np

from frostfan_kernels.backends import Array

from ..case.air import Noise
from ..parallel.assembly import window
from .ambient import Ambient
from .fields import Transported
from .subdomain import Subdomain


def set_starting_temperature(
    subdomain: Subdomain, temperature: Transported, ambient: Ambient, noise: Noise | None
) -> None:
    ground = subdomain.mesh.elevation
    elevation = 0.0 if ground is None else ground[window(subdomain.block, subdomain.block.comm.rank)]
    scatter = _noise(subdomain, noise) if noise else 0.0
    temperature.set(lambda x, y, z: ambient.potential(z, elevation) + scatter)


def add_noise(subdomain: Subdomain, temperature: Transported, noise: Noise) -> None:
    """To a temperature that was taken over from a run without it."""
    noisy = subdomain.block.backend.read(temperature.value) + _noise(subdomain, noise)
    temperature.set(lambda x, y, z: noisy)


def _noise(subdomain: Subdomain, noise: Noise) -> Array:
    """Drawn a whole layer at a time, so that it is the same however the mesh is cut. A lone column has none."""
    own = window(subdomain.block, subdomain.block.comm.rank)
    random = np.random.default_rng(noise.seed)
    layers = []
    for height in subdomain.mesh.z.centres:
        layer = random.uniform(-1, 1, subdomain.mesh.cell_areas.shape)
        amplitude = noise.amplitude if height < noise.below else 0.0
        layers.append(((layer - layer.mean()) * amplitude)[own])
    return np.array(layers)
