"""Time as whole ticks, so that output times and restarts are exact."""

TICKS_PER_SECOND = 10**9


def to_ticks(seconds: float) -> int:
    return round(seconds * TICKS_PER_SECOND)


def to_seconds(ticks: int) -> float:
    return ticks / TICKS_PER_SECOND


def even_step(remaining: int, longest: float) -> int:
    """The first of the fewest equal steps, none over `longest` seconds, that use up the remaining ticks."""
    if longest >= to_seconds(remaining):
        return remaining
    # The margin lets three steps of 0.333333 s fill a second.
    count = -(-remaining // max(to_ticks(longest * (1 + 1e-5)), 1))
    return remaining // count
