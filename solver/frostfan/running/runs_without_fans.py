"""The runs without fans or heaters that a case needs first: its spin-up, and its twin."""

from collections.abc import Container
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..case.document import Document
from ..case.loading import case_data, case_of, with_names
from ..case.schema import DEVICE_SECTIONS
from ..column import COLUMN_STEP, closure_in_a_column
from ..diagnostics.catalogue import every_kind, wanted_by
from ..errors import DamagedError, InputError
from ..flow.clock import to_ticks
from ..formats import PHYSICS
from ..mesh import grid_lines
from ..results.checkpoint import Checkpoint
from ..results.datasets import open_results
from ..results.folder import SPIN_UP, TWIN, RunFolder
from ..results.states import has_its_states
from .claim import Claim, fresh_claim, resumed_claim
from .plan import Plan
from .resuming import Mismatch


def spin_up_of(parent: Claim) -> Plan:
    """It ends where the case starts."""
    data = _unprotected(parent, SPIN_UP)
    length = parent.plan.case.time.spin_up
    _leave_out_diagnostics(data)
    data["time"] |= {"end": length, "spin_up": 0, "leap": 0}
    data["time"].pop("start", None)
    data["output"] |= {"every": length / 10, "mean_from": 0, "mean_period": 0, "window": 0}
    ground = data["boundaries"]["ground"]
    ground["times"] = [time + length for time in ground["times"]]
    if record := data["air"].get("record"):
        record["times"] = [time + length for time in record["times"]]
    return _planned(data, parent)


def twin_of(parent: Claim) -> Plan:
    data = _unprotected(parent, TWIN)
    needed = {key for kind in every_kind() if kind.runs_without_fans for key in kind.keys}
    _leave_out_diagnostics(data, but=needed)
    if parent.resumed and parent.resumed.record["defaults_of"] == 1:
        data["output"]["volumes"] = False  # as that release began it
    return _planned(data, parent)


def _leave_out_diagnostics(data: dict[str, Any], but: Container[str] = ()) -> None:
    for key in (key for kind in every_kind() for key in kind.keys if key not in but):
        data["output"].pop(key, None)


def _unprotected(parent: Claim, name: str) -> dict[str, Any]:
    case = parent.plan.case
    mesh = parent.plan.mesh
    copies = {path: str((parent.folder.path / copy).resolve()) for path, copy in parent.provenance.names.items()}
    data: dict[str, Any] = with_names(case_data(case), copies) | {"name": name}
    data |= {section: [] for section in DEVICE_SECTIONS}
    del data["output"]["diagnostics"]
    is_uniform = parent.plan.effects.is_uniform and not case.start_from
    if origin := parent.origin:
        start = origin.without_fans
        is_uniform = parent.plan.effects.is_uniform and (start is None or start.is_a_column)
        data["start_from"] = start and str(Path(data["start_from"], TWIN if origin.twin else ""))
    lines = {axis: line.faces.tolist() for axis, line in zip("xyz", mesh.axes, strict=True)}
    data["mesh"] = {"lines": lines, "spacing": case.mesh.spacing}
    del data["domain"]
    if is_uniform:
        lines |= {"x": list(case.domain.x), "y": list(case.domain.y)}
        data["boundaries"] = {key: data["boundaries"][key] for key in ("ground", "top")} | {"sides": "periodic"}
        data["mesh"] = {"lines": lines}
        data["time"]["step"] = COLUMN_STEP
        data |= {"parallel": {}, "windbreaks": [], "blocks": []}
        data["air"].pop("noise", None)
        if case.air.wind:
            data["turbulence"] = closure_in_a_column(case, case.domain).model_dump(mode="json")
    return data


def _planned(data: dict[str, Any], parent: Claim) -> Plan:
    case = case_of(Document(data["name"], data), Path(data["name"]))
    lines = grid_lines(case)
    is_column = lines.shape != parent.plan.mesh.shape
    return Plan(case, lines if is_column else replace(parent.plan.mesh, warnings=()), [])


def claim_companion(plan: Plan, folder: RunFolder, parent: Claim) -> Claim | None:
    """None if it is there already. One that is of another case, or damaged, is only a means, and is run again."""
    if not folder.is_a_companion():
        raise InputError(f"{folder.path}: is not ours, and this run needs that name. Choose another folder with -o.")
    with suppress(Mismatch, DamagedError):
        if folder.checkpoint.exists() and (parent.resumed or _is_of_todays_physics(folder)):
            claim = resumed_claim(plan, folder)
            if claim.resumed and has_its_states(claim.resumed):
                return None if _is_done(claim) else claim
    case = parent.plan.case
    if parent.resumed and parent.resumed.record["physics"] != PHYSICS and (case.time.spin_up or case.start_from):
        raise InputError(
            f"{folder.path}: is missing, damaged or past time.end, and only the release that began this run can make "
            "it again. Put back a good copy and keep time.end, or run afresh into another folder."
        )
    return fresh_claim(plan, folder)


def _is_of_todays_physics(folder: RunFolder) -> bool:
    return bool(Checkpoint.open(folder.checkpoint).record["physics"] == PHYSICS)


def _is_done(claim: Claim) -> bool:
    assert claim.resumed
    time = claim.plan.case.time
    try:
        results = open_results(claim.folder.path)
    except InputError:
        return False
    if results.summary["status"] != "finished":
        return False
    is_steady = time.steady and claim.resumed.tick < to_ticks(claim.resumed.case.time.end)
    if claim.resumed.tick < to_ticks(time.end) and not is_steady:
        return False
    if any(kind.statistics for kind in wanted_by(claim.plan.case)) and not claim.folder.statistics.exists():
        return False
    return _is_whole(claim.folder, claim.resumed)


def _is_whole(folder: RunFolder, checkpoint: Checkpoint) -> bool:
    """A resume puts back a table that is not."""
    kept = checkpoint.table(folder.probes.name)
    return kept is None or (folder.probes.exists() and folder.probes.read_bytes() == kept)
