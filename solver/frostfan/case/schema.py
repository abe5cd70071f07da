"""The whole case, and its sections for space, time, numerics and output."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from ..errors import InputError
from ..formats import FORMAT_VERSION
from ..reading.units import Duration, Height, Length, Number, PositiveNumber, Share, Size, TemperatureDifference, Time
from ..reading.zones import zoned_moment
from .air import Air, Tracer, Turbulence
from .boundaries import Boundaries
from .document import Document, Key
from .fan import Fan
from .kinds import Name, Point, Span
from .overview import overview
from .protection import Heaters, Plants
from .section import DERIVED, Section, problem
from .site import Block, Obstacle, Site, Windbreak

MAX_FANS = MAX_SHAPES = 1000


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
    steady: bool = False


class Relaxation(Section):
    velocity: Share = 0.8
    pressure: Share = 0.5


class Numerics(Section):
    precision: Literal["single", "double"] = "single"
    coupling: Literal["simplec", "simple"] = "simplec"
    relaxation: Relaxation = Relaxation()
    courant: PositiveNumber = 5.5
    step_tolerance: PositiveNumber = 0.02
    iteration_tolerance: PositiveNumber = 0.02
    divergence_tolerance: PositiveNumber = 3e-4
    skip_quiet_air: bool = True
    max_iterations: Annotated[int, Field(ge=2, le=10_000)] = 0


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


class Output(Section):
    every: Duration = 30.0
    crop_height: Height = DERIVED
    thresholds: tuple[TemperatureDifference, ...] = (0.5, 1.0)
    probes: Annotated[tuple[Probe, ...], Field(max_length=1000)] = ()
    probe_every: Duration = 1.0
    mean_from: Time = DERIVED
    mean_period: Time = DERIVED  # time means span a whole number of these; 0 for any length
    window: Time = DERIVED  # warming is a difference of means over this long; 0 for none
    volumes: bool = False
    checkpoint_every: Duration = 600.0  # of wall time


class Source(Section):
    """A process that a plugin has registered."""

    plugin: Name
    settings: dict[str, Number] = {}  # noqa: RUF012


class Parallel(Section):
    blocks: tuple[Annotated[int, Field(ge=1)], Annotated[int, Field(ge=1)]] | None = None
    cuda_aware: bool = False


class Case(Section):
    """A validated case in SI units, with every default filled in. `load_case` makes one."""

    format_version: int = FORMAT_VERSION
    name: Name = "case"
    domain: Domain = Domain()
    mesh: MeshSettings = MeshSettings()
    site: Site = Site()
    air: Air
    boundaries: Boundaries = Boundaries()
    turbulence: Turbulence = Turbulence()
    tracers: Annotated[tuple[Tracer, ...], Field(max_length=32)] = ()
    fans: Annotated[tuple[Fan, ...], Field(max_length=MAX_FANS)]
    heaters: Annotated[tuple[Heaters, ...], Field(max_length=20)] = ()
    blocks: Annotated[tuple[Block, ...], Field(max_length=MAX_SHAPES)] = ()
    windbreaks: Annotated[tuple[Windbreak, ...], Field(max_length=MAX_SHAPES)] = ()
    obstacles: Annotated[tuple[Obstacle, ...], Field(max_length=MAX_SHAPES)] = ()
    plants: Plants | None = None
    sources: Annotated[tuple[Source, ...], Field(max_length=20)] = ()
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
    def is_protected(self) -> bool:
        return bool(self.fans or self.heaters)

    @property
    def periods(self) -> tuple[float | None, float | None]:
        """The domain's length along x and y, where those sides are periodic."""
        spans = self.domain.x, self.domain.y
        x, y = (high - low if self.boundaries.is_periodic(axis) else None for axis, (low, high) in enumerate(spans))
        return x, y

    @property
    def is_uniform(self) -> bool:
        """Whether, without fans, the air is calm and the same in every column."""
        sides = [wall for axis in (0, 1) for wall in self.boundaries.ends(axis)]
        varied = self.air.wind or self.site.terrain or self.boundaries.ground.roughness_map
        return not (
            varied or self.sources or self.has_leaves or self.obstacles or any(w.temperature is not None for w in sides)
        )

    @property
    def is_still(self) -> bool:
        """Whether, without fans, the air would keep its starting temperature."""
        walls = [wall for axis in (0, 1, 2) for wall in self.boundaries.ends(axis)]
        cooled = self.boundaries.ground.evolves or (self.has_leaves and self.air.sky)
        diffuses = self.turbulence.viscosity or self.turbulence.least_viscosity or self.turbulence.model == "k-epsilon"
        moved = self.air.wind or self.site.terrain or any(wall.temperature is not None for wall in walls)
        return not (cooled or diffuses or moved or self.plants or self.sources or self.output.window)

    def was_typed(self, key: Key) -> bool:
        return key in self._document.places

    def describe(self, key: Key, problem: str) -> str:
        return self._document.describe(key, problem)

    def error(self, key: Key, problem: str) -> InputError:
        return self._document.error(key, problem)
