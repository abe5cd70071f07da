"""What stands on the ground: the `site`, `blocks`, `windbreaks` and `obstacles` sections."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from ..reading.units import Angle, Fraction, Height, Length, NotNegative, Number, PositiveNumber, Size
from .kinds import Name, Outline, Point, Polyline
from .section import DERIVED, Section, problem

LOWEST_LAND, HIGHEST_LAND = -450.0, 9000.0  # m above the sea


class Origin(Section):
    longitude: Annotated[Angle, Field(ge=-180, le=180)]
    latitude: Annotated[Angle, Field(ge=-89, le=89)]


class Hill(Section):
    """height · exp(−r² / 2 radius²), whose steepest slope is 0.607 height / radius. A hollow's height is negative."""

    height: Length
    radius: Size
    position: Point = (0.0, 0.0)


class Terrain(Section):
    """The sum of a file's elevations, an even slope, and hills."""

    file: str | None = None
    crs: str | None = None
    centre: tuple[Number, Number] | None = None  # x = y = 0 in the file's own coordinates
    no_data: Number | None = None
    scale: PositiveNumber = 1.0  # metres for each of the file's units of height
    smoothing: Height = 0.0
    slope: Annotated[Number, NotNegative] = 0.0
    falls_to: Angle = 180.0
    hills: tuple[Hill, ...] = ()

    @classmethod
    def _expand(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data

    @property
    def is_a_runs_own(self) -> bool:
        """Whether its file is the fields.nc of a run, whose `elevation` is already on the mesh."""
        return bool(self.file and self.file.endswith(".nc"))


class Site(Section):
    origin: Origin | None = None
    elevation: Annotated[Length, Field(ge=LOWEST_LAND, le=HIGHEST_LAND)] | None = None  # above the sea
    terrain: Terrain | None = None


class Rows(Section):
    bearing: Angle = 0.0
    spacing: Size
    width: Size

    @model_validator(mode="after")
    def _rows_do_not_overlap(self) -> Self:
        if self.width > self.spacing:
            raise problem(("width",), f"is more than the spacing of {self.spacing:g} m. Make it less.")
        return self


class Block(Section):
    """A planted field. With no height it is an outline alone, for the results."""

    name: Name = "block"
    outline: Outline
    holes: tuple[Outline, ...] = ()
    height: Size | None = None
    leaf_area_index: Annotated[Number, Field(ge=0, le=20)] = DERIVED
    leaf_area_density: Annotated[Number, Field(ge=0, le=20)] | None = None  # the mean, in m²/m³
    profile: Literal["crown", "even", "table"] = "crown"
    layers: tuple[Fraction, ...] = ()  # the table: each layer's top over the height, and its leaf area in any unit
    densities: tuple[Annotated[Number, NotNegative], ...] = ()
    rows: Rows | None = None
    drag: Annotated[Number, Field(ge=0, le=2)] = 0.2
    leaf_size: Size = 0.08

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.leaf_area_density is not None:
            self.require_absent("leaf_area_density", "leaf_area_index")
        if not self.height and (self.leaf_area_density or self.leaf_area_index > 0 or self.rows or self.layers):
            raise problem(("height",), "is missing. Leaves and rows need it.")
        if self.layers or self.densities or self.profile == "table":
            self.require_same_length("layers", "densities")
            self.require_rising("layers")
            if not any(self.densities):
                raise problem(("densities",), "are all 0. Give some leaves, or remove the block's height.")
        return self

    def leaf_area_below(self, heights: NDArray[np.float64]) -> NDArray[np.float64]:
        """In m² for each m² of ground. A crown's density is a parabola from a fifth of the height to the top."""
        share = np.clip(heights / (self.height or np.inf), 0, 1)
        if self.profile == "crown":
            share = np.clip((share - 0.2) / 0.8, 0, 1)
            share = share**2 * (3 - 2 * share)
        elif self.profile == "table":
            summed = np.cumsum(np.diff([0, *self.layers]) * self.densities)
            share = np.interp(share, [0, *self.layers], [0, *summed / summed[-1]])
        return np.asarray(self.leaf_area_index * share)


class Windbreak(Section):
    line: Polyline
    height: Size
    width: Size = 2.0
    porosity: Annotated[Number, Field(ge=0.1, le=1)] = 0.5


class Obstacle(Section):
    """A solid: a building with an outline, or a wall along a line."""

    outline: Outline | None = None
    holes: tuple[Outline, ...] = ()
    line: Polyline | None = None
    height: Size

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if bool(self.outline) == bool(self.line):
            raise problem((), "needs an outline, for a building, or a line, for a wall. Give one of the two.")
        return self
