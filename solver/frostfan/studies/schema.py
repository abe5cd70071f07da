"""The study file."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ..case.keep_out import KeepOut
from ..case.kinds import Name
from ..case.section import Section, listed, problem
from ..formats import FORMAT_VERSION
from ..reading.units import Number, PositiveNumber, Share, Size, TemperatureDifference

MAX_RUNS = 10_000
Count = Annotated[int, Field(ge=1, le=MAX_RUNS)]
Seed = Annotated[int, Field(ge=0, lt=2**32)]
Settings = dict[str, Any]
"""Case keys as for --set, with their values."""
Choices = dict[str, Annotated[list[Any], BeforeValidator(listed), Field(min_length=1)]]


def split_quantity(value: Any) -> tuple[float, str] | None:
    """The number and the unit of such as `2 min`."""
    found = re.fullmatch(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d\d?)?) *([^\d\s,.:].*)?", str(value).strip())
    return (float(found[1]), found[2] or "") if found else None


class Range(Section):
    low: float
    high: float
    unit: str

    @classmethod
    def _expand(cls, data: Any) -> Any:
        ends = [split_quantity(end) for end in data] if isinstance(data, list) else []
        match ends:
            case [(low, unit), (high, high_unit)] if low < high and unit == high_unit:
                return {"low": low, "high": high, "unit": unit}
        raise problem((), "must be [low, high], both in the same unit, such as [2 min, 8 min].")

    def setting(self, value: float) -> str:
        """Rounded to a thousandth of the range or so, which keeps a resumed study on the same values."""
        digits = 3 - int(f"{self.high - self.low:e}".partition("e")[2])
        return f"{round(value, digits):.12g} {self.unit}".strip()


class Sample(Section):
    """A Latin hypercube."""

    ranges: Annotated[dict[str, Range], Field(min_length=1)]
    count: Count = 10
    seed: Seed = 0


class Optimise(Section):
    ranges: dict[str, Range] = {}
    choices: Choices = {}
    count: Count = 20
    together: Count = 4  # settings chosen before any of their results is known
    seed: Seed = 0

    @model_validator(mode="after")
    def _varies_something(self) -> Self:
        if not (self.ranges or self.choices):
            raise problem((), "varies nothing. Give ranges, such as {fans.0.tilt: [0, 15]}, or choices.")
        return self


class Place(Section):
    fans: Annotated[int, Field(ge=1, le=50)] | None = None
    coverage: Share | None = None
    most_fans: Annotated[int, Field(ge=1, le=50)] = 10
    keep_out: tuple[KeepOut, ...] = ()
    least_distance: Size = 30.0
    confirm: Annotated[int, Field(ge=1, le=20)] = 2
    seed: Seed = 0

    @model_validator(mode="after")
    def _has_one_aim(self) -> Self:
        if bool(self.fans) == bool(self.coverage):
            raise problem((), "needs fans, a count; or coverage, a share of the field. Give one of the two.")
        return self


class Night(Section):
    name: Name
    weight: PositiveNumber = 1.0
    case: str | None = None
    set: Settings = {}


class Limit(Section):
    min: Number | None = None
    max: Number | None = None

    def allows(self, value: float) -> bool:
        return (self.min is None or value >= self.min) and (self.max is None or value <= self.max)


class Study(Section):
    format_version: int = FORMAT_VERSION
    name: Name = "study"
    case: str
    set: Settings = {}
    sweep: Choices = {}
    runs: tuple[Settings, ...] = ()
    sample: Sample | None = None
    optimise: Optimise | None = None
    place: Place | None = None
    nights: Annotated[tuple[Night, ...], Field(min_length=1, max_length=100)] = (Night(name="night"),)
    objective: Literal["warmed-area", "protected-area", "coldest", "hectares-per-kilowatt"] = "warmed-area"
    threshold: Annotated[TemperatureDifference, Field(gt=0)] = 0.5
    block: str | None = None
    limits: dict[str, Limit] = {}
    repeats: Annotated[int, Field(ge=0, le=20)] = 0
    alike: bool = True  # in mesh and in time

    @classmethod
    def _expand(cls, data: Any) -> Any:
        return {re.sub("^optimize$", "optimise", key): value for key, value in data.items()}

    @model_validator(mode="after")
    def _has_one_method(self) -> Self:
        methods = [key for key in ("sweep", "runs", "sample", "optimise", "place") if getattr(self, key)]
        if len(methods) != 1:
            raise problem(tuple(methods[1:2]), "must go with exactly one of sweep, runs, sample, optimise and place.")
        if len({night.name for night in self.nights}) < len(self.nights):
            raise problem(("nights",), "has one name twice. Give each night its own.")
        if self.place and self.place.coverage and not self.objective.endswith("area"):
            raise problem(("objective",), "must be warmed-area or protected-area, for a coverage.")
        return self
