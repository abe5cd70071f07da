"""Stratified air over sloping ground: Prandtl's slope flow, and a hill under air that must stay at rest."""

from collections.abc import Iterator

import numpy as np

from .findings import Finding
from .trial import Trial, steps, values

_FASTEST_AT_REST = 0.01  # m/s


def slope_flow(trial: Trial) -> Iterator[Finding]:
    """Prandtl (1942), at the middle of the slope. It starts from rest, so it is averaged over its last swing."""
    simulation = trial.simulation("slope-flow")
    case = simulation.case
    flow = simulation.flow
    z = simulation.mesh.z.centres
    assert case.site.terrain and case.turbulence.viscosity and case.boundaries.ground.temperature
    angle = np.arctan(case.site.terrain.slope)
    cooling = -case.boundaries.ground.temperature
    frequency = np.sqrt(case.air.buoyancy_per_kelvin * case.air.temperature.gradient)
    swing = 2 * np.pi / (frequency * np.sin(angle))
    middle = len(simulation.mesh.x) // 2
    start = values(simulation, flow.temperature.value)[:, 0, middle]
    sums = np.zeros((2, len(z)))
    for step in steps(simulation):
        if (counted := min(step.duration, step.end - case.time.end + swing)) > 0:
            u, temperature = (
                values(simulation, f)[:, 0, middle] for f in (flow.velocity.faces[0], flow.temperature.value)
            )
            sums += counted / swing * np.array([u / np.cos(angle), temperature - start])
    phase = z * np.cos(angle) / np.sqrt(case.turbulence.viscosity * swing / np.pi)
    speed = cooling * case.air.buoyancy_per_kelvin / frequency
    exact = np.exp(-phase) * np.array([speed * np.sin(phase), -cooling * np.cos(phase)])
    yield Finding.relative("speed of the jet", sums[0].max(), exact[0].max(), 0.03)
    labels = "speed down the slope (m/s)", "temperature change (K)"
    for axes, label, ours, theirs in zip(trial.figure.subplots(1, 2), labels, sums, exact, strict=True):
        worst = np.abs(ours - theirs).argmax()
        error = float((ours - theirs)[worst] / np.abs(theirs).max())
        yield Finding(f"worst {label.split()[0]}, over the peak", ours[worst], theirs[worst], error, 0.03)
        axes.plot(ours, z, label="frostfan")
        axes.plot(theirs, z, "k:", label="exact")
        axes.set(xlabel=label, ylabel="height (m)", ylim=(0, 30))
    axes.legend()


def resting_hill(trial: Trial) -> Iterator[Finding]:
    """The air has twice the gradient of the background that the solver subtracts. The error is over 1 cm/s."""
    simulation = trial.simulation("resting-hill", ["time.end=15 min"] if trial.quick else [])
    flow = simulation.flow
    gradient = 2 * simulation.case.air.temperature.gradient
    flow.temperature.set(lambda x, y, z: gradient * (z + flow.ambient.elevation))
    time, speed = np.transpose(
        [
            (step.end, max(np.abs(values(simulation, u)).max() for u in flow.velocity.faces))
            for step in steps(simulation)
        ]
    )
    yield Finding("fastest air", speed.max(), 0.0, speed.max() / _FASTEST_AT_REST, 1.0)
    axes = trial.figure.subplots()
    axes.plot(time / 60, speed * 1e3)
    axes.set(xlabel="time (min)", ylabel="fastest air (mm/s)")
