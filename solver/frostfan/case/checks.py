"""Faults that lie between the sections of a completed case."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, compress

from .air import Tracer
from .boundaries import SIDE_NAMES
from .course import Course
from .document import Key
from .fan import Fan
from .humidity import VAPOUR
from .leaps import what_cannot_leap
from .output import Probe
from .protection import Heaters, Sprinklers
from .schema import DEVICE_SECTIONS, Case
from .site import Block
from .slips import shapes_in_degrees

MAX_OUTPUTS = 100_000
MAX_PROBE_TIMES = 10_000_000
_FASTEST_AIR = 100.0  # m/s; beyond it the flow is not incompressible

Finding = tuple[Key, str]


def faults(case: Case) -> Iterator[Finding]:
    domain = case.domain
    mesh = case.mesh
    ground = case.boundaries.ground
    output = case.output
    for axis, span in zip("xyz", (domain.x, domain.y, (0.0, domain.height)), strict=True):
        if (faces := getattr(mesh.lines, axis)) and (faces[0], faces[-1]) != span:
            yield ("mesh", "lines", axis), f"does not run from {span[0]:g} to {span[1]:g} m. Leave the domain out."
    if not mesh.lines.z and mesh.first_layer * mesh.layers > domain.height * (1 + 1e-9):
        advice = f"Use a first layer of {domain.height / mesh.layers:.3g} m or less, or fewer layers."
        yield ("mesh", "first_layer"), f"is {mesh.first_layer:g} m, so {mesh.layers} layers pass the top. {advice}"
    if not mesh.lines.z and mesh.layers < (fewest := math.ceil(math.log2(1 + domain.height / mesh.first_layer))):
        yield (
            ("mesh", "layers"),
            f"is {mesh.layers}, so each would be over twice as deep as the last. Use {fewest} or more.",
        )
    if ground.is_rough and mesh.first_layer < 4 * ground.roughness:
        advice = f"Make mesh.first_layer {4 * ground.roughness:g} m or more, or the ground smoother."
        key = ("boundaries", "ground", "roughness") if ground.given("roughness") else ("mesh", "first_layer")
        yield key, f"puts the lowest cell's centre under twice the roughness, where the log law fails. {advice}"
    if output.crop_height > domain.height:
        yield ("output", "crop_height"), f"is above the top of the domain, at {domain.height:g} m. Lower it."
    for name, limit in (("every", MAX_OUTPUTS), ("probe_every", MAX_PROBE_TIMES if output.probes else math.inf)):
        if case.time.end / getattr(output, name) > limit:
            yield ("output", name), f"gives over {limit:,} outputs. Make it {case.time.end / limit:g} s or more."
    for number, fan in enumerate(case.fans):
        yield from _fan_faults(case, fan, ("fans", number))
    for (_, one), (number, other) in combinations(enumerate(case.fans), 2):
        places = zip(one.position, other.position, case.periods, strict=True)
        apart = [math.remainder(a - b, period) if period else a - b for a, b, period in places]
        if math.hypot(*apart, one.hub_height - other.hub_height) < one.radius + other.radius:
            yield ("fans", number, "position"), f"puts its rotor within that of {one.name}. Move them apart."
    for number, probe in enumerate(output.probes):
        yield from _outside(case, ("output", "probes", number, "position"), probe.position, 0.0)
        if not 0 <= min(probe.heights) <= max(probe.heights) <= domain.height:
            yield ("output", "probes", number), f"has a height outside 0 to {domain.height:g} m. Move it inside."
    yield from _research_output_faults(case)
    yield from shapes_in_degrees(case)
    yield from _night_faults(case)
    yield from _record_faults(case)
    if case.time.leap:
        yield from ((("time", "leap"), f"cannot go with {each}. Remove it.") for each in what_cannot_leap(case))
    yield from _water_faults(case)
    named: dict[Key, Sequence[Fan | Tracer | Probe | Block | Heaters | Sprinklers]] = {
        ("fans",): case.fans,
        ("tracers",): case.tracers,
        ("blocks",): case.blocks,
        ("heaters",): case.heaters,
        ("sprinklers",): case.sprinklers,
        ("output", "probes"): output.probes,
    }
    for section, items in named.items():
        names = [item.name for item in items]
        for number, name in enumerate(names):
            if name in names[:number]:
                yield (*section, number, "name"), f"is {name}, as is an earlier one. Give each its own name."


def _research_output_faults(case: Case) -> Iterator[Finding]:
    output = case.output
    heights: dict[Key, float] = {("output", "heights", n): height for n, height in enumerate(output.heights)}
    heights |= {("output", "lines", n, "height"): line.height for n, line in enumerate(output.lines)}
    heights["output", "heat_budget"] = output.heat_budget or 0.0
    for key, height in heights.items():
        if height > case.domain.height:
            yield key, f"is above the top of the domain, at {case.domain.height:g} m. Lower it."
    names = set()
    for section in ("lines", "sections"):
        for number, transect in enumerate(getattr(output, section)):
            for end in transect.line:
                yield from _outside(case, ("output", section, number, "line"), end, 0.0)
            if transect.name in names:
                problem = f"is {transect.name}, as is an earlier line or section. Give each its own name."
                yield ("output", section, number, "name"), problem
            names.add(transect.name)
    if output.phases and not (case.fans and case.fans[0].sweep):
        yield ("output", "phases"), "divides the first fan's sweep, but that has none. Give it one, or remove this."


def _night_faults(case: Case) -> Iterator[Finding]:
    air = case.air
    height = case.domain.height
    profile = air.temperature
    if profile.profile == "table" and abs(profile.surface - profile.potential(0.0)) > 1e-5:
        yield ("air", "temperature", "surface"), "is given, but the table has its own reading at 0 m. Keep one."
    if wind := air.wind:
        if wind.profile == "log" and wind.height <= wind.roughness:
            yield ("air", "wind", "height"), f"is not above the roughness of {wind.roughness:g} m. Raise it."
            return
        if wind.profile == "geostrophic" and not air.coriolis_parameter:
            yield ("air", "wind", "profile"), "is geostrophic, which needs site.origin or air.coriolis_parameter."
        for axis, part in enumerate(wind.velocity([wind.height, height, *wind.heights])):
            for name, wall in zip(SIDE_NAMES[axis], case.boundaries.ends(axis), strict=True):
                if part.any() and wall.type not in ("open", "periodic"):
                    key = ("boundaries", name if getattr(case.boundaries, name) else "sides")
                    yield key, f"is {wall.type}, but air.wind blows through it. Make it open or periodic."
    for axis in (0, 1):
        for name, wall in zip(SIDE_NAMES[axis], case.boundaries.ends(axis), strict=True):
            if wall.heat == "upstream" and wall.type != "open":
                heat = ("boundaries", name if getattr(case.boundaries, name) else "sides", "heat")
                yield heat, f"is upstream, but no air comes through a {wall.type} side. Make it open, or remove this."
    ground = case.boundaries.ground
    if ground.is_rough and any(ground.velocity) and (case.fans or case.blocks):
        yield ("boundaries", "ground", "velocity"), "is for bare ground, with no fans or blocks. Remove it."
    if case.turbulence.inflow_eddies and not case.turbulence.resolves_eddies:
        yield ("turbulence", "inflow_eddies"), "needs a closure that resolves eddies. Set turbulence.model: stable."
    if case.boundaries.top.damping >= height:
        yield ("boundaries", "top", "damping"), f"is as deep as the domain, {height:g} m. Use a third of that."
    if case.plants and case.plants.kills_90 >= case.plants.kills_10:
        yield ("plants", "kills_90"), f"is not below kills_10, {case.plants.kills_10:g} °C. Lower it."
    if case.time.steady and (case.turbulence.model not in ("k-epsilon", "constant") or any(f.sweep for f in case.fans)):
        yield ("time", "steady"), "needs turbulence.model: k-epsilon, and a fixed bearing for every fan."
    for section in DEVICE_SECTIONS:
        for number, item in enumerate(getattr(case, section)):
            if item.thermostat and item.thermostat.position:
                yield from _outside(case, (section, number, "thermostat", "position"), item.thermostat.position, 0.0)
            if item.thermostat and item.thermostat.height > height:
                yield (section, number, "thermostat", "height"), f"is above the top, at {height:g} m. Lower it."
    for number, heaters in enumerate(case.heaters):
        for position in heaters.positions:
            yield from _outside(case, ("heaters", number), position, 0.0)
    if case.blocks or case.obstacles:
        yield from _shape_faults(case)
    for section in ("blocks", "windbreaks", "obstacles"):
        for number, top in enumerate(getattr(case, section)):
            if (top.height or 0) > height / 2:
                yield (section, number, "height"), f"is over half the domain's {height:g} m. Raise domain.height."


def _record_faults(case: Case) -> Iterator[Finding]:
    record = case.air.record
    if not record:
        return
    key = ("air", "record")
    yield from _outside(case, (*key, "position"), record.position, 0.0)
    if (top := max(*Course(case.air).heights, record.wind_height if record.is_windy else 0.0)) >= case.domain.height:
        yield key, f"is followed at {top:g} m, which is not within the domain. Raise domain.height."
    if record.is_windy and record.wind_height <= case.boundaries.ground.roughness:
        yield key, f"has its wind at {record.wind_height:g} m, within the ground's roughness. Give another height."
    if record.times[0] > -case.time.spin_up:
        yield key, f"begins at {record.times[0]:g} s, after the run and its spin-up do. Shorten time.spin_up."
    if record.times[-1] < case.time.end:
        yield ("time", "end"), f"is past the end of air.record, at {record.times[-1]:g} s. Make it earlier."
    if case.start_from:
        yield ("start_from",), "cannot go with air.record, whose night is run whole. To lengthen one, use --resume."
    if case.time.steady:
        yield ("time", "steady"), "cannot go with air.record, whose night keeps changing. Remove one of the two."
    if case.turbulence.inflow_eddies:
        yield ("turbulence", "inflow_eddies"), "are for a steady wind, and cannot go with air.record. Remove it."
    if case.air.wind and case.air.wind.profile in ("table", "geostrophic") and record.speeds:
        yield ("air", "wind"), "has speeds of its own, beside those of air.record. Remove it."
    sides = [wall for axis in (0, 1) for wall in case.boundaries.ends(axis)]
    is_endless = not case.is_protected and all(wall.type == "periodic" for wall in sides)
    if not is_endless and any(wall.heat != "upstream" for wall in sides):
        yield ("boundaries", "sides"), "must all be open, with heat: upstream, for air.record's air to come in."


def _water_faults(case: Case) -> Iterator[Finding]:
    if case.air.moisture:
        for number in (n for n, tracer in enumerate(case.tracers) if tracer.name == VAPOUR):
            yield ("tracers", number, "name"), f"is {VAPOUR}, which air.moisture takes. Give it another."
    for number, sprinklers in enumerate(case.sprinklers):
        from .outlines import Plot, polygon_of  # shapely is slow to load

        if not case.air.moisture or not case.boundaries.ground.soil:
            yield ("sprinklers", number), "needs air.moisture and the ground's energy-balance. Leave both to default."
        if not Plot.of(case).share_inside(polygon_of(sprinklers.outline, sprinklers.holes)):
            yield (
                ("sprinklers", number, "outline"),
                "encloses nothing within the domain. Check it, or widen the domain.",
            )


def _shape_faults(case: Case) -> Iterator[Finding]:
    from .outlines import Plot, is_in_a_building, polygon_of  # shapely is slow to load

    for number, block in enumerate(case.blocks):
        if not Plot.of(case).share_inside(polygon_of(block.outline, block.holes)):
            yield ("blocks", number, "outline"), "encloses nothing within the domain. Check it, or widen the domain."
    for number, heaters in enumerate(case.heaters):
        for x, y in compress(heaters.positions, is_in_a_building(case.obstacles, heaters.positions)):
            yield ("heaters", number, "positions"), f"has one at x = {x:g} m, y = {y:g} m, in a building. Move it out."


def _fan_faults(case: Case, fan: Fan, key: Key) -> Iterator[Finding]:
    reach = fan.radius * math.cos(math.radians(fan.tilt))
    rotor = f"is {fan.hub_height:g} m, so the {fan.diameter:g} m rotor would touch"
    if fan.hub_height <= reach:
        yield (*key, "hub_height"), f"{rotor} the ground. Raise it above {reach:.3g} m; 10.5 m is typical."
    if fan.hub_height + reach >= case.domain.height:
        yield (*key, "hub_height"), f"{rotor} the top. Raise domain.height to about {4 * fan.hub_height:g} m."
    yield from _outside(case, (*key, "position"), fan.position, fan.radius)
    if case.mesh.spacing > fan.diameter:
        advice = f"Use {fan.diameter / 3:.2g} m or less."
        yield ("mesh", "spacing"), f"is {case.mesh.spacing:g} m, wider than the rotor of {fan.name}. {advice}"
    if fan.smearing < case.mesh.spacing / 4:
        yield (*key, "smearing"), f"is so thin that the disk falls between cells. Use {case.mesh.spacing:g} m."
    if fan.edge is not None and fan.edge < case.mesh.spacing > fan.radius:
        yield (*key, "edge"), "is so sharp that the disk may fall between cells. Remove it, or use finer cells."
    if fan.upright and abs(fan.tilt) > 45:
        yield (*key, "upright"), f"keeps the disk vertical, which cannot blow {fan.tilt:g}° down. Remove it."
    if fan.model != "uniform" and fan.control != "thrust":
        yield (*key, "control"), f"is {fan.control}, but model {fan.model} finds its own loads. Remove one of the two."
    speed = max(fan.axial_speed, fan.ideal_jet_speed(case.air.density) / 2)
    if speed > _FASTEST_AIR:
        yield key, f"would blow at {speed:.3g} m/s. Check the units of its diameter, thrust, flow and power."


def _outside(case: Case, key: Key, position: tuple[float, ...], margin: float) -> Iterator[Finding]:
    spans = case.domain.x, case.domain.y
    for name, value, (low, high), period in zip("xy", position, spans, case.periods, strict=True):
        if period and period >= 2 * margin:
            continue  # it comes in again at the other side
        if not low + margin <= value <= high - margin:
            what = "the rotor reaches" if low <= value <= high else "which is"
            advice = f"Keep {name} within {low + margin:g} to {high - margin:g} m, or widen domain.{name}."
            yield key, f"has {name} = {value:g} m, {what} outside the domain. {advice}"
