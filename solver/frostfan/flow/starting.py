"""Fill the flow with a case's starting wind, temperature and tracers."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Scalar, X, Y

from ..case.air import Air, Noise, Tracer
from ..mesh import Mesh
from ..parallel.assembly import window
from .state import Flow


def set_starting_state(flow: Flow, air: Air, tracers: Sequence[Tracer]) -> None:
    mesh, own = flow.mesh, window(flow.block, flow.block.comm.rank)
    elevation = 0.0 if mesh.elevation is None else mesh.elevation[own]
    noise = _noise(flow, air.noise, own) if air.noise else 0.0
    flow.set_scalar(flow.temperature, lambda x, y, z: flow.ambient.potential(z, elevation) + noise)
    for axis in (X, Y) if air.wind else ():
        flow.set_velocity(axis, partial(_wind, air, axis))
    for scalar, tracer in zip(flow.scalars[1:], tracers, strict=True):
        flow.set_scalar(scalar, partial(_tracer, tracer, mesh))
        flow.comes_in_at(scalar.value, Scalar(tracer.background))
        if flow.boundaries.open_axes:
            scalar.allow(tracer.background)


def add_noise(flow: Flow, noise: Noise) -> None:
    """To a temperature that was taken over from a run without it."""
    now = flow.block.backend.read(flow.temperature.value)
    noisy = now + _noise(flow, noise, window(flow.block, flow.block.comm.rank))
    flow.set_scalar(flow.temperature, lambda x, y, z: noisy)


def _wind(air: Air, axis: int, x: Array, y: Array, z: Array) -> Array:
    return np.asarray(air.wind_at(z)[axis])


def _noise(flow: Flow, noise: Noise, own: tuple[slice, slice]) -> Array:
    """Drawn a whole layer at a time, so that it is the same however the mesh is cut. A lone column has none."""
    random, shape, layers = np.random.default_rng(noise.seed), flow.mesh.cell_areas.shape, []
    for height in flow.mesh.z.centres:
        layer = random.uniform(-1, 1, shape)
        layers.append(((layer - layer.mean()) * noise.amplitude * (height < noise.below))[own])
    return np.array(layers)


def _tracer(tracer: Tracer, mesh: Mesh, x: Array, y: Array, z: Array) -> Array:
    inside = np.array(True)
    for line, positions, span in zip(mesh.axes, (x, y, z), (tracer.x, tracer.y, tracer.z), strict=True):
        if span:
            past_start = (positions - span[0]) % line.length if line.periodic else positions - span[0]
            inside = inside & (past_start >= 0) & (past_start <= span[1] - span[0])
    return np.where(inside, tracer.value, tracer.background)
