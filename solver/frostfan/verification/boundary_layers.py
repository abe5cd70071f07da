"""Wind over the ground: the stable layer of GABLS1, and k-ε over grass, a hill and a crop."""

import tempfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from frostfan_kernels.backends import Array

from ..flow.instruments import PointSampler
from ..physics.ground import Ground
from ..simulation import Simulation
from .findings import Finding
from .published import published
from .trial import Trial, finished, steps, values

ASKERVEIN_TERRAIN = "askervein_terrain.csv"


def _stress(simulation: Simulation) -> Array:
    """Resolved plus modelled, toward x and y, on each layer's lower face."""
    flow = simulation.flow
    z = simulation.mesh.z
    u, v, w, viscosity = (values(simulation, field) for field in (*flow.velocity.faces, flow.viscosity))
    ground = next(process for process in simulation.processes if isinstance(process, Ground))
    stresses = []
    for along, axis, sliding in zip((u, v), (2, 1), flow.boundaries.ground.velocity, strict=False):
        centred = (along + np.roll(along, -1, axis)) / 2 - sliding
        resolved = -w[1:] * (centred[1:] + centred[:-1]) / 2
        modelled = (viscosity[1:] + viscosity[:-1]) / 2 * np.diff(centred, axis=0) / np.diff(z.centres)[:, None, None]
        surface = values(simulation, ground.friction) * centred[:1]
        stresses.append(np.concatenate([surface, resolved + modelled]).mean(axis=(1, 2)))
    return np.array(stresses)


def gabls1(trial: Trial) -> Iterator[Finding]:
    """Means over the ninth hour. Each tolerance is the spread of the published models, about its middle."""
    simulation = trial.simulation("gabls1")
    flow = simulation.flow
    z = simulation.mesh.z
    samples = []
    for step in islice(steps(simulation), 0, None, 10):
        if step.end >= simulation.case.output.mean_from:
            u, v, heat = (
                values(simulation, f).mean(axis=(1, 2)) for f in (*flow.velocity.faces[:2], flow.temperature.value)
            )
            flux = simulation.solver.heat.gain_rate / simulation.mesh.cell_areas.sum()
            samples.append(
                [*_stress(simulation), np.hypot(u - flow.boundaries.ground.velocity[0], v), heat, np.full(len(z), flux)]
            )
    *stresses, speed, heat, fluxes = np.mean(samples, axis=0)
    stress = np.hypot(*stresses)
    above = int(np.argmax(stress < 0.05 * stress[0]))
    depth = np.interp(-0.05 * stress[0], -stress[above - 1 : above + 1], z.faces[above - 1 : above + 1]) / 0.95
    figures = {"depth": depth, "friction velocity": np.sqrt(stress[0]), "surface heat flux": fluxes[0]}
    for name, (least, most) in published("gabls1").items():
        tolerance = abs((most - least) / (most + least))
        yield Finding.relative(name, figures[name], (least + most) / 2, tolerance)
    profiles = {"wind (m/s)": speed, "potential temperature (K)": heat + 273.15, "stress (m²/s²)": stress}
    for axes, (label, profile) in zip(trial.figure.subplots(1, 3, sharey=True), profiles.items(), strict=True):
        axes.plot(profile, z.centres)
        axes.axhspan(*published("gabls1")["depth"], color="0.9")
        axes.set(xlabel=label, ylabel="height (m); grey: published depths")
        axes.label_outer()


def _wind_at(simulation: Simulation, x: Array, y: Array, z: Array) -> Array:
    sampler = PointSampler(simulation.flow.instruments, len(x))
    sampler.place(x, y, z)
    sampled = sampler.sample()
    return np.asarray(np.sqrt(sum(sampled[name] ** 2 for name in "uvw")))


def log_profile(trial: Trial) -> Iterator[Finding]:
    """The wind after a kilometre, at every height, against what came in (Richards and Hoxey 1993)."""
    simulation = finished(trial.simulation("log-profile"))
    z = simulation.mesh.z.centres
    ours = values(simulation, simulation.flow.velocity.faces[0])[:, 0, -1]
    exact = simulation.case.air.wind_at(z)[0]
    worst = np.abs(ours / exact - 1).argmax()
    yield Finding.relative("wind at the worst height", ours[worst], exact[worst], 0.03)
    axes = trial.figure.subplots()
    axes.semilogy(ours, z, "o", ms=3, label="after 1 km")
    axes.semilogy(exact, z, "k:", label="log law")
    axes.set(xlabel="wind (m/s)", ylabel="height (m)")
    axes.legend()


def askervein(trial: Trial) -> Iterator[Finding]:
    """The speed-up 10 m above the ground, along the masts of line A."""
    assert trial.data
    table = np.loadtxt(trial.data / ASKERVEIN_TERRAIN, delimiter=",", skiprows=1)
    y = table[:, 0]
    elevation = table[::-1, 1:]
    rows, columns = elevation.shape
    header = f"ncols {columns}\nnrows {rows}\nxllcenter {y[0]}\nyllcenter {y[0]}\ncellsize {np.diff(y).mean()}"
    with tempfile.TemporaryDirectory() as folder:
        grid = Path(folder, "terrain.asc")
        np.savetxt(grid, elevation, "%.2f", header=header, comments="")
        simulation = trial.simulation("askervein", [f"site.terrain.file={grid}", "site.terrain.centre=[0, 0]"])
    masts = published("askervein")
    upwind = simulation.case.air.wind_at(10.0)
    distance = np.linspace(min(masts["distance"]), max(masts["distance"]), 200)
    distance = np.union1d(distance, masts["distance"])
    x, y = (np.interp(distance, masts["distance"], masts[axis]) for axis in "xy")
    speed_up = _wind_at(finished(simulation), x, y, np.full(len(x), 10.0)) / np.hypot(*upwind) - 1
    for place, measured in zip(masts["distance"], masts["speed_up"], strict=True):
        name = f"speed-up at {place} m" if place else "speed-up at the summit"
        yield Finding.relative(name, np.interp(place, distance, speed_up), measured, None if place else 0.15)
    axes = trial.figure.subplots()
    axes.plot(distance, speed_up, label="frostfan")
    axes.plot(masts["distance"], masts["speed_up"], "ko", label="masts")
    axes.set(xlabel="distance past the summit (m)", ylabel="speed-up at 10 m")
    axes.legend()


def corn_canopy(trial: Trial) -> Iterator[Finding]:
    """The wind among the plants, over that at their top. The error is in units of that top wind."""
    measured = published("corn-canopy")
    simulation = finished(trial.simulation("corn-canopy"))
    height = simulation.mesh.z.centres / (simulation.case.blocks[0].height or 1.0)
    wind = values(simulation, simulation.flow.velocity.faces[0])[:, 0, 0]
    wind /= np.interp(1, height, wind)
    for level, wanted in measured.items():
        ours = float(np.interp(level, height, wind))
        yield Finding(f"wind at {level:g} of the height", ours, wanted, ours - wanted, None)
    axes = trial.figure.subplots()
    axes.plot(wind, height, label="frostfan")
    axes.plot(list(measured.values()), list(measured), "ko", label="measured")
    axes.set(xlim=(0, 1.6), ylim=(0, 1.3), xlabel="wind over that at the top", ylabel="height over the crop's")
    axes.legend()
