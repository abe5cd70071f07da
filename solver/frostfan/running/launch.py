"""Take one simulation, or one that it needs first, from its start to its folder."""

import logging
import math
import time
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import Any

from frostfan_kernels.backends import Backend

from ..diagnostics.baseline import Baseline, Unprotected
from ..errors import InputError, SolutionError
from ..parallel.block import Block
from ..parallel.communicator import Communicator
from ..parallel.decomposition import decompose
from ..results.checkpoint import Checkpoint
from ..results.folder import SPIN_UP, RunFolder
from ..results.writer import Writer
from ..simulation import Simulation
from .backends import choose_backend, require_room
from .claim import Claim, identity_of
from .main_loop import advance
from .options import Options
from .origin import carry_on
from .plan import Plan
from .recorder import Recorder
from .resuming import fields_it_may_lack
from .runs_without_fans import claim_companion
from .stopping import StopMonitor

log = logging.getLogger(__name__)


class Stopped(Exception):
    def __init__(self, summary: dict[str, Any]) -> None:
        self.summary = summary


@dataclass(frozen=True)
class Launch:
    """One command's ranks, backend and options, which may serve several simulations in turn."""

    comm: Communicator
    monitor: StopMonitor
    options: Options
    backend: Backend

    @staticmethod
    def of(plan: Plan, comm: Communicator, monitor: StopMonitor, options: Options) -> "Launch":
        """Refuses what cannot run, before any folder is made."""
        case = plan.case
        partition = comm.together(lambda: decompose(case, plan.mesh, comm.size))
        comm.cuda_aware = case.parallel.cuda_aware
        backend, described = choose_backend(options.backend, case.numerics.precision, options.threads, comm)
        if comm.cuda_aware and backend.name == "gpu" and not all(comm.everyone(comm.takes_device_memory())):
            problem = "is true, but this MPI does not take CUDA's memory. Remove it, or load a CUDA-aware MPI."
            raise case.error(("parallel", "cuda_aware"), problem)
        require_room(plan, backend, partition.box(comm.rank).shape, comm)
        for note in case.notes:
            log.info(note)
        for warning in plan.warnings:
            log.warning(warning)
        ranks = "{} ranks ({} × {} blocks), each on ".format(comm.size, *partition.counts) if comm.size > 1 else ""
        log.info("%s: %s. Running on %s%s.", case.name, plan.mesh, ranks, described)
        return Launch(comm, monitor, options, backend)

    def companion(self, plan: Plan, parent: Claim, spin_up: Checkpoint | None = None) -> RunFolder:
        """Run it unless it is there already. The root rank does a lone column by itself, in a moment."""
        comm = self.comm
        case = plan.case
        shared = self.options.shared
        name = comm.from_root(lambda: f"{case.name}-{identity_of(plan)}") if shared else case.name
        folder = RunFolder((shared or parent.folder.path) / name)
        with ExitStack() as cleanup:
            if not (claim := self.claim(plan, folder, parent, cleanup)):
                return folder
            log.info("First, the %s.", "spin-up" if case.name == SPIN_UP else "same night without fans")
            if plan.mesh.shape[:2] == (1, 1):
                cpu, _ = choose_backend("cpu", case.numerics.precision, 1, Communicator())
                alone = Launch(Communicator(), StopMonitor(Communicator(), None, math.inf), Options(), cpu)
                comm.from_root(lambda: alone.simulate(claim, spin_up, Unprotected(), {}))
            elif (summary := self.simulate(claim, spin_up, Unprotected(), {}))["status"] == "stopped":
                raise Stopped(summary)
        return folder

    def claim(self, plan: Plan, folder: RunFolder, parent: Claim, cleanup: ExitStack) -> Claim | None:
        """For a run that another needs first. None if it is there already."""

        def claimed() -> Claim | None:
            cleanup.enter_context(folder.locked(wait=self.options.shared is not None))
            return claim_companion(plan, folder, parent)

        return self.comm.from_root(claimed)

    def simulate(
        self,
        claim: Claim,
        spin_up: Checkpoint | None,
        baseline: Baseline,
        timing: dict[str, float],
        more: dict[str, Any] | None = None,
    ) -> dict[str, Any]:
        """Gives the summary, which ends with `more`."""
        try:
            with closing(Writer(claim.folder.path, active=self.comm.is_root)) as writer:
                return self._simulate(claim, spin_up, baseline, timing, writer, more or {})
        except BaseException as error:
            if self.comm.is_root:
                message = str(error) if isinstance(error, InputError) else f"It ended abruptly ({error!r})."
                claim.folder.note_failure(message)
            raise

    def _simulate(
        self,
        claim: Claim,
        spin_up: Checkpoint | None,
        baseline: Baseline,
        timing: dict[str, float],
        writer: Writer,
        more: dict[str, Any],
    ) -> dict[str, Any]:
        started = time.perf_counter()
        comm = self.comm
        plan = claim.plan
        block = Block(self.backend, comm, decompose(plan.case, plan.mesh, comm.size))
        steering = comm.from_root(baseline.steering) if plan.case.air.record else None
        simulation = Simulation(plan.case, plan.mesh, block, steering=steering)
        recorder = Recorder(simulation, claim.folder, writer, baseline, claim.provenance)
        recorder.warnings = list(plan.warnings)
        if claim.resumed:
            comm.together(lambda: _load_fields(simulation, recorder, claim))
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
            reason = advance(simulation, recorder, writer, self.monitor, self.options.progress and comm.is_root)
        except SolutionError as error:
            recorder.finish("failed", message=str(error))
            comm.together(writer.check)
            raise
        recorder.measure()
        recorder.checkpoint()
        if not reason:
            recorder.write_statistics()
        summary = (
            recorder.finish("stopped", message=f"Stopped by {reason}.")
            if reason
            else recorder.finish("finished", **more)
        )
        comm.together(writer.check)
        return summary


def _load_fields(simulation: Simulation, recorder: Recorder, claim: Claim) -> None:
    assert claim.resumed
    for name, field in recorder.restart_fields.items():
        if name in claim.resumed.field_names:
            claim.resumed.load(simulation.block, name, field)
        elif name not in fields_it_may_lack(claim.resumed):
            raise InputError(f"{claim.resumed.path}: has no {name}, which this run needs. Run the case afresh.")
