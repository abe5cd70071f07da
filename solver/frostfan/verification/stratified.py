"""Flows that buoyancy drives: a standing internal wave, and the lock exchange."""

from collections.abc import Iterator

import numpy as np

from .findings import Finding
from .published import published
from .trial import Trial, steps, values


def internal_wave(trial: Trial) -> Iterator[Finding]:
    """The gravest mode of a box has the frequency N k / √(k² + m²)."""
    simulation = trial.simulation("internal-wave")
    flow = simulation.flow
    mesh = simulation.mesh
    air = simulation.case.air
    k = np.pi / mesh.x.length
    m = np.pi / mesh.z.length
    gradient = air.temperature.gradient
    amplitude = 0.01
    flow.temperature.set(lambda x, y, z: gradient * z + amplitude * np.cos(k * x) * np.sin(m * z))
    layer = len(mesh.z) // 2
    history = []
    for step in steps(simulation):
        history.append((step.end, values(simulation, flow.temperature.value)[layer, 0, 0]))
    time, temperature = np.transpose(history)
    swing = (temperature - gradient * mesh.z.centres[layer]) / (amplitude * np.sin(m * mesh.z.centres[layer]))
    exact = float(np.sqrt(air.buoyancy_per_kelvin * gradient) * k / np.hypot(k, m))
    crossings = np.flatnonzero(np.diff(np.sign(swing)))
    moments = time[crossings] - swing[crossings] * np.diff(time)[crossings] / np.diff(swing)[crossings]
    frequency = np.pi / np.diff(moments).mean() if len(moments) > 1 else 0.0
    yield Finding.relative("frequency", frequency, exact, 0.01)
    axes = trial.figure.subplots()
    axes.plot(time, swing, label="frostfan")
    axes.plot(time, np.cos(exact * time), "k:", label="exact")
    axes.set(xlabel="time (s)", ylabel="temperature swing over its start")
    axes.legend(loc="lower right")


def lock_exchange(trial: Trial) -> Iterator[Finding]:
    """Front speeds over √(g′H) at Grashof number 1.25e6, against Härtel, Meiburg and Necker (2000)."""
    finer = [] if trial.quick else ["mesh.spacing=0.0005", "mesh.first_layer=0.0005", "mesh.layers=200"]
    simulation = trial.simulation("lock-exchange", finer)
    flow = simulation.flow
    mesh = simulation.mesh
    flow.temperature.set(lambda x, y, z: np.where(x < 0, -0.5, 0.5))
    height = mesh.z.length
    history = []
    for step in steps(simulation):
        temperature = values(simulation, flow.temperature.value)[:, 0]
        cold, warm = (mesh.x.centres[(sign * temperature > 0).any(axis=0)] for sign in (-1, 1))
        history.append((step.end, cold.max() / height, -warm.min() / height))
    time, *fronts = np.transpose(history)
    scale = np.sqrt(simulation.case.air.buoyancy_per_kelvin / height)
    for (wall, wanted), front, start in zip(published("lock-exchange").items(), fronts, (2.0, 2.5), strict=True):
        timed = (start <= front) & (front <= 3.0)
        speed = np.polyfit(time[timed], front[timed], 1)[0] if timed.sum() > 1 else 0.0
        yield Finding.relative(f"front speed on the {wall} wall", speed / scale, wanted, 0.04)
    trial.figure.set_figheight(1.7)
    axes = trial.figure.subplots()
    axes.pcolormesh(mesh.x.faces, mesh.z.faces, temperature, cmap="RdBu_r")
    axes.set(aspect="equal", xlabel="x (m)", ylabel="z (m)", title=f"Temperature after {time[-1]:g} s")
