"""Decide where a run is written, and whether it starts or resumes. All that can refuse it does so here."""

import logging
import shutil
from dataclasses import dataclass
from pathlib import Path

from ..diagnostics.baseline import Baseline, Unprotected
from ..results.checkpoint import Checkpoint
from ..results.files import write_text
from ..results.folder import RunFolder
from ..results.provenance import Provenance
from ..results.replacing import MARK, finish_moving, replacement_of
from ..results.twin import Twin
from .inputs import identity, inputs_of, keep_inputs
from .origin import Origin, baseline_kind, origin_of
from .plan import Plan
from .resuming import Mismatch, as_it_began, require_resumable

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Claim:
    plan: Plan
    folder: RunFolder
    """Where it is written, which for one that replaces another is beside that."""
    provenance: Provenance
    origin: Origin | None
    resumed: Checkpoint | None = None

    @property
    def baseline(self) -> str:
        """The kind that its warming is measured from."""
        case = self.plan.case
        origin = self.origin
        if self.resumed:
            return baseline_kind(self.resumed)
        if not (self.plan.needs_the_night_without_fans or (origin and origin.without_fans)):
            return Baseline.kind
        return Twin.kind if case.is_protected or (origin and origin.is_disturbed) else Unprotected.kind


def claim_folder(plan: Plan, folder: RunFolder, resume: bool, overwrite: bool) -> Claim:
    """The folder must be locked."""
    finish_moving(folder)
    replacement = replacement_of(folder)
    if resume and replacement.checkpoint.exists():
        try:
            return resumed_claim(plan, replacement)
        except Mismatch:
            if not folder.checkpoint.exists():
                raise
    if resume and _is_begun_in(replacement, plan):
        return fresh_claim(plan, replacement)
    if resume and folder.checkpoint.exists():
        return resumed_claim(plan, folder)
    folder.check_unused(resume, overwrite)
    origin_of(plan.case, plan.mesh)
    if not folder.summary.exists() or (resume and folder.read_summary()["identity"] == identity_of(plan)):
        return fresh_claim(plan, folder)
    log.info("The earlier run stays in %s until this one has finished.", folder.path)
    shutil.rmtree(replacement.path, ignore_errors=True)
    replacement.path.mkdir()
    write_text(_mark(replacement), identity_of(plan))
    return fresh_claim(plan, replacement)


def fresh_claim(plan: Plan, folder: RunFolder) -> Claim:
    origin = origin_of(plan.case, plan.mesh)
    return Claim(plan, folder, keep_inputs(plan.case, inputs_of(plan.case, origin), folder), origin)


def resumed_claim(plan: Plan, folder: RunFolder) -> Claim:
    checkpoint = Checkpoint.open(folder.checkpoint)
    plan = as_it_began(plan, checkpoint)
    origin = require_resumable(plan, checkpoint)
    return Claim(plan, folder, keep_inputs(plan.case, inputs_of(plan.case, origin), folder), origin, checkpoint)


def identity_of(plan: Plan) -> str:
    return identity(plan.case, inputs_of(plan.case, origin_of(plan.case, plan.mesh)))


def _mark(replacement: RunFolder) -> Path:
    """It says whose the folder is, until there is a checkpoint to say so."""
    return replacement.path / MARK


def _is_begun_in(replacement: RunFolder, plan: Plan) -> bool:
    return _mark(replacement).exists() and _mark(replacement).read_text() == identity_of(plan)
