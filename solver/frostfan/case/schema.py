"""The whole case, and its sections for space, time, numerics and output."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from ..errors import InputError
from ..formats import FORMAT_VERSION
from ..reading.units import Duration, Height, Length, Number, PositiveNumber, Share, Size, Time
from ..reading.zones import zoned_moment
from .air import Air, Tracer, Turbulence
from .boundaries import Boundaries
from .document import Document, Key
from .fan import Fan
from .kinds import Name, Point, Span
from .output import Output, Plugin
from .overview import overview
from .protection import Heaters, Plants, Sprinklers, Switched
from .section import DERIVED, Section, problem
from .site import Block, Obstacle, Site, Windbreak

MAX_FANS = MAX_SHAPES = 1000
DEVICE_SECTIONS = ("fans", "heaters", "sprinklers")
"""What protects the crop. The night without fans has none of them."""


class Domain(Section):
    x: Span = (DERIVED, DERIVED)
    y: Span = (DERIVED, DERIVED)
    height: Size = DERIVED


class GridLines(Section):
    """The faces of the cells along an axis, in place of those that the other keys would give."""

    x: tuple[Length, ...] = ()
    y: tuple[Length, ...] = ()
    z: tuple[Height, ...] = ()

    @model_validator(mode="after")
    def _lines_rise(self) -> Self:
        for axis in (axis for axis in "xyz" if getattr(self, axis)):
            self.require_rising(axis)
        if self.z and (self.z[0] or len(self.z) < 3):
            raise problem(("z",), "must start at 0, the ground, and give two layers or more.")
        return self


class MeshSettings(Section):
    preset: Literal["draft", "standard", "fine"] = "standard"
    spacing: Size = DERIVED
    core: Size | None = None
    around: tuple[Point, ...] = ()  # the core's centres, in place of the fans
    stretch: Annotated[Number, Field(ge=1, le=1.5)] = 1.08
    first_layer: Size = DERIVED
    layers: Annotated[int, Field(ge=2, le=1024)] = 0
    lines: GridLines = GridLines()

    @classmethod
    def _expand(cls, data: Any) -> Any:
        return {"preset": data} if isinstance(data, str) else data


def _with_zone(given: object) -> str:
    try:
        return zoned_moment(str(given)).isoformat()
    except ValueError:
        raise ValueError(
            f"is {given}, but must be a date, a time and a zone, such as 2021-05-07 23:30 +02:00, "
            "or 2021-05-07 23:30 Europe/Amsterdam."
        ) from None


class TimeSettings(Section):
    end: Duration = DERIVED
    step: Duration | None = None
    start: Annotated[str, BeforeValidator(_with_zone)] | None = None
    spin_up: Time = 0.0
    leap: Time = 0.0
    steady: bool = False


class Relaxation(Section):
    velocity: Share = 0.8
    pressure: Share = 0.5


class Numerics(Section):
    precision: Literal["single", "double"] = "single"
    coupling: Literal["simplec", "simple"] = "simplec"
    convection: Literal["third-order", "fifth-order"] = "third-order"
    relaxation: Relaxation = Relaxation()
    courant: PositiveNumber = 5.5
    step_tolerance: PositiveNumber = 0.02
    iteration_tolerance: PositiveNumber = 0.02
    divergence_tolerance: PositiveNumber = 3e-4
    skip_quiet_air: bool = True
    max_iterations: Annotated[int, Field(ge=2, le=10_000)] = 0


class Parallel(Section):
    blocks: tuple[Annotated[int, Field(ge=1)], Annotated[int, Field(ge=1)]] | None = None
    cuda_aware: bool = False


class Case(Section):
    """A validated case in SI units, with every default filled in. `load_case` makes one."""

    format_version: int = FORMAT_VERSION
    name: Name = "case"
    fidelity: Literal["planning", "resolved"] = "planning"
    domain: Domain = Domain()
    mesh: MeshSettings = MeshSettings()
    site: Site = Site()
    air: Air
    boundaries: Boundaries = Boundaries()
    turbulence: Turbulence = Turbulence()
    tracers: Annotated[tuple[Tracer, ...], Field(max_length=32)] = ()
    fans: Annotated[tuple[Fan, ...], Field(max_length=MAX_FANS)]
    heaters: Annotated[tuple[Heaters, ...], Field(max_length=20)] = ()
    sprinklers: Annotated[tuple[Sprinklers, ...], Field(max_length=20)] = ()
    blocks: Annotated[tuple[Block, ...], Field(max_length=MAX_SHAPES)] = ()
    windbreaks: Annotated[tuple[Windbreak, ...], Field(max_length=MAX_SHAPES)] = ()
    obstacles: Annotated[tuple[Obstacle, ...], Field(max_length=MAX_SHAPES)] = ()
    plants: Plants | None = None
    sources: Annotated[tuple[Plugin, ...], Field(max_length=20)] = ()
    time: TimeSettings = TimeSettings()
    numerics: Numerics = Numerics()
    output: Output = Output()
    parallel: Parallel = Parallel()
    start_from: str | None = None

    _document: Document = PrivateAttr(default_factory=lambda: Document("case"))
    _stated: dict[str, Any] = PrivateAttr(default_factory=dict)
    _notes: list[str] = PrivateAttr(default_factory=list)

    __repr__ = __str__ = overview

    @property
    def document(self) -> Document:
        return self._document

    @property
    def stated(self) -> dict[str, Any]:
        """The keys that were given, with the tables of their files inline, before any default."""
        return self._stated

    @property
    def notes(self) -> list[str]:
        """What was derived or assumed while loading."""
        return self._notes

    @property
    def has_leaves(self) -> bool:
        return any(block.height for block in self.blocks)

    @property
    def devices(self) -> list[Switched]:
        return [device for section in DEVICE_SECTIONS for device in getattr(self, section)]

    @property
    def is_protected(self) -> bool:
        return bool(self.devices)

    @property
    def periods(self) -> tuple[float | None, float | None]:
        """The domain's length along x and y, where those sides are periodic."""
        spans = self.domain.x, self.domain.y
        x, y = (high - low if self.boundaries.is_periodic(axis) else None for axis, (low, high) in enumerate(spans))
        return x, y

    def was_typed(self, key: Key) -> bool:
        return key in self._document.places

    def describe(self, key: Key, problem: str) -> str:
        return self._document.describe(key, problem)

    def error(self, key: Key, problem: str) -> InputError:
        return self._document.error(key, problem)
