"""Choices that will run, but may not give the answer that was meant."""

import math
from collections.abc import Iterator

from .checks import Finding
from .document import Key
from .protection import STRONGEST_WIND
from .record_defaults import assumed_inversion_in_words
from .schema import Case
from .stated import is_stated

_ROUNDING = 1.001


def doubts(case: Case) -> Iterator[Finding]:
    if case.output.mean_from >= case.time.end and is_stated(case.stated, ("output", "mean_from")):
        yield ("output", "mean_from"), "is not before time.end, so the time means will be of the whole run."
    yield from _cut_blocks(case)
    yield from _of_the_record(case)
    is_steady = not case.air.record
    if is_steady and (dew_point := case.air.dew_point) is not None and dew_point > case.air.screen_temperature + 0.5:
        yield ("air", "dew_point"), "is above the air's temperature at 2 m, which means fog. Fog is not simulated."
    if is_steady and case.fans and (speed := math.hypot(*case.air.wind_at(2.0))) > STRONGEST_WIND:
        yield ("air", "wind"), f"is {speed:.2g} m/s at 2 m. Wind machines are not run in more than 2.5 m/s."
    for number, fan in enumerate(case.fans):
        key: Key = ("fans", number)
        if case.mesh.spacing > fan.diameter / (1.9 if case.mesh.preset == "draft" else 2.5):
            cells = fan.diameter / case.mesh.spacing
            yield ("mesh", "spacing"), f"gives {fan.name} only {cells:.1f} cells across its rotor. Use 3 or more."
        spans = zip(fan.position, (case.domain.x, case.domain.y), case.periods, strict=True)
        walls = [abs(x - end) for x, ends, period in spans for end in ends if not period]
        if min(walls, default=math.inf) < 10 * fan.diameter:
            yield (*key, "position"), f"is {min(walls):g} m from the domain's edge, which will cut the jet short."
        if fan.start >= case.time.end:
            yield (*key, "start"), "is not before time.end, so this fan never runs."
        elif fan.sweep and case.time.end - fan.start < fan.sweep.period:
            yield ("time", "end"), f"comes before {fan.name} has made one sweep of {fan.sweep.period:g} s."
        ideal_power = fan.thrust * fan.ideal_jet_speed(case.air.density) / 2
        if (needed := fan.ideal_power(case.air.density)) > _ROUNDING * fan.power:
            advice = "No rotor does that. Check the sheet: its flow must be that through the disk, and not the jet's."
            shortfall = f"its thrust and flow need {needed / 1e3:.3g} kW in the air, more than the shaft gives"
            yield (*key, "power"), f"is {fan.power / 1e3:.4g} kW, but {shortfall}. {advice}"
        elif not 0.5 < fan.power * fan.figure_of_merit / ideal_power < 2:
            expected = ideal_power / fan.figure_of_merit / 1e3
            yield (*key, "power"), f"is {fan.power / 1e3:.4g} kW, but this thrust takes about {expected:.3g} kW."
        elif fan.axial_speed < 2:
            yield key, f"blows at only {fan.axial_speed:.2g} m/s. Bare numbers are N, m³/s and W, not kN or kW."
        crop, hub = case.air.temperature.potential([case.output.crop_height, fan.hub_height])
        if hub <= crop and not case.boundaries.ground.evolves and fan.tilt > -45:
            yield ("air", "temperature"), f"is no warmer at the hub of {fan.name} than at the crop: no inversion."


def _of_the_record(case: Case) -> Iterator[Finding]:
    if not (record := case.air.record):
        return
    if assumed := assumed_inversion_in_words(case):
        yield ("air", "record"), assumed
    for block in (block for block in case.blocks if block.height and not record.given("position")):
        from .outlines import polygon_of  # shapely is slow to load

        if polygon_of(block.outline, block.holes).intersects(polygon_of([(0, 0), (0, 0.01), (0.01, 0)], ())):
            yield (
                ("air", "record"),
                f"is taken as measured at x = y = 0, among the trees of {block.name}. Give its position.",
            )


def _cut_blocks(case: Case) -> Iterator[Finding]:
    for number, block in enumerate(case.blocks):
        from .outlines import Plot, polygon_of  # shapely is slow to load

        if (share := Plot.of(case).share_inside(polygon_of(block.outline, block.holes))) < 0.995:
            problem = f"has {1 - share:.0%} of its area outside the domain, and its figures leave that out."
            yield ("blocks", number), f"{problem} Widen the domain, or leave it to its default."
