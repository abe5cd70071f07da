"""Find the backends and MPI on this machine, and test each against one CPU thread."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from frostfan_kernels.backends.gpu import first_device_name

from ..case.bundled import SELF_TEST
from ..errors import InputError
from ..parallel.world import usable_cores
from ..results.datasets import open_results
from ..running.backends import gpu_count

TOLERANCES = {"single": 1e-3, "double": 1e-5}
_COMPARED = ["flow.kinetic_energy", "warming.max", "fans.0.flow_rate", "fans.0.thrust", "tracers.smoke.max"]
_TIME_LIMIT = 300  # s


@dataclass(frozen=True)
class Finding:
    name: str
    found: bool
    detail: str
    passed: bool | None = None  # None where there is nothing to test
    error: float | None = None


class _RunFailed(Exception):
    pass


def examine() -> Iterator[Finding]:
    with tempfile.TemporaryDirectory(prefix="frostfan-doctor-") as folder:
        trials = _Trials(Path(folder))
        yield trials.compare("cpu", f"{len(usable_cores())} cores, against one thread", "single", "cpu")
        try:
            gpu = first_device_name() if gpu_count("gpu") else ""
        except InputError as error:
            gpu = ""
            yield Finding("gpu", False, str(error).removeprefix("--backend gpu: "))
        for precision in TOLERANCES if gpu else ():
            yield trials.compare("gpu", f"a GPU, {gpu}, in {precision} precision", precision, "gpu")
        launcher = mpi_launcher()
        if not (launcher and find_spec("mpi4py")):
            missing = "mpi4py is not installed" if launcher else "no mpiexec is on the path"
            yield Finding(
                "mpi", False, f'{missing}. In the clone, run pip install ".[mpich]", or ".[mpi]" on a cluster.'
            )
            return
        for backend in ("cpu", "gpu") if gpu else ("cpu",):
            yield trials.compare("mpi", f"2 {backend} ranks under {launcher}", "single", backend, (launcher, "-n", "2"))
        if gpu:
            yield trials.cuda_aware((launcher, "-n", "2"))


def mpi_launcher() -> str | None:
    """The environment's own comes first, as its library does for mpi4py."""
    return shutil.which("mpiexec", path=os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()]))


class _Trials:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._count = 0
        self._references: dict[str, list[float]] = {}

    def cuda_aware(self, launcher: tuple[str, ...]) -> Finding:
        found = self.compare(
            "cuda-aware mpi", "2 gpu ranks", "single", "gpu", launcher, "--set=parallel.cuda_aware=true"
        )
        if "does not take CUDA's memory" in found.detail:
            return Finding(found.name, False, "this MPI does not take CUDA's memory. Leave parallel.cuda_aware off.")
        return found

    def compare(
        self, name: str, detail: str, precision: str, backend: str, launcher: tuple[str, ...] = (), *more: str
    ) -> Finding:
        try:
            if precision not in self._references:
                self._references[precision] = self._figures(precision, ["--backend", "cpu", "--threads", "1"], ())
            figures = self._figures(precision, ["--backend", backend, *more], launcher)
        except (_RunFailed, subprocess.TimeoutExpired) as failure:
            return Finding(name, True, f"{detail}: {failure}", passed=False)
        error = max(abs(value / wanted - 1) for value, wanted in zip(figures, self._references[precision], strict=True))
        return Finding(name, True, detail, error <= TOLERANCES[precision], error)

    def _figures(self, precision: str, options: list[str], launcher: tuple[str, ...]) -> list[float]:
        self._count += 1
        output = self._folder / str(self._count)
        command = [*launcher, sys.executable, "-m", "frostfan", "run", str(SELF_TEST), "-o", str(output), *options]
        command += ["--no-report", "--set", f"numerics.precision={precision}"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=_TIME_LIMIT, stdin=subprocess.DEVNULL)
        if done.returncode:
            raise _RunFailed(" ".join(done.stderr.split())[-400:])
        series = open_results(output).series
        return [float(series[name][-1]) for name in _COMPARED]
