"""The `output` section."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from ..reading.units import Duration, Height, Length, Number, Size, TemperatureDifference, Time
from .kinds import Name, Point
from .section import DERIVED, Section, problem

MAX_TRANSECT_POINTS = 2000


class Probe(Section):
    """A point, or with several heights a mast."""

    name: Name
    position: Annotated[tuple[Length, ...], Field(min_length=2, max_length=3)]
    heights: tuple[Height, ...] = ()

    @model_validator(mode="after")
    def _height_is_given_once(self) -> Self:
        if len(self.position) == 3 and self.heights:
            raise problem(("heights",), "is given beside a position with a height. Make the position [x, y].")
        return self


class Transect(Section):
    """A vertical section, through every layer."""

    name: str
    line: tuple[Point, Point]
    points: Annotated[int, Field(ge=2, le=MAX_TRANSECT_POINTS)] = 0

    @model_validator(mode="after")
    def _can_be_sampled_and_stored(self) -> Self:
        if not (self.name.isascii() and self.name.isalnum() and len(self.name) <= 40):
            raise problem(("name",), f"is {self.name}, but is part of variables' names. Use letters and digits only.")
        if not self.length:
            raise problem(("line",), "ends where it starts. Give two places.")
        return self

    @property
    def length(self) -> float:
        return math.dist(*self.line)


class Line(Transect):
    height: Height = DERIVED


class Plugin(Section):
    """A source or a diagnostic that a plugin has registered."""

    plugin: Name
    settings: dict[str, Number] = {}


class Output(Section):
    every: Duration = 30.0
    crop_height: Height = DERIVED
    thresholds: tuple[TemperatureDifference, ...] = (0.5, 1.0)
    probes: Annotated[tuple[Probe, ...], Field(max_length=1000)] = ()
    probe_every: Duration = 1.0
    mean_from: Time = DERIVED
    mean_period: Time = DERIVED  # time means span a whole number of these; 0 for any length
    window: Time = DERIVED  # warming is a difference of means over this long; 0 for none
    heights: Annotated[tuple[Height, ...], Field(max_length=50)] = ()
    lines: Annotated[tuple[Line, ...], Field(max_length=100)] = ()
    sections: Annotated[tuple[Transect, ...], Field(max_length=10)] = ()
    volumes: bool = False
    statistics: bool = False
    phases: Annotated[int, Field(ge=0, le=72)] = 0
    heat_budget: Size | None = None
    diagnostics: Annotated[tuple[Plugin, ...], Field(max_length=20)] = ()
    checkpoint_every: Duration = 600.0  # of wall time
