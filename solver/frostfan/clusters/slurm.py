"""Send a case or a study to Slurm, as a job that requeues itself until it has finished."""

import math
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from .. import registry
from ..case.loading import dump_case
from ..case.schema import Case
from ..errors import STOPPED_EARLY, InputError
from ..results.files import write_text
from ..results.folder import RunFolder, safe_name
from ..running.inputs import inputs_of, keep_file, keep_inputs
from ..running.origin import Origin

_CASE = "submitted.yaml"
_SCRIPT = "job.sh"
RUN_COMMAND = ("run", _CASE, "--resume")
# Kept back from the time limit, for starting and for the last write.
_SHORTEST_MARGIN = 20.0  # s
_MARGIN_SHARE = 0.01
_LAST_RANK_WAIT = 120  # s after the first rank has ended; by then the rest hang, as one was killed


@dataclass(frozen=True)
class Job:
    ranks: int
    nodes: int
    threads: int
    gpus_per_node: int
    time_limit: float
    requeues: int
    partition: str | None = None
    account: str | None = None
    mpi: str | None = None
    sbatch_options: tuple[str, ...] = ()
    bytes_per_node: float = 0.0

    def __post_init__(self) -> None:
        if self.nodes > self.ranks:
            raise InputError(f"--nodes {self.nodes} is more than --ranks {self.ranks}. Ask for fewer nodes.")
        for option in self.sbatch_options:
            if not option.startswith("-"):
                raise InputError(f"--sbatch {option} is not an option. Write it like --sbatch=--qos=long.")
        if not all(text.isprintable() for text in (self.partition or "", self.account or "", *self.sbatch_options)):
            raise InputError("A Slurm option holds a line break or another control character. Remove it.")

    @property
    def ranks_per_node(self) -> int:
        return math.ceil(self.ranks / self.nodes)

    @property
    def memory_option(self) -> str | None:
        """None where the user has one, since sbatch refuses two."""
        has_own = any(re.match(r"--mem(-per-[cg]pu)?\b(?!-)", option) for option in self.sbatch_options)
        return f"{math.ceil(self.bytes_per_node / 2**20)}M" if self.bytes_per_node and not has_own else None

    def for_at_most(self, runs: int) -> "Job":
        """With no rank that a study of so many runs at once would leave idle. Every node has as many GPUs."""
        if runs >= self.ranks:
            return self
        nodes = math.ceil(runs / self.ranks_per_node)
        gpus = runs // nodes if self.gpus_per_node else 0
        ranks = gpus * nodes if gpus else runs
        return replace(self, ranks=ranks, nodes=nodes, gpus_per_node=gpus)


def gpus_per_node(gpus: int, ranks: int, nodes: int) -> int:
    """One for each rank, and none to spare."""
    if gpus and ranks > gpus:
        raise InputError(f"--ranks {ranks} is more than the job's {gpus} GPUs. Run one rank on each.")
    if gpus and ranks % nodes and ranks > nodes:
        fewer = ranks // nodes * nodes
        more = math.ceil(ranks / nodes) * nodes
        raise InputError(f"{ranks} GPUs do not spread evenly over --nodes {nodes}. Ask for {fewer} or {more}.")
    return ranks // nodes if gpus else 0


def job_script(name: str, command: Sequence[str], job: Job) -> str:
    """It runs in the run's folder, so that no path has to pass through Slurm's own patterns."""
    minutes = math.ceil(job.time_limit / 60)
    wall_time = 60 * minutes - max(_SHORTEST_MARGIN, _MARGIN_SHARE * 60 * minutes)
    options = {
        "job-name": f"frostfan-{safe_name(name)}",
        "nodes": job.nodes,
        "ntasks": job.ranks,
        "ntasks-per-node": job.ranks_per_node,
        "cpus-per-task": job.threads,
        "gpus-per-node": job.gpus_per_node,  # --gpus-per-task would break CUDA-aware MPI within a node
        "mem": job.memory_option,
        "time": minutes,
        "partition": job.partition,
        "account": job.account,
        "output": "slurm-%j.log",
        "open-mode": "append",
    }
    directives = [f"--{name}={shlex.quote(str(value))}" for name, value in options.items() if value]
    srun = [
        "srun",
        "--kill-on-bad-exit=0",  # or the first rank to exit with 75 would have the rest killed
        f"--wait={_LAST_RANK_WAIT}",
        f"--cpus-per-task={job.threads}",
        *([f"--mpi={job.mpi}"] if job.mpi else []),
    ]
    run = [sys.executable, "-m", "frostfan", *command, "-o", ".", "--wall-time", f"{wall_time:.0f}"]
    lines = [
        "#!/bin/bash",
        *(f"#SBATCH {directive}" for directive in [*directives, "--requeue", *job.sbatch_options]),
        shlex.join([*srun, *run, "--backend", "gpu" if job.gpus_per_node else "cpu"]),
        "status=$?",
        f'if [ $status -eq {STOPPED_EARLY} ] && [ "${{SLURM_RESTART_COUNT:-0}}" -lt {job.requeues} ]; then',
        '  scontrol requeue "$SLURM_JOB_ID"',
        "fi",
        "exit $status",
    ]
    return "\n".join(lines) + "\n"


def keep_case(case: Case, origin: Origin | None, folder: RunFolder, resume: bool) -> None:
    if not folder.checkpoint.exists():
        folder.check_unused(resume, overwrite=False)
    kept = keep_inputs(case, inputs_of(case, origin), folder)
    write_text(folder.path / _CASE, dump_case(case, kept.names))


def plugin_copies(plugins: Sequence[Path]) -> dict[Path, Path]:
    """Where in the job's folder each plugin goes, and each of the user's files that it read, as they lie to it."""
    parts = (Path(part) for code in registry.CODE.values() for part in code.parts)
    files = sorted({*plugins, *filter(Path.is_file, parts)}) if plugins else []
    top = os.path.commonpath([file.parent for file in files]) if files else ""
    return {file: Path("submitted-plugins", file.relative_to(top)) for file in files}


def submit(script: str, keep: Callable[[], object], plugins: Sequence[Path], folder: RunFolder, resume: bool) -> str:
    """Gives the job's number. The job runs from the copies that `keep` makes, so later edits do not reach it."""
    if not shutil.which("sbatch"):
        raise InputError("sbatch is not on the path. Submit from a cluster's login node, or add --dry-run.")
    with folder.locked():
        if not resume and any(path.exists() for path in (folder.path / _SCRIPT, folder.summary)):
            raise InputError(f"{folder.path}: holds an earlier job. Choose another folder with -o, or add --resume.")
        keep()
        for file, copy in plugin_copies(plugins).items():
            keep_file(file, folder.path / copy)
        write_text(folder.path / _SCRIPT, script)
    done = subprocess.run(["sbatch", "--parsable", _SCRIPT], cwd=folder.path, capture_output=True, text=True)
    if done.returncode:
        (folder.path / _SCRIPT).unlink()
        raise InputError(
            f"Slurm refused the job: {done.stderr.strip()}\nChange the options; --dry-run shows the script."
        )
    return done.stdout.strip().partition(";")[0]
