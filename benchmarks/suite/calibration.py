"""Loops that show what this core can do, written and compiled as the kernels are."""

import time

from frostfan_kernels.backends import Launch
from frostfan_kernels.backends.cpu import CpuBackend
from frostfan_kernels.language import AXES, Box, Layout, Scalar, per_cell, total

_CHAINS, _CHAIN_LENGTH = 12, 24


@per_cell
def _triad(cell, a, b, c, scale):
    a[cell] = b[cell] + scale * c[cell]


@per_cell
def _arithmetic(cell, source, result, scale):
    chains = [source[cell] + float(n) for n in range(_CHAINS)]
    for _ in range(_CHAIN_LENGTH):
        chains = [chain * scale + 0.5 for chain in chains]
    result[cell] = total(chains)


@per_cell
def _stencil(cell, sources, result, scale):
    neighbours = (source[cell.shift(axis, side)] for source in sources for axis in AXES for side in (-1, 1))
    result[cell] = total(abs(value - scale) * value for value in neighbours)


def _fields(layout: Layout, count: int) -> list:
    fields = [CpuBackend().field(layout) for _ in range(count)]
    for field in fields:
        field.storage[:] = 1
    return fields


def triad() -> Launch:
    """Over 400 MB, far beyond the cache."""
    layout = Layout.packed(1024, 512, 64)
    return CpuBackend().bind(_triad(*_fields(layout, 3), Scalar(2)), layout.box)


def arithmetic() -> Launch:
    """Independent chains of fused multiply-adds, on data in the cache."""
    layout = Layout.packed(256, 8, 64)
    return CpuBackend().bind(_arithmetic(*_fields(layout, 2), Scalar(0.9)), layout.box)


def stencil(box: Box) -> Launch:
    """A mix of loads and arithmetic like the kernels' own, so that a busy machine slows both alike."""
    result, *sources = _fields(Layout.with_halos(box, 2), 4)
    return CpuBackend().bind(_stencil(sources, result, Scalar(0.5)), box)


def best_seconds(tasks: dict, rounds: int) -> dict:
    """Each task's shortest time. They take turns, and each runs twice so that its data is in the cache."""
    best = dict.fromkeys(tasks, float("inf"))
    for _ in range(rounds):
        for name, task in tasks.items():
            task()
            started = time.perf_counter()
            task()
            best[name] = min(best[name], time.perf_counter() - started)
    return best
