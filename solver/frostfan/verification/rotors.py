"""Rotors in still air: a disk against momentum theory, its jet, and blade elements against a measured rotor."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..devices.fans.machine import WindMachine
from ..simulation import Simulation
from .findings import Finding
from .published import published
from .trial import Trial, lines, steps, values

_HUB = 16.0  # m, as in the case files, whose walls are this far from the axis


def _graded(spacing: float, core: float, reach: float, growth: float) -> Array:
    """Distances from 0: even steps over the core, then growing ones out to the reach."""
    faces = list(np.arange(0, core + spacing / 2, spacing))
    while faces[-1] < reach:
        faces.append(faces[-1] + growth * (faces[-1] - faces[-2]))
    grown = np.array(faces)
    is_outer = grown > core + spacing / 2
    squeezed = core + (grown - core) * (reach - core) / (grown[-1] - core)
    return np.where(is_outer, squeezed, grown).round(9)


def _around_the_disk(diameter: float, cells: int, long: bool = False) -> list[str]:
    """Even cells near the disk only. A long mesh stays fine enough for the jet out to 25 diameters."""
    spacing = diameter / cells
    across = _graded(spacing, 0.75 * diameter, _HUB, 1.1 if long else 1.2)
    across = np.concatenate([-across[:0:-1], across])
    behind = _graded(spacing, diameter / 2, _HUB, 1.2)
    ahead = _graded(spacing, 1.5 * diameter, 64, 1.025 if long else 1.15)
    return [lines("x", np.concatenate([-behind[:0:-1], ahead])), lines("y", across), lines("z", across + _HUB)]


class _Means:
    """Time means over the case's `output.mean_from`, of a simulation that it runs."""

    def __init__(self, simulation: Simulation, fields: bool = True) -> None:
        flow = simulation.flow
        case = simulation.case
        sums = dict[str, Any]()
        self.mesh = simulation.mesh
        self.fan = case.fans[0]
        self.density = case.air.density
        for step in (step for step in steps(simulation) if step.start >= case.output.mean_from):
            now = {
                name: simulation.processes.of_kind(WindMachine)[0].figures(step.end)[name]
                for name in ("flow_rate", "rotor_flow", "thrust", "torque")
            }
            if fields:
                u = values(simulation, flow.velocity.faces[0])
                u = (u + np.roll(u, -1, axis=2)) / 2  # the wall's 0 serves for the far wall too
                now |= {
                    "u": u,
                    "pressure": (pressure := values(simulation, flow.pressure.value)),
                    "flux": u**2 + pressure,
                }
            sums = {name: sums.get(name, 0) + step.duration * value for name, value in (now | {"time": 1}).items()}
        self.of = {name: value / sums["time"] for name, value in sums.items()}
        self.radii = np.hypot(self.mesh.y.centres, self.mesh.z.centres[:, None] - _HUB)
        self.areas = np.outer(self.mesh.z.widths, self.mesh.y.widths)

    def on_axis(self) -> Array:
        return np.asarray(self.of["u"][np.isclose(self.radii, self.radii.min())].mean(axis=0))

    def momentum_flux(self, x: float, radius: float) -> float:
        """Through a circle across the jet, with the pressure measured from the still air far behind the disk."""
        flux = self.of["flux"][..., np.searchsorted(self.mesh.x.centres, x)] - self.of["pressure"][..., 0].mean()
        return self.density * float(np.sum((flux * self.areas)[self.radii < radius]))

    def half_speed_radius(self, plane: int) -> float:
        """Of the circle as large as the area where the speed is over half that on the axis."""
        speeds = self.of["u"][..., plane].ravel()
        order = np.argsort(-speeds)
        areas = self.areas.ravel()[order]
        half_speed = self.on_axis()[plane] / 2
        area = np.interp(-half_speed, -speeds[order], areas.cumsum() - areas / 2)
        return float(np.sqrt(area / np.pi))


def disk(trial: Trial) -> Iterator[Finding]:
    """Momentum theory: the speed through the disk is √(T / 2ρA), and in the wake twice that."""
    axes = trial.figure.subplots()
    for cells in (4, 8, 16):
        means = _Means(trial.simulation("disk", _around_the_disk(1.0, cells)))
        fan = means.fan
        tolerance = 0.05 if cells == 16 else None
        wake = fan.ideal_jet_speed(means.density)
        flow = fan.area * wake / 2
        yield Finding.relative(f"flow at {cells} cells", means.of["rotor_flow"], flow, 0.05)
        yield Finding.relative(f"smeared disk's flow at {cells} cells", means.of["flow_rate"], flow, None)
        yield Finding.relative(f"wake speed at {cells} cells", means.on_axis().max(), wake, tolerance)
        yield Finding.relative(f"momentum flux at {cells} cells", means.momentum_flux(2, 2), fan.thrust, 0.03)
        axes.plot(means.mesh.x.centres, means.on_axis() / wake, label=f"{cells} cells a diameter")
    axes.axhline(1, color="k", linestyle=":", label="momentum theory's wake")
    axes.set(xlim=(-2, 5), xlabel="diameters along the axis", ylabel="speed over the ideal wake's")
    axes.legend()


def jet(trial: Trial) -> Iterator[Finding]:
    """The far field at 8 cells a diameter under each kind of closure, beside Hussein, Capp and George (1994).

    Their nozzle is taken as the contracted wake, which has the same flow and momentum flux. Both fidelities
    are `stable` in still air. The quick form takes 4 cells, and k-ε alone, whose mean needs little time.
    """
    measured = published("jet")
    decay, spread = trial.figure.subplots(1, 2)
    mesh = _around_the_disk(1.0, 4 if trial.quick else 8, long=True)
    for closure in ("k-epsilon",) if trial.quick else ("stable", "k-epsilon"):
        means = _Means(trial.simulation("jet", [f"turbulence.model={closure}", *mesh]))
        centres = means.mesh.x.centres
        nozzle = means.fan.diameter / np.sqrt(2)
        planes = np.flatnonzero((centres > 1) & (centres < 25))
        x = centres[planes] / nozzle
        far = centres[planes] > 12
        slowing = means.fan.ideal_jet_speed(means.density) / means.on_axis()[planes]
        width = np.array([means.half_speed_radius(int(n)) for n in planes]) / nozzle
        slopes = [np.polyfit(x[far], curve[far], 1)[0] for curve in (slowing, width)]
        yield Finding.relative(f"decay constant, {closure}", 1 / slopes[0], measured["decay"], 0.15)
        yield Finding.relative(f"spreading rate, {closure}", slopes[1], measured["spread"], 0.15)
        flux = means.momentum_flux(10, 5)
        yield Finding.relative(f"momentum flux at 10 diameters, {closure}", flux, means.fan.thrust, 0.03)
        yield from _beside_propellers(means, closure)
        decay.plot(x, slowing, label=closure)
        spread.plot(x, width, label=closure)
    for axes, slope in ((decay, 1 / measured["decay"]), (spread, measured["spread"])):
        axes.plot(x[far], slope * x[far], "k:", label="measured slope")
    decay.set(xlabel="distance (nozzles)", ylabel="wake speed over that on the axis")
    spread.set(xlabel="distance (nozzles)", ylabel="half-speed radius (nozzles)")
    spread.legend()


def _beside_propellers(means: _Means, closure: str) -> Iterator[Finding]:
    """Six and a half diameters out, which is 40 m for a frost fan."""
    quoted = published("propeller")
    plane = int(np.searchsorted(means.mesh.x.centres, 6.5))
    distance = means.mesh.x.centres[plane]
    speed = means.on_axis()[plane] * distance / np.sqrt(means.fan.thrust / means.density)
    yield Finding.relative(f"speed beside a propeller's, {closure}", speed, quoted["speed"], None)
    width = means.half_speed_radius(plane) / distance
    yield Finding.relative(f"width beside a propeller's, {closure}", width, quoted["width"], None)


def hovering_rotor(trial: Trial) -> Iterator[Finding]:
    """Blade elements coupled to the flow, at 8 cells a diameter, against Knight and Hefner (1937)."""
    rotors = published("hovering-rotor")
    if trial.quick:
        rotors = {2: {8: rotors[2][8]}, 4: {12: rotors[4][12]}}
    axes = trial.figure.subplots()
    for count, measured in rotors.items():
        ours = []
        for pitch, (measured_thrust, measured_torque) in measured.items():
            thrust, torque = _hover_coefficients(trial, count, pitch)
            name = f"{count} blades at {pitch}°"
            yield Finding.relative(f"thrust coefficient, {name}", thrust, measured_thrust, 0.10)
            yield Finding.relative(f"torque coefficient, {name}", torque, measured_torque, 0.15)
            ours.append((thrust, torque))
        thrusts, torques = np.transpose(ours)
        (line,) = axes.plot(torques, thrusts, "x-", label=f"{count} blades")
        thrusts, torques = np.transpose(list(measured.values()))
        axes.plot(torques, thrusts, "o", color=line.get_color(), ms=4)
    axes.set(xlabel="torque coefficient", ylabel="thrust coefficient")
    axes.legend(title="dots: measured")


def _hover_coefficients(trial: Trial, blade_count: int, pitch: float) -> tuple[float, float]:
    """Of thrust and of torque, on the tip speed."""
    settings = [f"fans.0.blades.count={blade_count}", f"fans.0.blades.pitch={pitch}", *_around_the_disk(1.524, 8)]
    means = _Means(trial.simulation("hovering-rotor", settings), fields=False)
    fan = means.fan
    tip_speed = fan.rpm * np.pi / 30 * fan.radius
    force = means.density * fan.area * tip_speed**2
    return means.of["thrust"] / force, means.of["torque"] / force / fan.radius
