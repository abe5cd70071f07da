"""Run cases for a benchmark: as the command, in a process of their own, or in this one."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from frostfan import load_case, open_results
from frostfan.clusters.doctor import mpi_launcher
from frostfan.diagnostics.baseline import Baseline
from frostfan.flow.clock import to_ticks
from frostfan.mesh import build_mesh
from frostfan.parallel.block import Block
from frostfan.parallel.communicator import Communicator
from frostfan.parallel.decomposition import decompose
from frostfan.results.datasets import Results
from frostfan.results.folder import RunFolder
from frostfan.results.provenance import Provenance
from frostfan.results.writer import Writer
from frostfan.running.recorder import Recorder
from frostfan.simulation import Simulation
from frostfan_kernels.backends import Backend

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

PLAIN = "turbulence.model=smagorinsky"
"""Box's closure, which brings the third order and a smooth rotor with it."""


@dataclass(frozen=True)
class Run:
    results: Results
    wall_seconds: float
    peak_bytes: int

    @property
    def stepping(self) -> float:
        return self.results.summary["timing"]["stepping"]


@dataclass(frozen=True)
class Bench:
    scratch: Path
    backend: str = "cpu"
    reference: Path | None = None
    openfoam: Path | None = None
    program: tuple[str, ...] = ("-m", "frostfan")

    def run(
        self, case: str, overrides: Sequence[str] = (), threads: int = 1, ranks: int = 1, **environment: str
    ) -> Run:
        folder = tempfile.mkdtemp(dir=self.scratch)
        command = [mpi_launcher(), "-n", str(ranks)] if ranks > 1 else []
        command += [sys.executable, *self.program, "run", case, "-o", folder, "--backend", self.backend]
        command += ["--no-report", "--threads", str(threads), *(f"--set={override}" for override in overrides)]
        started = time.perf_counter()
        with subprocess.Popen(
            command, env=os.environ | environment, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
        ) as process:
            log = process.stderr.read().decode()
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(log)
        Path(folder, "checkpoint.h5").unlink()
        return Run(open_results(folder), time.perf_counter() - started, usage.ru_maxrss * 1024)


def simulation_on(
    backend: Backend, case: str, overrides: Sequence[str] = (), comm: Communicator | None = None
) -> Simulation:
    loaded, comm = load_case(case, overrides), comm or Communicator()
    mesh = build_mesh(loaded)
    simulation = Simulation(loaded, mesh, Block(backend, comm, decompose(loaded, mesh, comm.size)))
    simulation.start()
    return simulation


def idle_recorder(simulation: Simulation) -> Recorder:
    """It measures, and writes nothing."""
    return Recorder(simulation, RunFolder(Path()), Writer(Path(), active=False), Baseline(), Provenance("", {}, {}))


def advance(simulation: Simulation, seconds: float) -> None:
    while simulation.tick < to_ticks(seconds):
        simulation.step_toward(to_ticks(seconds))
