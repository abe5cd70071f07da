"""Kinds of value that several sections share: names, spans, points and shapes."""

from typing import Annotated

from pydantic import AfterValidator, Field

from ..reading.units import Length

MAX_CORNERS = 20_000


def _rising(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] >= span[1]:
        raise ValueError(f"runs from {span[0]:g} to {span[1]:g}. Give the lower end first, then the higher.")
    return span


Rising = AfterValidator(_rising)
Span = Annotated[tuple[Length, Length], Rising]
Name = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f\x7f]*$")]
Point = tuple[Length, Length]
Outline = Annotated[tuple[Point, ...], Field(min_length=3, max_length=MAX_CORNERS)]
Polyline = Annotated[tuple[Point, ...], Field(min_length=2, max_length=MAX_CORNERS)]
