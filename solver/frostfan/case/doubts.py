"""Choices that will run, but may not give the answer that was meant."""

import math
from collections.abc import Iterator

from .checks import Finding
from .document import Key
from .schema import Case


def doubts(case: Case) -> Iterator[Finding]:
    if case.output.mean_from >= case.time.end:
        yield ("output", "mean_from"), "is not before time.end, so the time means will be empty."
    if (dew_point := case.air.dew_point) is not None and dew_point > case.air.screen_temperature + 0.5:
        yield ("air", "dew_point"), "is above the air's temperature at 2 m, which means fog. Fog is not simulated."
    if case.fans and (speed := math.hypot(*case.air.wind_at(2.0))) > 2.5:
        yield ("air", "wind"), f"is {speed:.2g} m/s at 2 m. Wind machines are not run in more than 2.5 m/s."
    for number, fan in enumerate(case.fans):
        key: Key = ("fans", number)
        if case.mesh.spacing > fan.diameter / (1.9 if case.mesh.preset == "draft" else 2.5):
            cells = fan.diameter / case.mesh.spacing
            yield ("mesh", "spacing"), f"gives {fan.name} only {cells:.1f} cells across its rotor. Use 3 or more."
        walls = [
            abs(x - end) for x, ends in zip(fan.position, (case.domain.x, case.domain.y), strict=True) for end in ends
        ]
        if min(walls) < 10 * fan.diameter:
            yield (*key, "position"), f"is {min(walls):g} m from the domain's edge, which will turn the jet back."
        if fan.start >= case.time.end:
            yield (*key, "start"), "is not before time.end, so this fan never runs."
        elif fan.sweep and case.time.end - fan.start < fan.sweep.period:
            yield ("time", "end"), f"comes before {fan.name} has made one sweep of {fan.sweep.period:g} s."
        ideal_power = fan.thrust * fan.ideal_jet_speed(case.air.density) / 2
        if not 0.5 < fan.power * fan.figure_of_merit / ideal_power < 2:
            expected = ideal_power / fan.figure_of_merit / 1e3
            yield (*key, "power"), f"is {fan.power / 1e3:.4g} kW, but this thrust takes about {expected:.3g} kW."
        elif fan.axial_speed < 2:
            yield key, f"blows at only {fan.axial_speed:.2g} m/s. Bare numbers are N, m³/s and W, not kN or kW."
        crop, hub = case.air.temperature.potential([case.output.crop_height, fan.hub_height])
        if hub <= crop and not case.boundaries.ground.evolves and fan.tilt > -45:
            yield ("air", "temperature"), f"is no warmer at the hub of {fan.name} than at the crop: no inversion."
