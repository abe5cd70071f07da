"""Ground on which no fan may stand."""

from typing import Any, Self

from pydantic import model_validator

from ..reading.units import Height
from .kinds import Outline, Point
from .section import Section, problem


class KeepOut(Section):
    outline: Outline | None = None
    holes: tuple[Outline, ...] = ()
    position: Point | None = None
    margin: Height = 0.0

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if bool(self.outline) == bool(self.position) or not (self.outline or self.margin):
            raise problem((), "needs an outline, or a position and a margin. Give one of the two.")
        return self

    @property
    def shape(self) -> Any:
        import shapely  # slow to load

        from .outlines import polygon_of

        own = polygon_of(self.outline, self.holes) if self.outline else shapely.Point(self.position)
        return own.buffer(self.margin)
