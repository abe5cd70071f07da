"""Run a case into a folder."""

import logging
import os
import time
from contextlib import ExitStack
from pathlib import Path

from ..case.loading import load_case
from ..case.schema import Case
from ..errors import SolutionError
from ..flow.clock import to_ticks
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
from .backends import BackendName, choose_backend, require_room
from .plan import Plan
from .progress import ProgressDisplay
from .resuming import checkpoint_to_resume, checkpoint_to_start_from, start_from
from .stopping import Watch

log = logging.getLogger(__name__)

_SLIVER = 0.02  # of output.every; an output this close before the end gives way to the end's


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
    started, team = time.perf_counter(), join_team()
    plan = team.together(lambda: Plan.of(case if isinstance(case, Case) else load_case(case)))
    with Watch(team, wall_time, plan.case.output.checkpoint_every) as watch, ExitStack() as cleanup:
        block = _block(plan, team, backend, threads)
        folder = team.by_leader(
            lambda: RunFolder(Path(output)) if output else RunFolder.default(plan.case.name, resume or overwrite)
        )
        resumed, spin_up = team.by_leader(lambda: _claim(folder, plan, cleanup, resume, overwrite))
        writer = Writer(folder.path, active=team.leads)
        cleanup.callback(writer.close)
        simulation = Simulation(plan.case, plan.mesh, block)
        recorder = Recorder(simulation, folder, writer)
        _begin(simulation, recorder, resumed, spin_up)
        recorder.warnings = plan.warnings
        recorder.timing["setup"] += time.perf_counter() - started
        try:
            reason = _advance(simulation, recorder, writer, watch, progress and team.leads)
        except SolutionError as error:
            recorder.finish("failed", message=str(error))
            team.together(writer.check)
            raise
        recorder.measure()
        recorder.checkpoint()
        summary = recorder.finish("stopped", message=f"Stopped by {reason}.") if reason else recorder.finish("finished")
        if not reason:
            writer.submit(_write_report, folder)
        team.together(writer.check)
    for warning in summary["warnings"][len(plan.warnings) :]:
        log.warning(warning)
    return Results(folder.path, summary)


def _block(plan: Plan, team: Team, backend_name: BackendName, threads: int | None) -> Block:
    case, partition = plan.case, team.together(lambda: decompose(plan.case, plan.mesh, team.size))
    team.cuda_aware = case.parallel.cuda_aware
    backend, described = choose_backend(backend_name, case.numerics.precision, threads, team)
    require_room(plan, backend, partition.box(team.rank).shape, team)
    for note in case.notes:
        log.info(note)
    for warning in plan.warnings:
        log.warning(warning)
    ranks = "{} ranks ({} × {} blocks), each on ".format(team.size, *partition.counts) if team.size > 1 else ""
    log.info("%s: %s. Running on %s%s.", case.name, plan.mesh, ranks, described)
    return Block(backend, team, partition)


def _claim(
    folder: RunFolder, plan: Plan, cleanup: ExitStack, resume: bool, overwrite: bool
) -> tuple[Checkpoint | None, Checkpoint | None]:
    """Lock the folder. Gives the checkpoint to resume, or else any that the case starts from."""
    cleanup.enter_context(folder.locked())
    if resume and folder.checkpoint.exists():
        return checkpoint_to_resume(plan, folder), None
    folder.check_unused(resume, overwrite)
    return None, checkpoint_to_start_from(plan)


def _begin(simulation: Simulation, recorder: Recorder, resumed: Checkpoint | None, spin_up: Checkpoint | None) -> None:
    if resumed:
        for name, field in recorder.restart_fields.items():
            resumed.load(simulation.block, name, field)
        simulation.restore(resumed.record["simulation"])
        recorder.timing |= resumed.record["timing"]
        log.info("Resuming at t = %g s.", simulation.time)
    else:
        if spin_up:
            start_from(simulation, spin_up)
        simulation.start()
    recorder.start(resumed is not None)


def _advance(simulation: Simulation, recorder: Recorder, writer: Writer, watch: Watch, progress: bool) -> str | None:
    """Step to the end, or until there is a reason to stop, which it gives."""
    case = simulation.case
    end, every = to_ticks(case.time.end), to_ticks(case.output.every)
    watch.begin(simulation.mesh.cells)
    with ProgressDisplay(simulation.time, case.time.end, progress) as display:
        while simulation.tick < end:
            reason, checkpoint_due = watch.look(writing_failed=writer.failure is not None)
            if reason:
                return reason
            next_output = (simulation.tick // every + 1) * every
            if next_output > end - _SLIVER * every:
                next_output = end
            with recorder.timed("output"):
                if checkpoint_due:
                    recorder.checkpoint()
            with recorder.timed("stepping"):
                step = simulation.step_toward(next_output)
                recorder.after_step(step)
            with recorder.timed("output"):
                if simulation.tick == next_output:
                    recorder.output()
            display.update(simulation.time, step.duration)
    return None


def _write_report(folder: RunFolder) -> None:
    from ..analysis.report import write_report  # matplotlib is slow to load, and one rank needs it

    write_report(folder.path)
