"""Where a fan points."""

import math

from ...case.fan import Fan


def bearing_at(fan: Fan, running: float) -> float:
    """In degrees clockwise from north, after it has run for so long."""
    sweep = fan.sweep
    if sweep is None:
        return (fan.bearing or 0.0) % 360
    turned = turning_rate(fan) * running * (1 if sweep.direction == "clockwise" else -1)
    if sweep.sector is None:
        return (sweep.start + turned) % 360
    unfolded = ((sweep.start - sweep.sector[0]) % 360 + turned) % (2 * sweep.arc)
    return (sweep.sector[0] + sweep.arc - abs(unfolded - sweep.arc)) % 360


def turning_rate(fan: Fan) -> float:
    """In degrees a second."""
    return fan.sweep.arc * (2 if fan.sweep.sector else 1) / fan.sweep.period if fan.sweep else 0.0


def direction(bearing: float, tilt: float) -> tuple[float, float, float]:
    """The unit vector east, north and up along which a fan blows."""
    bearing = math.radians(bearing)
    tilt = math.radians(tilt)
    return math.cos(tilt) * math.sin(bearing), math.cos(tilt) * math.cos(bearing), -math.sin(tilt)


def in_plane(bearing: float, tilt: float) -> tuple[tuple[float, float, float], ...]:
    """Two unit vectors across the axis: level, and then a quarter turn on, right-handed about the axis."""
    return direction(bearing + 90, 0.0), direction(bearing, tilt + 90)


def longest_turning_step(fan: Fan) -> float:
    """In which it turns by 3°."""
    return 3.0 / (turning_rate(fan) or 1e-30)
