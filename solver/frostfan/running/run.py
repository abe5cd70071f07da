"""Run a case into a folder."""

import logging
import os
import time
from contextlib import ExitStack
from pathlib import Path

from ..case.loading import load_case
from ..case.schema import Case
from ..output.baseline import Baseline, Twin, Unprotected
from ..output.checkpoint import Checkpoint
from ..output.folder import RunFolder
from ..output.results import Results
from ..parallel.joining import join_team
from ..parallel.team import Team
from . import companions
from .backends import BackendName
from .launch import Launch, Stopped, claim_unlocked
from .options import Options
from .plan import Plan
from .resuming import checkpoint_to_start_from
from .stopping import Watch

log = logging.getLogger(__name__)


def run(
    case: Case | str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    backend: BackendName = "auto",
    threads: int | None = None,
    resume: bool = False,
    overwrite: bool = False,
    wall_time: float | None = None,
    progress: bool = False,
    report: bool = True,
) -> Results:
    """Run a case, and write its folder. The arguments are those of `frostfan run`.

    Raises InputError or SolutionError. After an early stop, the summary's status is "stopped".
    """
    options = Options(backend, threads, resume, overwrite, wall_time, progress, report)
    return run_on(join_team(), case, Path(output) if output else None, options)


def run_on(team: Team, case: Case | str | os.PathLike[str], output: Path | None, options: Options) -> Results:
    started = time.perf_counter()
    plan = team.together(lambda: Plan.of(case if isinstance(case, Case) else load_case(case)))
    with Watch(team, options.wall_time, plan.case.output.checkpoint_every) as watch, ExitStack() as cleanup:
        launch = Launch.of(plan, team, watch, options)
        reuse = options.resume or options.overwrite
        folder = team.by_leader(lambda: RunFolder(output) if output else RunFolder.default(plan.case.name, reuse))
        resumed, origin = team.by_leader(lambda: _claim(folder, plan, cleanup, options))
        baseline = Baseline() if plan.case.is_still else Unprotected()
        waiting = time.perf_counter()
        try:
            if plan.case.time.spin_up:
                spin_up = launch.companion(companions.spin_up_of(plan.case, plan.mesh), folder, origin)
                origin = team.by_leader(lambda: Checkpoint.open(spin_up.checkpoint))
            if companions.needs_twin(plan.case):
                baseline = Twin(launch.companion(companions.twin_of(plan.case, plan.mesh), folder, origin).path)
        except Stopped as stop:
            return Results(folder.path, stop.summary)
        now = time.perf_counter()
        timing = {"setup": waiting - started, "without_fans": now - waiting}
        summary = launch.simulate(plan, folder, resumed, origin, baseline, timing, options.report)
    for warning in summary["warnings"][len(plan.warnings) :]:
        log.warning(warning)
    return Results(folder.path, summary)


def _claim(
    folder: RunFolder, plan: Plan, cleanup: ExitStack, options: Options
) -> tuple[Checkpoint | None, Checkpoint | None]:
    """Lock the folder. Gives the checkpoint to resume, or else any that the case starts from."""
    cleanup.enter_context(folder.locked(wait=options.shared is not None))
    resumed = claim_unlocked(folder, plan, options.resume, options.overwrite)
    return resumed, None if resumed else checkpoint_to_start_from(plan)
