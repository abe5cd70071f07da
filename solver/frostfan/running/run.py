"""Run a case into a folder."""

import logging
import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ..case.course import STRONGEST_SHARE
from ..case.loading import CaseSource, changed, load_case
from ..case.record_defaults import has_a_range
from ..case.schema import Case
from ..diagnostics.baseline import Baseline, Unprotected
from ..parallel.communicator import Communicator
from ..parallel.world import join_world
from ..results.checkpoint import Checkpoint
from ..results.datasets import Results
from ..results.folder import STRONG_END, RunFolder
from ..results.replacing import put_in_place
from ..results.twin import Twin
from ..results.writer import write_failure
from .backends import BackendName
from .claim import Claim, claim_folder
from .launch import Launch, Stopped
from .options import Options
from .plan import Plan
from .runs_without_fans import spin_up_of, twin_of
from .stopping import StopMonitor

log = logging.getLogger(__name__)


def run(
    case: Case | CaseSource,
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
    return run_on(join_world(), case, Path(output) if output else None, options)


def run_on(comm: Communicator, case: Case | CaseSource, output: Path | None, options: Options) -> Results:
    started = time.perf_counter()
    plan = comm.together(lambda: Plan.of(case if isinstance(case, Case) else load_case(case)))
    with StopMonitor(comm, options.wall_time, plan.case.output.checkpoint_every) as monitor, ExitStack() as cleanup:
        launch = Launch.of(plan, comm, monitor, options)
        reuse = options.resume or options.overwrite
        folder = comm.from_root(lambda: RunFolder(output) if output else RunFolder.default(plan.case.name, reuse))
        claim = comm.from_root(lambda: _claim(plan, folder, cleanup, options))
        waiting = time.perf_counter()
        try:
            spin_up, baseline = _night_without_fans(launch, claim)
            timing = {"setup": waiting - started, "without_fans": time.perf_counter() - waiting}
            more = _strong_end(launch, claim) if has_a_range(claim.plan.case) and not options.shared else {}
        except Stopped as stop:
            return Results(claim.folder.path, stop.summary)
        summary = launch.simulate(claim, spin_up, baseline, timing, more)
        for warning in summary["warnings"][len(claim.plan.warnings) :]:
            log.warning(warning)
        if summary["status"] != "finished":
            return Results(claim.folder.path, summary)
        comm.from_root(lambda: _finish(claim, folder, options))
    return Results(folder.path, summary)


def _claim(plan: Plan, folder: RunFolder, cleanup: ExitStack, options: Options) -> Claim:
    cleanup.enter_context(folder.locked(wait=options.shared is not None))
    with _writing_to(folder):
        return claim_folder(plan, folder, options.resume, options.overwrite)


def _night_without_fans(launch: Launch, claim: Claim) -> tuple[Checkpoint | None, Baseline]:
    """The end of the spin-up, if there is one; and what warming is measured from."""
    comm = launch.comm
    case = claim.plan.case
    spin_up = None
    if case.time.spin_up:
        folder = launch.companion(comm.together(lambda: spin_up_of(claim)), claim)
        spin_up = comm.from_root(lambda: Checkpoint.open(folder.checkpoint))
    if claim.baseline == Twin.kind:
        twin = launch.companion(comm.together(lambda: twin_of(claim)), claim, spin_up)
        return spin_up, Twin(twin.path, case.output)
    return spin_up, Baseline() if claim.baseline == Baseline.kind else Unprotected()


def _strong_end(launch: Launch, parent: Claim) -> dict[str, Any]:
    """For the summary: the same night, under the strongest inversion that its record allows."""
    comm = launch.comm
    changes = [(("name",), STRONG_END), (("air", "record", "inversion_share"), STRONGEST_SHARE)]
    plan = comm.together(lambda: Plan.of(changed(parent.plan.case, changes)))
    folder = RunFolder(parent.folder.path / STRONG_END)
    with ExitStack() as cleanup:
        if claim := launch.claim(plan, folder, parent, cleanup):
            log.info("Then the night with fans under a strong inversion, for that end of the range.")
            summary = launch.simulate(claim, *_night_without_fans(launch, claim), {})
            if summary["status"] == "stopped":
                raise Stopped(summary)
    summary = comm.from_root(folder.read_summary)
    return {"strong_inversion": {key: summary[key] for key in ("warming", "plants", "fans") if key in summary}}


def _finish(claim: Claim, folder: RunFolder, options: Options) -> None:
    with _writing_to(folder):
        if claim.folder.path != folder.path:
            put_in_place(folder)
        if options.report:
            from ..reports.report import write_report  # matplotlib is slow to load, and one rank needs it

            write_report(folder.path)


@contextmanager
def _writing_to(folder: RunFolder) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise write_failure(folder.path, error) from None
