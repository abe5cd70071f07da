"""The processes that a case asks for, other than its fans and heaters, in the order they must run."""

from collections.abc import Iterator

from .. import registry
from ..case.schema import Case
from ..flow.process import Process
from ..flow.state import Flow
from .buoyancy import Buoyancy
from .ground import Ground
from .k_epsilon import KEpsilon
from .open_sides import OpenSides
from .plants import PlantOrgans
from .turbulence import closure
from .walls import wall_processes
from .wind import wind_processes


def night_processes(case: Case, flow: Flow) -> Iterator[Process]:
    air, canopy = case.air, None
    if case.boundaries.open_axes:
        yield OpenSides(flow, air)
    yield Buoyancy(flow, air)
    if case.has_leaves or case.windbreaks:
        from ..case.outlines import Plot  # shapely is slow to load
        from .canopy import Canopy

        yield (canopy := Canopy(flow, air, Plot.of(case), case.blocks, case.windbreaks))
    yield (ground := Ground(flow, air, canopy.sky_share if canopy else 1.0))
    yield from wall_processes(flow)
    yield from wind_processes(flow, air)
    if case.turbulence.model == "k-epsilon":
        friction = ground.friction if case.boundaries.ground.is_rough else None
        yield KEpsilon(flow, case.turbulence, air, friction, canopy.drag_rate if canopy else None)
    else:
        yield closure(flow, case.turbulence, air.buoyancy_per_kelvin)
    yield from (registry.SOURCES[source.plugin](flow, **source.settings) for source in case.sources)
    if case.plants:
        yield PlantOrgans(flow, case.plants, air.with_a_dew_point(), case.output, ground.temperature)
