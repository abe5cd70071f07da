"""The lid-driven cavity and the cavity heated from the side."""

from collections.abc import Iterator

import numpy as np
from scipy.interpolate import CubicSpline

from ..case.air import LAPSE_RATE
from .findings import Finding
from .published import published
from .trial import Trial, finished, lines, toward_both_ends, values


def _square(cells: int) -> list[str]:
    return [lines(axis, toward_both_ends(cells, 0.7)) for axis in "xz"]


def lid_driven(trial: Trial) -> Iterator[Finding]:
    """Centre-line extrema against Botella and Peyret (1998)."""
    data = published("lid-driven-cavity")
    panels = trial.figure.subplots(1, 2)
    runs = ((100, 48, 20), (1000, 80, 80)) if trial.quick else ((100, 64, 25), (1000, 128, 100))
    for reynolds, cells, end in runs:
        settings = [*_square(cells), f"turbulence.viscosity={1 / reynolds}", f"time.end={end}"]
        simulation = finished(trial.simulation("lid-driven-cavity", settings))
        flow = simulation.flow
        positions = simulation.mesh.z.centres
        fine = np.linspace(0, 1, 1001)
        u = values(simulation, flow.velocity.faces[0])[:, 0, cells // 2]
        v = values(simulation, flow.velocity.faces[2])[cells // 2, 0]
        u, v = (CubicSpline([0, *positions, 1], [0, *line, end])(fine) for line, end in ((u, 1), (v, 0)))
        for name, value in {"u_min": u.min(), "v_max": v.max(), "v_min": v.min()}.items():
            yield Finding.relative(f"Re {reynolds} {name}", value, data["extrema"][reynolds][name], 0.01)
        for axes, ours, component, across in zip(panels, (u, v), "uv", "yx", strict=True):
            (line,) = axes.plot(fine, ours, label=f"Re {reynolds}")
            axes.plot(data["ghia"][across], data["ghia"][reynolds][component], "o", color=line.get_color(), ms=3)
            axes.set(xlabel=across, ylabel=f"{component} on the centre line")
    panels[0].legend(title="dots: Ghia et al. (1982)")


def heated(trial: Trial) -> Iterator[Finding]:
    """The hot wall's Nusselt number against Hortmann, Perić and Scheuerer (1990)."""
    cells = 48 if trial.quick else 96
    axes = trial.figure.subplots()
    for rayleigh, wanted in published("heated-cavity")["nusselt"].items():
        # The case's buoyancy is 1 m/s² from wall to wall.
        diffusivity = (rayleigh * 0.71) ** -0.5
        settings = [f"turbulence.viscosity={0.71 * diffusivity}", f"time.end={min(0.5 / diffusivity, 150)}"]
        simulation = finished(trial.simulation("heated-cavity", [*_square(cells), *settings]))
        mesh = simulation.mesh
        hot, cold = (wall.temperature or 0.0 for wall in simulation.case.boundaries.ends(0))
        beside_wall = values(simulation, simulation.flow.temperature.value)[:, 0, 0] - LAPSE_RATE * mesh.z.centres
        local = (hot - beside_wall) / mesh.x.centres[0] / (hot - cold)
        yield Finding.relative(f"Ra {rayleigh:.0e} Nusselt number", local @ mesh.z.widths, wanted, 0.01)
        axes.plot(mesh.z.centres, local, label=f"Ra {rayleigh:.0e}")
    axes.set(xlabel="height up the hot wall", ylabel="local Nusselt number")
    axes.legend()
