"""Take one simulation, or one that it needs first, from its start to its folder."""

import logging
import math
import time
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import Any

from frostfan_kernels.backends import Backend

from ..case.schema import Case
from ..errors import SolutionError
from ..output.baseline import Baseline, Unprotected
from ..output.checkpoint import Checkpoint
from ..output.folder import RunFolder
from ..output.recorder import Recorder
from ..output.writer import Writer
from ..parallel.block import Block
from ..parallel.decomposition import decompose
from ..parallel.team import Team
from ..simulation import Simulation
from . import companions
from .advancing import advance
from .backends import choose_backend, require_room
from .options import Options
from .plan import Plan
from .resuming import checkpoint_to_resume, start_from
from .stopping import Watch

log = logging.getLogger(__name__)


class Stopped(Exception):
    def __init__(self, summary: dict[str, Any]) -> None:
        self.summary = summary


@dataclass(frozen=True)
class Launch:
    """One command's ranks, backend and options, which may serve several simulations in turn."""

    team: Team
    watch: Watch
    options: Options
    backend: Backend

    @staticmethod
    def of(plan: Plan, team: Team, watch: Watch, options: Options) -> "Launch":
        """Says what will run where. Refuses what cannot run, before any folder is made."""
        case = plan.case
        partition = team.together(lambda: decompose(case, plan.mesh, team.size))
        team.cuda_aware = case.parallel.cuda_aware
        backend, described = choose_backend(options.backend, case.numerics.precision, options.threads, team)
        require_room(plan, backend, partition.box(team.rank).shape, team)
        for note in case.notes:
            log.info(note)
        for warning in plan.warnings:
            log.warning(warning)
        ranks = "{} ranks ({} × {} blocks), each on ".format(team.size, *partition.counts) if team.size > 1 else ""
        log.info("%s: %s. Running on %s%s.", case.name, plan.mesh, ranks, described)
        return Launch(team, watch, options, backend)

    def companion(self, case: Case, parent: RunFolder, origin: Checkpoint | None) -> RunFolder:
        """Run it unless it is there already. The leader does a lone column by itself, in a moment."""
        team, plan, shared = self.team, self.team.together(lambda: Plan.of(case)), self.options.shared
        folder = RunFolder(shared / f"{case.name}-{companions.digest(case)}" if shared else parent.path / case.name)

        def claim(cleanup: ExitStack) -> tuple[bool, Checkpoint | None]:
            cleanup.enter_context(folder.locked(wait=shared is not None))
            is_same = folder.case.exists() and companions.digest(folder.read_case()) == companions.digest(case)
            if is_same and folder.read_summary()["status"] == "finished" and not self.options.overwrite:
                return True, None
            goes_on = (
                folder.checkpoint.exists() and (is_same or parent.checkpoint.exists()) and not self.options.overwrite
            )
            return False, claim_unlocked(folder, plan, resume=goes_on, overwrite=True)

        with ExitStack() as cleanup:
            is_done, resumed = team.by_leader(lambda: claim(cleanup))
            if is_done:
                return folder
            log.info("First, the %s.", "spin-up" if case.name == companions.SPIN_UP else "same night without fans")
            if plan.mesh.shape[:2] == (1, 1):
                cpu, _ = choose_backend("cpu", case.numerics.precision, 1, Team())
                alone = Launch(Team(), Watch(Team(), None, math.inf), Options(), cpu)
                team.by_leader(lambda: alone.simulate(plan, folder, resumed, origin, Unprotected(), {}))
            elif (summary := self.simulate(plan, folder, resumed, origin, Unprotected(), {}))["status"] == "stopped":
                raise Stopped(summary)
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
            block = Block(self.backend, team, decompose(plan.case, plan.mesh, team.size))
            simulation = Simulation(plan.case, plan.mesh, block)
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


def claim_unlocked(folder: RunFolder, plan: Plan, resume: bool, overwrite: bool) -> Checkpoint | None:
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
