"""What each revision of the physics changed, so that a run begun under an earlier one resumes only if it can.

An entry names the defaults that moved, which such a run keeps, and finds the keys of any case whose
answer moved, which is refused.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ..case.document import Key
from ..case.schema import Case
from ..formats import PHYSICS
from ..mesh import Mesh


@dataclass(frozen=True)
class Revision:
    moved_defaults: tuple[Key, ...]
    changed_answers: Callable[[Case, Mesh], Iterator[Key]]
    mended: str
    """What such a run goes on with in its new form, and is told so."""
    new_fields: tuple[str, ...]
    """Those that its checkpoint may lack. They begin as in a new run."""


def _shapes_that_wrap_or_overlap(case: Case, mesh: Mesh) -> Iterator[Key]:
    from ..case.outlines import Plot, coverage, polygon_of, shape_of, strip_of, without_overlaps

    plot = Plot.of(case)
    is_solid = mesh.solid_at(0.0)
    shapes = {
        "blocks": [polygon_of(each.outline, each.holes) for each in case.blocks if each.height],
        "windbreaks": list(map(strip_of, case.windbreaks)),
        "obstacles": list(map(shape_of, case.obstacles)),
    }
    for section, own in shapes.items():
        if any(plot.wrapped(shape) is not shape for shape in own):
            yield (section,)
    for section in ("blocks", "windbreaks"):
        for shape, kept in zip(shapes[section], without_overlaps(shapes[section]), strict=True):
            if kept.area < 0.999 * shape.area or coverage(mesh.x.faces, mesh.y.faces, shape)[is_solid].any():
                yield (section,)
    for number, heaters in enumerate(case.heaters):
        if any(mesh.is_solid(*position, 0.0) for position in heaters.positions):
            yield ("heaters", number)
    for number, tracer in enumerate(case.tracers):
        for line, span in zip((mesh.x, mesh.y), (tracer.x, tracer.y), strict=True):
            if line.periodic and span and not line.faces[0] <= span[0] < span[1] <= line.faces[-1]:
                yield ("tracers", number)


_REVISIONS = {
    2: Revision(
        (
            ("air", "density"),
            ("air", "dew_point"),
            ("air", "temperature", "surface"),
            *(("boundaries", side) for side in ("sides", "west", "east", "south", "north")),
            ("boundaries", "ground", "type"),
            ("domain",),
            ("fans", "*", "turbulence"),
            ("mesh", "first_layer"),
            ("mesh", "layers"),
            ("numerics", "convection"),
            ("output", "mean_from"),
            ("output", "mean_period"),
            ("plants", "sky_view"),
            ("time", "end"),
            ("turbulence", "constant"),
            ("turbulence", "prandtl"),
        ),
        _shapes_that_wrap_or_overlap,
        mended="the stable and k-epsilon closures, monin-obukhov ground, the leaves' heat, controllers and thermostats",
        new_fields=("turbulent_energy", "leaf_temperature"),
    ),
}


def since(physics: int) -> list[Revision]:
    return [_REVISIONS[number] for number in range(physics + 1, PHYSICS + 1)]
