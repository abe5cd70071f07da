"""Send a case or a study to Slurm, as a job that requeues itself until it has finished."""

import math
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass

from ..case.loading import dump_case
from ..case.schema import Case
from ..errors import STOPPED_EARLY, InputError
from ..output.files import write_text
from ..output.folder import RunFolder, safe_name
from .inputs import inputs_of, keep_inputs
from .origin import Origin

_CASE, _SCRIPT = "submitted.yaml", "job.sh"
RUN_COMMAND = ("run", _CASE, "--resume")
_SHORTEST_MARGIN, _MARGIN_SHARE = 20.0, 0.01  # of the time limit, for starting and for the last write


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

    def __post_init__(self) -> None:
        if self.nodes > self.ranks:
            raise InputError(f"--nodes {self.nodes} is more than --ranks {self.ranks}. Ask for fewer nodes.")
        if self.gpus_per_node and self.ranks > self.nodes * self.gpus_per_node:
            gpus = self.nodes * self.gpus_per_node
            raise InputError(f"--ranks {self.ranks} is more than the job's {gpus} GPUs. Run one rank on each.")
        for option in self.sbatch_options:
            if not option.startswith("-"):
                raise InputError(f"--sbatch {option} is not an option. Write it like --sbatch=--qos=long.")
        if not all(text.isprintable() for text in (self.partition or "", self.account or "", *self.sbatch_options)):
            raise InputError("A Slurm option holds a line break or another control character. Remove it.")


def job_script(name: str, command: Sequence[str], job: Job) -> str:
    """It runs in the run's folder, so that no path has to pass through Slurm's own patterns."""
    minutes = math.ceil(job.time_limit / 60)
    wall_time = 60 * minutes - max(_SHORTEST_MARGIN, _MARGIN_SHARE * 60 * minutes)
    options = {
        "job-name": f"frostfan-{safe_name(name)}",
        "nodes": job.nodes,
        "ntasks": job.ranks,
        "ntasks-per-node": math.ceil(job.ranks / job.nodes),
        "cpus-per-task": job.threads,
        "gpus-per-node": job.gpus_per_node,  # --gpus-per-task would break CUDA-aware MPI within a node
        "time": minutes,
        "partition": job.partition,
        "account": job.account,
        "output": "slurm-%j.log",
        "open-mode": "append",
    }
    directives = [f"--{name}={shlex.quote(str(value))}" for name, value in options.items() if value]
    srun = [
        "srun",
        "--kill-on-bad-exit=0",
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


def submit(script: str, case: Case | None, origin: Origin | None, folder: RunFolder, resume: bool) -> str:
    """Gives the job's number. The job runs a copy of the case and its files, so later edits do not reach it."""
    if not shutil.which("sbatch"):
        raise InputError("sbatch is not on the path. Submit from a cluster's login node, or add --dry-run.")
    with folder.locked():
        if not resume and any(path.exists() for path in (folder.path / _SCRIPT, folder.summary)):
            raise InputError(f"{folder.path}: holds an earlier job. Choose another folder with -o, or add --resume.")
        if case and not folder.checkpoint.exists():
            folder.check_unused(resume, overwrite=False)
        if case:
            kept = keep_inputs(case, inputs_of(case, origin), folder)
            write_text(folder.path / _CASE, dump_case(case, kept.names))
        write_text(folder.path / _SCRIPT, script)
    done = subprocess.run(["sbatch", "--parsable", _SCRIPT], cwd=folder.path, capture_output=True, text=True)
    if done.returncode:
        (folder.path / _SCRIPT).unlink()
        raise InputError(
            f"Slurm refused the job: {done.stderr.strip()}\nChange the options; --dry-run shows the script."
        )
    return done.stdout.strip().partition(";")[0]
