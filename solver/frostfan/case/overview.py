"""A case in a few lines, for a prompt or a notebook."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from .air import LAPSE_RATE
from .wind import direction_of

if TYPE_CHECKING:
    from .air import Air
    from .fan import Fan
    from .schema import Case

_MOST_FANS = 5
_USUAL_HEIGHTS = 1.5, 10.0  # m; growers measure an inversion between these
_COUNTED = ("heaters", "sprinklers", "blocks", "windbreaks", "obstacles", "tracers", "sources")


def overview(case: Case) -> str:
    lines = [f"  {label:<12}{text}" for label, text in _rows(case)]
    return "\n".join([f"Case {case.name!r}", *lines])


def _rows(case: Case) -> Iterator[tuple[str, str]]:
    yield "domain", _domain(case)
    yield "mesh", _mesh(case)
    yield "air", f"{_temperatures(case.air, case.domain.height)}; {_wind(case.air)}"
    if record := case.air.record:
        yield "record", f"followed at {', '.join(f'{height:g}' for height in record.heights)} m"
    yield "ground", f"{case.boundaries.ground.type}, heat {case.boundaries.ground.heat}"
    yield "turbulence", case.turbulence.model
    if not case.fans:
        yield "fans", "none"
    for number, fan in enumerate(case.fans[:_MOST_FANS]):
        yield f"fans.{number}", _fan(fan)
    if len(case.fans) > _MOST_FANS:
        yield "", f"and {len(case.fans) - _MOST_FANS} more"
    for section in _COUNTED:
        if items := getattr(case, section):
            yield section, str(len(items))
    if case.plants:
        yield "plants", f"10% die at {case.plants.kills_10:g} °C, and 90% at {case.plants.kills_90:g} °C"
    yield "time", f"{case.time.end:g} s, with output every {case.output.every:g} s"


def _domain(case: Case) -> str:
    west, east = case.domain.x
    south, north = case.domain.y
    size = f"{east - west:g} × {north - south:g} m, {case.domain.height:g} m high"
    return f"{size}, over terrain" if case.site.terrain else size


def _mesh(case: Case) -> str:
    mesh = case.mesh
    across = f"{mesh.spacing:g} m cells"
    if mesh.lines.x or mesh.lines.y:
        across = "given lines"
    elif mesh.core:
        across += f" in a core of {mesh.core:g} m"
    if mesh.lines.z:
        return f"{across}, {len(mesh.lines.z) - 1} given layers"
    return f"{across}, {mesh.layers} layers from {mesh.first_layer:g} m"


def _temperatures(air: Air, domain_height: float) -> str:
    """As a thermometer reads them."""
    heights = _USUAL_HEIGHTS if domain_height >= max(_USUAL_HEIGHTS) else (0.0, domain_height)
    readings = {height: float(air.temperature.potential(height)) - LAPSE_RATE * height for height in heights}
    return ", ".join(f"{reading:.1f} °C at {height:g} m" for height, reading in readings.items())


def _wind(air: Air) -> str:
    if not air.wind:
        return "calm"
    east, north = air.wind.velocity(air.wind.height)
    speed = abs(complex(east, north))
    return f"wind {speed:.3g} m/s from {direction_of(east, north):.0f}° at {air.wind.height:g} m"


def _fan(fan: Fan) -> str:
    x, y = fan.position
    aim = f"sweep of {fan.sweep.period:g} s" if fan.sweep else f"bearing {fan.bearing:g}°"
    rotor = f"{fan.diameter:g} m rotor, {fan.thrust / 1e3:.3g} kN"
    return f"{fan.name} at ({x:g}, {y:g}): {rotor}, hub at {fan.hub_height:g} m, tilt {fan.tilt:g}°, {aim}"
