"""What `frostfan submit` sends to Slurm, for a case and for a study."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..case.schema import Case
from ..clusters.slurm import RUN_COMMAND, Job, keep_case
from ..parallel.decomposition import decompose
from ..results.checkpoint import Checkpoint
from ..results.folder import RunFolder
from ..running.origin import origin_of
from ..running.plan import PROCESS_BYTES, Plan
from ..running.resuming import as_it_began, require_resumable
from ..studies.cost import Cost
from ..studies.design import Design
from ..studies.kept_files import keep_study
from ..studies.record import require_a_studys_folder

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Submission:
    name: str
    command: Sequence[str]
    job: Job
    folder: RunFolder
    keep: Callable[[], object]
    """Copies all that the command reads into the folder."""


def case_submission(case: Case, job: Job, output: Path | None, resume: bool) -> Submission:
    plan = Plan.of(case)
    folder = RunFolder(output) if output else RunFolder.default(case.name, resume)
    if resume and folder.checkpoint.exists():
        plan = as_it_began(plan, checkpoint := Checkpoint.open(folder.checkpoint))
        origin = require_resumable(plan, checkpoint)
    else:
        origin = origin_of(case, plan.mesh)
    largest_block = decompose(plan.case, plan.mesh, job.ranks).box(job.ranks - 1).shape
    job = replace(job, bytes_per_node=job.ranks_per_node * plan.host_bytes(largest_block, bool(job.gpus_per_node)))
    return Submission(case.name, RUN_COMMAND, job, folder, lambda: keep_case(plan.case, origin, folder, resume))


def study_submission(design: Design, asked: Job, output: Path | None, resume: bool) -> Submission:
    cost = Cost.of(design)
    name = design.study.name
    job = asked.for_at_most(design.most_at_once)
    if job != asked:
        log.info("The study has at most %d runs at once, so it books %d ranks.", design.most_at_once, job.ranks)
    each = cost.largest.host_bytes(cost.largest.mesh.shape, bool(job.gpus_per_node))
    job = replace(job, bytes_per_node=job.ranks_per_node * each + PROCESS_BYTES)  # one more hands out the work
    folder = RunFolder(output) if output else RunFolder.default(name, resume)
    require_a_studys_folder(folder.path)
    command = "study", ".", f"--threads={job.threads}", f"--jobs={job.ranks}"
    return Submission(name, command, job, folder, lambda: keep_study(design, cost.sources, folder.path.resolve()))
