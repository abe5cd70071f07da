"""Send a study's runs to Slurm as job arrays, through submitit."""

import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import submitit

from ..clusters.slurm import Job
from ..errors import InputError
from .workers import Pending, RunRequest, Workers, perform


class _ScriptWriter(submitit.SlurmExecutor):  # type: ignore[misc]
    """It gives its script, on any machine."""

    @classmethod
    def affinity(cls) -> int:
        return 1

    def script(self, runs: int) -> str:
        self.parameters["map_count"] = runs
        return str(self._make_submission_file_text(self._submitit_command_str, ""))


class SlurmWorkers(Workers):
    renews = True

    def __init__(self, logs: Path, count: int, job: Job) -> None:
        """The job is that of each run."""
        # submitit reads % in a path as a pattern of Slurm's.
        if "%" in str(logs):
            raise InputError(f"{logs.parent}: Slurm cannot take a % in a path. Choose another folder with -o.")
        self._logs = logs
        self.count = count
        minutes = math.ceil(job.time_limit / 60)
        wanted = {"partition": job.partition, "account": job.account, "gpus_per_node": job.gpus_per_node}
        wanted |= {"time": minutes, "cpus_per_task": job.threads}
        self._parameters: dict[str, Any] = {key: value for key, value in wanted.items() if value}
        self._parameters |= {"job_name": "frostfan", "array_parallelism": count, "mem": job.memory_option}
        self._parameters |= {"signal_delay_s": min(90, 20 * minutes), "wckey": None}
        # These lines follow submitit's own directives and come before any command, so sbatch reads them as written.
        self._parameters["setup"] = [f"#SBATCH {option}" for option in job.sbatch_options]

    def script(self, runs: int) -> str:
        executor = _ScriptWriter(self._logs)
        executor.update_parameters(**self._parameters)
        return executor.script(runs)

    def start(self, requests: Sequence[RunRequest]) -> Sequence[Pending]:
        try:
            executor = submitit.SlurmExecutor(self._logs)
            executor.update_parameters(**self._parameters)
            where_slurm_is = {name: value for name, value in os.environ.items() if name.startswith("SLURM_CONF")}
            with submitit.helpers.clean_env():  # or a study inside a job would pass that job's shape on
                os.environ.update(where_slurm_is)
                return list(executor.map_array(perform, requests))
        except (RuntimeError, submitit.core.utils.FailedSubmissionError) as error:
            raise InputError(f"Slurm refused the study: {error}\nChange the options, or leave out --slurm.") from None
