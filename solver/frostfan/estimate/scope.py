"""What a case may hold for the estimate to speak of it. The table's runs have nothing else."""

from collections.abc import Iterator

from ..case.document import Key
from ..case.lasting import SETTLING
from ..case.schema import Case

_FASTEST_COOLING = 1.5 / 3600  # K/s; over one run's twenty minutes, that hardly moves the ground
_LATEST = 1800.0  # s
_LEAST_MARGIN = 150.0  # m from a fan to a closed side


def unknowns(case: Case) -> Iterator[tuple[Key, str]]:
    """Each key that the table knows nothing of, with the rest of a sentence about it."""
    if not case.fans:
        yield ("fans",), "is empty"
    for section in ("heaters", "sprinklers", "windbreaks", "obstacles", "sources", "start_from"):
        if getattr(case, section):
            yield (section,), "is not in the estimate's table"
    yield from _of_the_fans(case)
    yield from _of_the_night(case)
    if case.turbulence.model != "stable":
        yield ("turbulence", "model"), f"is {case.turbulence.model}, and the table's is stable"
    if not SETTLING / 2 <= case.output.mean_from < case.time.end <= _LATEST:
        span = (
            f"leaves {max(case.time.end - case.output.mean_from, 0):g} s for the means, ending at {case.time.end:g} s"
        )
        key = ("time", "end") if case.was_typed(("time", "end")) else ("output", "mean_from")
        yield key, f"{span}, and the table's are of the second ten minutes"


def _of_the_fans(case: Case) -> Iterator[tuple[Key, str]]:
    for number, fan in enumerate(case.fans):
        key = ("fans", number)
        if not fan.sweep or fan.sweep.sector:
            yield key, "does not sweep in whole turns"
        if fan.start or fan.stop or fan.thermostat:
            yield key, "is switched on or off during the run"
        if fan.plugin or fan.control != "thrust" or not fan.turbulence:
            yield key, "has a plugin, a controller or no turbulence, unlike the table's rotor"
        for axis, (low, high) in enumerate((case.domain.x, case.domain.y)):
            is_closed = any(wall.type != "open" for wall in case.boundaries.ends(axis))
            if is_closed and min(fan.position[axis] - low, high - fan.position[axis]) < _LEAST_MARGIN:
                yield ("boundaries", "sides"), f"are not open, and lie within {_LEAST_MARGIN:g} m of a fan"
                return


def _of_the_night(case: Case) -> Iterator[tuple[Key, str]]:
    ground = case.boundaries.ground
    if case.air.record:
        yield ("air", "record"), "is a whole night, and the table is of one hour"
        return
    if case.air.moisture:
        yield ("air", "moisture"), "is not in the estimate's table"
    if case.time.spin_up > SETTLING / 2:
        yield ("time", "spin_up"), "lets the night change before the fans start"
    if case.site.terrain and case.air.temperature.follows == "level":
        yield ("air", "temperature", "follows"), "is level, and the table's air follows the ground"
    is_steady = ground.heat == "fixed" or (
        ground.heat == "cooling" and abs(ground.cooling_rate or 0) <= _FASTEST_COOLING
    )
    if not is_steady or ground.temperature is not None or not ground.is_rough or ground.roughness_map:
        yield ("boundaries", "ground"), "is not evenly rough, and within 1.5 K an hour of its starting temperature"
