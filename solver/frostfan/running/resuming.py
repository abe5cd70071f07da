"""Continue from a checkpoint, or start from another run's last state."""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from frostfan_kernels.statistics import scalar_figures

from ..case.document import Key, differences, dotted
from ..flow.clock import to_seconds, to_ticks
from ..output.checkpoint import Checkpoint
from ..output.folder import RunFolder
from ..simulation import Simulation
from .plan import Plan

log = logging.getLogger(__name__)

_MESH_SECTIONS = ("domain", "mesh")
# These decide the columns of the tables, the variables of fields.nc, or what warming is measured from.
_FIXED: list[Key] = [("air", "temperature"), ("tracers",)]
_FIXED += [("output", key) for key in ("crop_height", "thresholds", "probes", "mean_from", "window", "volumes")]
_FIXED += [("site",), ("obstacles",), ("plants",), ("time", "spin_up"), ("turbulence", "model")]
_FIXED += [
    ("boundaries", name, key)
    for name in ("sides", "west", "east", "south", "north", "ground")
    for key in ("type", "heat")
]
_FIXED += [("fans", 0, key) for key in ("position", "diameter", "bearing", "sweep")]
_EXPECTED = [("time", "end"), ("parallel",), ("output", "checkpoint_every"), ("start_from",)]


def checkpoint_to_resume(plan: Plan, folder: RunFolder) -> Checkpoint:
    """Refuses a case that no longer matches, by the key that changed."""
    case, checkpoint = plan.case, Checkpoint.open(folder.checkpoint)
    advice = f"Change it back to resume {folder.path}, or run into another folder"
    _require_same_mesh(plan, checkpoint, f"{advice}.")
    for key, old, new in differences(checkpoint.record["case"], case.model_dump(mode="json")):
        is_listed = key[0] in ("fans", "heaters", "blocks") and key[2:] in ((), ("name",))
        if is_listed or _is_under(key, _FIXED) or (key[0] in ("air", "boundaries") and None in (old, new)):
            raise case.error(key, f"is {new}, but was {old}. {advice} with start_from: {folder.path}.")
        if not _is_under(key, _EXPECTED):
            log.warning("%s changes from %s to %s as the run resumes.", dotted(key), old, new)
    tick = checkpoint.record["simulation"]["tick"]
    if to_ticks(case.time.end) < tick:
        raise case.error(("time", "end"), f"is before the checkpoint, at {to_seconds(tick):g} s. Make it later.")
    return checkpoint


def checkpoint_to_start_from(plan: Plan) -> Checkpoint | None:
    if plan.case.start_from is None:
        return None
    path = RunFolder(Path(plan.case.start_from)).checkpoint
    if not path.is_file():
        raise plan.case.error(("start_from",), f"has no {path.name} in {path.parent}. Give the folder of a run.")
    checkpoint = Checkpoint.open(path)
    _require_same_mesh(plan, checkpoint, f"start_from needs the mesh of {path.parent}: change it back.")
    return checkpoint


def start_from(simulation: Simulation, checkpoint: Checkpoint) -> None:
    """Take the flow, the soil, and the scalars of the same name. The clock, fans and means start anew."""
    flow, fields = simulation.flow, simulation.stored_fields(tallies=False)
    for name in checkpoint.field_names:
        if name in fields and not name.startswith("old_"):
            checkpoint.load(flow.block, name, fields[name], fields.get(f"old_{name}", fields[name]))
    for scalar in flow.scalars:
        extremes = flow.block.bind(scalar_figures(flow.grid, scalar.value)).measure()
        scalar.allow(-extremes["negative_lowest"], extremes["highest"])


def _require_same_mesh(plan: Plan, checkpoint: Checkpoint, advice: str) -> None:
    pairs = zip(checkpoint.faces, (axis.faces for axis in plan.mesh.axes), strict=True)
    if all(old.shape == new.shape and np.allclose(old, new, rtol=1e-12, atol=1e-9) for old, new in pairs):
        return
    changes = list(differences(checkpoint.record["case"], plan.case.model_dump(mode="json")))
    causes = [change for change in changes if change[0][0] in _MESH_SECTIONS]
    causes += [change for change in changes if change[0] == ("fans",) or "position" in change[0][:3]]
    causes.sort(key=lambda change: not plan.case.was_typed(change[0]))  # a typed key before one that follows it
    key, old, new = causes[0] if causes else (("mesh",), "another", "this")
    raise plan.case.error(key, f"is {new}, but was {old}, and that changes the mesh. {advice}")


def _is_under(key: Key, parents: list[Any]) -> bool:
    return any(key[: len(parent)] == parent for parent in parents)
