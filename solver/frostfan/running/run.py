"""Run a case into a folder."""

import logging
import math
import os
import time
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..case.loading import dump_case, load_case
from ..case.schema import Case
from ..errors import SolutionError
from ..output.baseline import Baseline, Twin, Unprotected
from ..output.checkpoint import Checkpoint
from ..output.folder import RunFolder
from ..output.recorder import Recorder
from ..output.results import Results
from ..output.writer import Writer
from ..parallel.block import Block
from ..parallel.decomposition import decompose
from ..parallel.joining import join_team
from ..parallel.team import Team
from ..simulation import Simulation
from . import companions
from .advancing import advance
from .backends import BackendName, choose_backend, require_room
from .plan import Plan
from .resuming import checkpoint_to_resume, checkpoint_to_start_from, start_from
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
) -> Results:
    """Run a case, and write its folder. The arguments are those of `frostfan run`.

    Raises InputError or SolutionError. After an early stop, the summary's status is "stopped".
    """
    options = Options(backend, threads, resume, overwrite, wall_time, progress)
    return run_on(join_team(), case, Path(output) if output else None, options)


@dataclass(frozen=True)
class Options:
    backend: BackendName = "auto"
    threads: int | None = None
    resume: bool = False
    overwrite: bool = False
    wall_time: float | None = None
    progress: bool = False
    shared: Path | None = None
    """Where spin-ups and twins go, if other runs may use them too."""


def run_on(team: Team, case: Case | str | os.PathLike[str], output: Path | None, options: Options) -> Results:
    started = time.perf_counter()
    plan = team.together(lambda: Plan.of(case if isinstance(case, Case) else load_case(case)))
    with Watch(team, options.wall_time, plan.case.output.checkpoint_every) as watch, ExitStack() as cleanup:
        launch = _Launch(team, watch, options)
        launch.announce(plan)
        reuse = options.resume or options.overwrite
        folder = team.by_leader(lambda: RunFolder(output) if output else RunFolder.default(plan.case.name, reuse))
        resumed, origin = team.by_leader(lambda: _claim(folder, plan, cleanup, options.resume, options.overwrite))
        baseline = Baseline() if plan.case.is_still else Unprotected()
        waiting = time.perf_counter()
        try:
            if plan.case.time.spin_up:
                spin_up = launch.companion(companions.spin_up_of(plan.case, plan.mesh), folder, origin)
                origin = team.by_leader(lambda: Checkpoint.open(spin_up.checkpoint))
            if companions.needs_twin(plan.case):
                baseline = Twin(launch.companion(companions.twin_of(plan.case, plan.mesh), folder, origin).path)
        except _Stopped as stop:
            return Results(folder.path, stop.summary)
        now = time.perf_counter()
        timing = {"setup": waiting - started, "without_fans": now - waiting}
        summary = launch.simulate(plan, folder, resumed, origin, baseline, timing, report=options.shared is None)
    for warning in summary["warnings"][len(plan.warnings) :]:
        log.warning(warning)
    return Results(folder.path, summary)


class _Stopped(Exception):
    def __init__(self, summary: dict[str, Any]) -> None:
        self.summary = summary


@dataclass(frozen=True)
class _Launch:
    """One command's ranks and options, which may serve several simulations in turn."""

    team: Team
    watch: Watch
    options: Options

    def _block(self, plan: Plan) -> tuple[Block, str]:
        case, team = plan.case, self.team
        partition = team.together(lambda: decompose(case, plan.mesh, team.size))
        team.cuda_aware = case.parallel.cuda_aware
        backend, described = choose_backend(self.options.backend, case.numerics.precision, self.options.threads, team)
        require_room(plan, backend, partition.box(team.rank).shape, team)
        ranks = "{} ranks ({} × {} blocks), each on ".format(team.size, *partition.counts) if team.size > 1 else ""
        return Block(backend, team, partition), ranks + described

    def announce(self, plan: Plan) -> None:
        """Refuses what cannot run, before any folder is made."""
        _, described = self._block(plan)
        for note in plan.case.notes:
            log.info(note)
        for warning in plan.warnings:
            log.warning(warning)
        log.info("%s: %s. Running on %s.", plan.case.name, plan.mesh, described)

    def companion(self, case: Case, parent: RunFolder, origin: Checkpoint | None) -> RunFolder:
        """Run it unless it is there already. The leader does a lone column by itself, in a moment."""
        team, plan, shared = self.team, self.team.together(lambda: Plan.of(case)), self.options.shared
        name = companions.shared_name(case)
        folder = RunFolder(shared / name if shared else parent.path / case.name)

        def claim(cleanup: ExitStack) -> tuple[bool, Checkpoint | None]:
            cleanup.enter_context(folder.locked(wait=shared is not None))
            is_same = folder.case.exists() and folder.case.read_text(encoding="utf-8") == dump_case(case)
            if is_same and folder.read_summary()["status"] == "finished" and not self.options.overwrite:
                return True, None
            goes_on = (
                folder.checkpoint.exists() and (is_same or parent.checkpoint.exists()) and not self.options.overwrite
            )
            return False, _claim_unlocked(folder, plan, resume=goes_on, overwrite=True)

        with ExitStack() as cleanup:
            is_done, resumed = team.by_leader(lambda: claim(cleanup))
            if is_done:
                return folder
            log.info("First, the %s.", "spin-up" if case.name == companions.SPIN_UP else "same night without fans")
            if plan.mesh.shape[:2] == (1, 1):
                alone = _Launch(Team(), Watch(Team(), None, math.inf), Options("cpu", 1))
                team.by_leader(lambda: alone.simulate(plan, folder, resumed, origin, Unprotected(), {}))
            elif (summary := self.simulate(plan, folder, resumed, origin, Unprotected(), {}))["status"] == "stopped":
                raise _Stopped(summary)
        return folder

    def simulate(
        self,
        plan: Plan,
        folder: RunFolder,
        resumed: Checkpoint | None,
        origin: Checkpoint | None,
        baseline: Baseline,
        timing: dict[str, float],
        report: bool = False,
    ) -> dict[str, Any]:
        """Gives the summary."""
        started, team = time.perf_counter(), self.team
        with closing(Writer(folder.path, active=team.leads)) as writer:
            simulation = Simulation(plan.case, plan.mesh, self._block(plan)[0])
            recorder = Recorder(simulation, folder, writer, baseline)
            _begin(simulation, recorder, resumed, origin)
            recorder.warnings = list(plan.warnings)
            for name, seconds in (*timing.items(), ("setup", time.perf_counter() - started)):
                recorder.timing[name] = recorder.timing.get(name, 0.0) + seconds
            try:
                reason = advance(simulation, recorder, writer, self.watch, self.options.progress and team.leads)
            except SolutionError as error:
                recorder.finish("failed", message=str(error))
                team.together(writer.check)
                raise
            recorder.measure()
            recorder.checkpoint()
            summary = (
                recorder.finish("stopped", message=f"Stopped by {reason}.") if reason else recorder.finish("finished")
            )
            if report and not reason:
                writer.submit(_write_report, folder)
            team.together(writer.check)
        return summary


def _claim(
    folder: RunFolder, plan: Plan, cleanup: ExitStack, resume: bool, overwrite: bool
) -> tuple[Checkpoint | None, Checkpoint | None]:
    """Lock the folder. Gives the checkpoint to resume, or else any that the case starts from."""
    cleanup.enter_context(folder.locked())
    resumed = _claim_unlocked(folder, plan, resume, overwrite)
    return resumed, None if resumed else checkpoint_to_start_from(plan)


def _claim_unlocked(folder: RunFolder, plan: Plan, resume: bool, overwrite: bool) -> Checkpoint | None:
    if resume and folder.checkpoint.exists():
        return checkpoint_to_resume(plan, folder)
    folder.check_unused(resume, overwrite)
    return None


def _begin(simulation: Simulation, recorder: Recorder, resumed: Checkpoint | None, spin_up: Checkpoint | None) -> None:
    if resumed:
        for name, field in recorder.restart_fields.items():
            resumed.load(simulation.block, name, field)
        simulation.restore(resumed.record["simulation"])
        recorder.restore(resumed.record)
        log.info("Resuming at t = %g s.", simulation.time)
    else:
        if spin_up:
            start_from(simulation, spin_up)
        simulation.start()
    recorder.start(resumed is not None)


def _write_report(folder: RunFolder) -> None:
    from ..analysis.report import write_report  # matplotlib is slow to load, and one rank needs it

    write_report(folder.path)
