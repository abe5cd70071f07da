"""Lay out a case's grid lines: uniform near the fans, growing geometrically away from them."""

import math

import numpy as np

from frostfan_kernels.backends import Array

from ..case.schema import Case
from .lines import Axis, Mesh

MAX_CELLS_ALONG = 60_000
_FEWEST_STRETCHED = 4  # a narrower gap joins the core


def build_mesh(case: Case) -> Mesh:
    mesh = grid_lines(case)
    _require_cells_in_rotors(case, mesh)
    if case.site.terrain or case.boundaries.ground.roughness_map or case.obstacles:
        from .surface import with_surface  # its libraries are slow to load

        return with_surface(case, mesh)
    return mesh


def _require_cells_in_rotors(case: Case, mesh: Mesh) -> None:
    for number, fan in enumerate(case.fans):
        for axis, line, place in zip("xyz", mesh.axes, (*fan.position, fan.hub_height), strict=True):
            size = float(np.interp(line.wrapped(place), line.centres, line.widths))
            if size > 1.1 * fan.diameter:
                advice = (
                    "Use more mesh.layers." if axis == "z" else "Put it within mesh.core, or refine the mesh there."
                )
                raise case.error(("fans", number), f"is smaller than its cell, {size:.3g} m along {axis}. {advice}")


def grid_lines(case: Case) -> Mesh:
    """The mesh without what lies on its ground, which may need files."""
    x = _horizontal_axis(case, 0)
    y = _horizontal_axis(case, 1)
    return Mesh(x, y, _vertical_axis(case))


def _horizontal_axis(case: Case, axis: int) -> Axis:
    settings = case.mesh
    is_periodic = case.boundaries.is_periodic(axis)
    if faces := (settings.lines.x, settings.lines.y)[axis]:
        return Axis(np.array(faces), is_periodic)
    low, high = (case.domain.x, case.domain.y)[axis]
    points = settings.around or [fan.position for fan in case.fans]
    centres = sorted(point[axis] for point in points) or [(low + high) / 2]
    if settings.core and is_periodic:
        centres = _with_copies(centres, low, high, settings.core)
    cores = _cores(low, high, centres, settings.core or math.inf, settings.spacing)
    uniform = high - low if settings.stretch < 1.001 else sum(stop - start for start, stop in cores)
    if uniform / settings.spacing > MAX_CELLS_ALONG:
        problem = f"gives over {MAX_CELLS_ALONG:,} cells along {'xy'[axis]}, which will not fit in memory."
        raise case.error(("mesh", "spacing"), f"{problem} Use wider cells, or a smaller domain.")
    widths = _widths(low, high, cores, settings.spacing, settings.stretch)
    return Axis(_faces(low, high, widths), is_periodic)


def _vertical_axis(case: Case) -> Axis:
    if case.mesh.lines.z:
        return Axis(np.array(case.mesh.lines.z))
    height = case.domain.height
    first = case.mesh.first_layer
    layers = np.append(first, _geometric(height - first, first, case.mesh.layers - 1))
    return Axis(_faces(0.0, height, layers))


def _with_copies(centres: list[float], low: float, high: float, reach: float) -> list[float]:
    """A core that crosses a periodic side goes on at the other."""
    period = high - low
    inside = [centre - period * math.floor((centre - low) / period) for centre in centres]
    copies = [centre + shift for centre in inside for shift in (-period, 0.0, period)]
    return sorted(centre for centre in copies if low - reach < centre < high + reach)


def _faces(low: float, high: float, widths: Array) -> Array:
    return np.concatenate([[low], low + np.cumsum(widths[:-1]), [high]])


def _cores(low: float, high: float, centres: list[float], reach: float, spacing: float) -> list[list[float]]:
    """The stretches of uniform cells, each a whole number of cells long unless it spans the domain."""
    if reach >= high - low:
        return [[low, high]]
    slack = _FEWEST_STRETCHED * spacing
    cores: list[list[float]] = []
    for centre in centres:
        if cores and centre - reach - cores[-1][1] < 4 * slack:
            cores[-1][1] = centre + reach
        else:
            cores.append([centre - reach, centre + reach])
    return [_in_whole_cells(core, low, high, spacing) for core in cores]


def _in_whole_cells(core: list[float], low: float, high: float, spacing: float) -> list[float]:
    """A core that comes near an end of the domain is moved to that end."""

    def rounded_up(length: float) -> float:
        return math.ceil(length / spacing - 1e-9) * spacing

    slack = _FEWEST_STRETCHED * spacing
    middle = sum(core) / 2
    half = rounded_up((core[1] - core[0]) / 2)
    start = middle - half
    stop = middle + half
    if start - low < slack:
        start = low
        stop = low + rounded_up(stop - low)
    if high - stop < slack:
        start = high - rounded_up(high - start)
        stop = high
    if start - low < slack:
        start = low
    return [start, stop]


def _widths(low: float, high: float, cores: list[list[float]], spacing: float, stretch: float) -> Array:
    parts = []
    position = low
    for start, stop in cores:
        if position == low:
            parts.append(_growing(start - low, spacing, stretch)[::-1])
        else:
            half = _growing((start - position) / 2, spacing, stretch)
            parts += [half, half[::-1]]
        count = max(1, round((stop - start) / spacing))
        parts.append(np.full(count, (stop - start) / count))
        position = stop
    return np.concatenate([*parts, _growing(high - position, spacing, stretch)])


def _growing(length: float, spacing: float, stretch: float) -> Array:
    """The fewest cells that fill the length, each at most `stretch` times the one before."""
    if length <= 0:
        return np.zeros(0)
    count = length / spacing
    if stretch > 1:
        count = math.log1p(count * (stretch - 1) / stretch) / math.log(stretch)
    return _geometric(length, spacing, math.ceil(count - 1e-9))


def _geometric(length: float, before: float, count: int) -> Array:
    """Widths before · r, before · r², … that sum to the length."""
    powers = np.arange(1, count + 1)
    low = 0.0
    high = max(1.0, (length / before) ** (1 / count))
    for _ in range(100):
        ratio = (low + high) / 2
        if before * np.sum(ratio**powers) < length:
            low = ratio
        else:
            high = ratio
    return np.asarray(before * ratio**powers)
