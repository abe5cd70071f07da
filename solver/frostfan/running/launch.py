"""Take one simulation, or one that it needs first, from its start to its folder."""

import logging
import math
import time
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import Any

from frostfan_kernels.backends import Backend

from ..errors import InputError, SolutionError
from ..output.baseline import Baseline, Unprotected
from ..output.checkpoint import Checkpoint
from ..output.folder import SPIN_UP, RunFolder
from ..output.recorder import Recorder
from ..output.writer import Writer
from ..parallel.block import Block
from ..parallel.decomposition import decompose
from ..parallel.team import Team
from ..simulation import Simulation
from .advancing import advance
from .backends import choose_backend, require_room
from .claiming import Claim, identity_of
from .companions import claim_companion
from .options import Options
from .origin import carry_on
from .plan import Plan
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
        """Refuses what cannot run, before any folder is made."""
        case = plan.case
        partition = team.together(lambda: decompose(case, plan.mesh, team.size))
        team.cuda_aware = case.parallel.cuda_aware
        backend, described = choose_backend(options.backend, case.numerics.precision, options.threads, team)
        if team.cuda_aware and backend.name == "gpu" and not all(team.everyone(team.takes_device_memory())):
            problem = "is true, but this MPI does not take CUDA's memory. Remove it, or load a CUDA-aware MPI."
            raise case.error(("parallel", "cuda_aware"), problem)
        require_room(plan, backend, partition.box(team.rank).shape, team)
        for note in case.notes:
            log.info(note)
        for warning in plan.warnings:
            log.warning(warning)
        ranks = "{} ranks ({} × {} blocks), each on ".format(team.size, *partition.counts) if team.size > 1 else ""
        log.info("%s: %s. Running on %s%s.", case.name, plan.mesh, ranks, described)
        return Launch(team, watch, options, backend)

    def companion(self, plan: Plan, parent: Claim, spin_up: Checkpoint | None = None) -> RunFolder:
        """Run it unless it is there already. The leader does a lone column by itself, in a moment."""
        team, case, shared = self.team, plan.case, self.options.shared
        name = team.by_leader(lambda: f"{case.name}-{identity_of(plan)}") if shared else case.name
        folder = RunFolder((shared or parent.folder.path) / name)

        def claimed(cleanup: ExitStack) -> Claim | None:
            cleanup.enter_context(folder.locked(wait=shared is not None))
            return claim_companion(plan, folder, parent)

        with ExitStack() as cleanup:
            if not (claim := team.by_leader(lambda: claimed(cleanup))):
                return folder
            log.info("First, the %s.", "spin-up" if case.name == SPIN_UP else "same night without fans")
            if plan.mesh.shape[:2] == (1, 1):
                cpu, _ = choose_backend("cpu", case.numerics.precision, 1, Team())
                alone = Launch(Team(), Watch(Team(), None, math.inf), Options(), cpu)
                team.by_leader(lambda: alone.simulate(claim, spin_up, Unprotected(), {}))
            elif (summary := self.simulate(claim, spin_up, Unprotected(), {}))["status"] == "stopped":
                raise Stopped(summary)
        return folder

    def simulate(
        self, claim: Claim, spin_up: Checkpoint | None, baseline: Baseline, timing: dict[str, float]
    ) -> dict[str, Any]:
        """Gives the summary."""
        try:
            with closing(Writer(claim.folder.path, active=self.team.leads)) as writer:
                return self._simulate(claim, spin_up, baseline, timing, writer)
        except BaseException as error:
            if self.team.leads:
                message = str(error) if isinstance(error, InputError) else f"It ended abruptly ({error!r})."
                claim.folder.note_failure(message)
            raise

    def _simulate(
        self, claim: Claim, spin_up: Checkpoint | None, baseline: Baseline, timing: dict[str, float], writer: Writer
    ) -> dict[str, Any]:
        started, team, plan = time.perf_counter(), self.team, claim.plan
        block = Block(self.backend, team, decompose(plan.case, plan.mesh, team.size))
        simulation = Simulation(plan.case, plan.mesh, block)
        recorder = Recorder(simulation, claim.folder, writer, baseline, claim.provenance)
        recorder.warnings = list(plan.warnings)
        if claim.resumed:
            team.together(lambda: _load_fields(simulation, recorder, claim))
            simulation.restore(claim.resumed.record["simulation"])
            recorder.resume(claim.resumed)
            log.info("Resuming at t = %g s.", simulation.time)
        else:
            earlier = spin_up or (claim.origin and claim.origin.checkpoint)
            if earlier:
                carry_on(simulation, earlier)
            else:
                simulation.start()
            recorder.start()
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
        summary = recorder.finish("stopped", message=f"Stopped by {reason}.") if reason else recorder.finish("finished")
        team.together(writer.check)
        return summary


def _load_fields(simulation: Simulation, recorder: Recorder, claim: Claim) -> None:
    assert claim.resumed
    for name, field in recorder.restart_fields.items():
        if name not in claim.resumed.field_names:
            raise InputError(f"{claim.resumed.path}: has no {name}, which this run needs. Run the case afresh.")
        claim.resumed.load(simulation.block, name, field)
