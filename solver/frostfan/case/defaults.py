"""Fill in the keys whose defaults follow from other keys."""

import math
from itertools import pairwise

from ..formats import FORMAT_VERSION
from .fidelity import with_fidelity
from .lasting import default_end, default_mean_from, mean_period
from .leaps import usual_leap
from .machines import complete_fan
from .night_defaults import complete_night
from .output import MAX_TRANSECT_POINTS, Output, Transect
from .schema import Case, Domain, MeshSettings

_FAN_MARGIN = 400.0  # m; the waves that a jet sends out have faded there
_BLOCK_MARGIN = 50.0  # m; what comes in at the sides meets the crop only after some cells
_CORE = 110.0
_LAYER_GROWTH = 1.07
CELLS_ACROSS_ROTOR = {"draft": 2, "standard": 3, "fine": 4}


def complete(case: Case) -> Case:
    case = complete_night(case)  # first, since a fan's ratings follow from the air's density
    case = case.model_copy(update={"fans": tuple(complete_fan(case, number) for number in range(len(case.fans)))})
    case = with_fidelity(case)
    domain = _domain(case)
    mesh = _mesh(case, domain)
    output = _output(case, domain, mesh.spacing)
    sections = {
        "format_version": FORMAT_VERSION,
        "domain": domain,
        "mesh": mesh,
        "fans": tuple(fan.with_defaults(smearing=mesh.spacing) for fan in case.fans),
        "numerics": case.numerics.with_defaults(max_iterations=20 if case.numerics.coupling == "simplec" else 100),
        "output": output,
        "time": case.time.with_defaults(end=default_end(output), leap=usual_leap(case)),
    }
    return case.model_copy(update=sections)


def _output(case: Case, domain: Domain, spacing: float) -> Output:
    crop_height = case.output.crop_height if case.output.given("crop_height") else min(1.5, domain.height / 2)
    probes = tuple(
        probe.model_copy(
            update={"position": probe.position[:2], "heights": probe.heights or probe.position[2:] or (crop_height,)}
        )
        for probe in case.output.probes
    )
    periods = [fan.sweep.period for fan in case.fans if fan.sweep] or [300.0]
    window = max(periods) if case.air.wind and case.turbulence.resolves_eddies else 0.0
    output = case.output.with_defaults(window=window, mean_from=default_mean_from(case), mean_period=mean_period(case))
    lines = tuple(_with_points(line, spacing).with_defaults(height=crop_height) for line in output.lines)
    sections = tuple(_with_points(section, spacing) for section in output.sections)
    filled = {"crop_height": crop_height, "probes": probes, "lines": lines, "sections": sections}
    return output.model_copy(update=filled)


def _with_points(transect: Transect, spacing: float) -> Transect:
    return transect.with_defaults(points=min(1 + math.ceil(transect.length / spacing - 1e-9), MAX_TRANSECT_POINTS))


def _domain(case: Case) -> Domain:
    lines = case.mesh.lines
    spans = {axis: (faces[0], faces[-1]) for axis, faces in (("x", lines.x), ("y", lines.y)) if faces}
    return case.domain.with_defaults(**spans, **({"height": lines.z[-1]} if lines.z else {})).with_defaults(
        x=_span(case, 0),
        y=_span(case, 1),
        height=max([60.0, *(4 * fan.hub_height for fan in case.fans)]),
    )


def _span(case: Case, axis: int) -> tuple[float, float]:
    """Round the fans, and over all else that stands in the field."""
    centres = case.mesh.around or [fan.position for fan in case.fans] or [(0.0, 0.0)]
    corners = [corner for block in case.blocks for corner in block.outline]
    corners += [corner for sprinklers in case.sprinklers for corner in sprinklers.outline]
    corners += [position for heaters in case.heaters for position in heaters.positions]
    corners += [case.air.record.position] if case.air.record else []
    reaches = [(point[axis], _FAN_MARGIN) for point in centres] + [(point[axis], _BLOCK_MARGIN) for point in corners]
    return min(place - margin for place, margin in reaches), max(place + margin for place, margin in reaches)


def _mesh(case: Case, domain: Domain) -> MeshSettings:
    longest = max(domain.x[1] - domain.x[0], domain.y[1] - domain.y[0])
    cells = CELLS_ACROSS_ROTOR[case.mesh.preset]
    lines = case.mesh.lines
    spacing = min((fan.diameter / cells for fan in case.fans), default=longest / 64 * 3 / cells)
    given_widths = [high - low for faces in (lines.x, lines.y) for low, high in pairwise(faces)]
    mesh = case.mesh.with_defaults(spacing=min(given_widths, default=float(f"{spacing:.2g}")))
    if lines.z:
        mesh = mesh.model_copy(update={"first_layer": lines.z[1], "layers": len(lines.z) - 1})
    if (case.fans or mesh.around) and not (
        case.domain.given("x") and case.domain.given("y") and case.mesh.given("spacing")
    ):
        mesh = mesh.with_defaults(core=_CORE)
    # Thicker layers misplace the cold air that a wind drives through the trees.
    upward = max(cells, CELLS_ACROSS_ROTOR["standard"]) if case.has_leaves else cells
    first_layer = min(1.5 / upward, mesh.spacing / 2, domain.height / (mesh.layers or 8))
    ground = case.boundaries.ground
    mesh = mesh.with_defaults(first_layer=max(first_layer, ground.thinnest_first_layer))
    layers = math.log1p(domain.height / mesh.first_layer * (_LAYER_GROWTH - 1)) / math.log(_LAYER_GROWTH)
    return mesh.with_defaults(layers=max(2, int(layers)))
