"""Against mock commands. scripts/slurm-test runs a real Slurm."""

import os
import subprocess
from pathlib import Path

import pytest

from frostfan import open_results
from frostfan.running.slurm import Job, job_script
from setups import frostfan, write_case


def mock_commands(**scripts):
    Path("bin").mkdir(exist_ok=True)
    for name, script in scripts.items():
        Path("bin", name).write_text(f"#!/bin/bash\n{script}\n")
        Path("bin", name).chmod(0o755)
    return os.environ | {"PATH": f"{Path('bin').absolute()}:{os.environ['PATH']}", "SLURM_JOB_ID": "41"}


def test_a_dry_run_prints_the_script_and_writes_nothing():
    script = frostfan("submit", "thesis", "--gpus", 8, "--nodes", 2, "--time", "04:00:00", "--dry-run").stdout
    for wanted in ("--ntasks=8", "--gpus-per-node=4", "--time=240", "--resume -o . --wall-time 14256 --backend gpu"):
        assert wanted in script
    assert not list(Path().iterdir())


def test_a_submitted_job_runs_a_copy_of_the_case_in_its_folder():
    environment = mock_commands(
        sbatch='bash "$2" >log 2>&1; echo "41;cluster"', srun='while [[ $1 == --* ]]; do shift; done; "$@"'
    )
    arguments = ["submit", write_case(), "-o", "a b; $(c)", "--set", "name=$(touch x)", "--set", "time.end=1"]
    assert "Submitted job 41" in frostfan(*arguments, env=environment).stdout
    assert open_results("a b; $(c)").summary["name"] == "$(touch x)"
    assert "holds an earlier job" in frostfan(*arguments, env=environment, status=2).stderr


@pytest.mark.parametrize(
    ("status", "restarts", "requeued"), [(75, 0, True), (75, 3, False), (0, 0, False), (3, 0, False)]
)
def test_only_an_early_stop_requeues(status, restarts, requeued):
    environment = mock_commands(srun=f"exit {status}", scontrol='echo "$@"') | {"SLURM_RESTART_COUNT": str(restarts)}
    script = job_script("a", ["run"], Job(ranks=2, nodes=1, threads=1, gpus_per_node=0, time_limit=600, requeues=3))
    done = subprocess.run(["bash", "-c", script], env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (status, "requeue 41\n" * requeued)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--time", "30"], "Add a unit"),
        (["--gpus", "1", "--ranks", "2"], "more than the job's 1 GPUs"),
        (["--ranks", "97"], "Use fewer ranks"),
    ],
)
def test_a_job_that_cannot_run_is_refused(options, message):
    assert message in frostfan("submit", "box", "--dry-run", *options, status=2).stderr
