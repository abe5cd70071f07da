"""Against mock commands. scripts/slurm-test runs a real Slurm."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from frostfan import open_results
from frostfan.clusters.slurm import Job, job_script
from setups import TINY, ask, frostfan, write_case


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
        (["--gpus", "16", "--nodes", "3"], "16 GPUs do not spread evenly over --nodes 3. Ask for 15 or 18."),
        (["--ranks", "97"], "Use fewer ranks"),
    ],
)
def test_a_job_that_cannot_run_is_refused(options, message):
    assert message in frostfan("submit", "box", "--dry-run", *options, status=2).stderr


def directives(script):
    return dict(re.findall(r"^#SBATCH --([\w-]+)=?(.*)$", script, re.MULTILINE))


def booked(*arguments):
    return directives(ask("submit", *arguments, "--dry-run")["script"])


def write_study(tilts="[10, 20, 30]"):
    return write_case(f"case: {write_case(TINY)}\nsweep: {{fans.0.tilt: {tilts}}}", "study.yaml")


def test_a_job_asks_for_the_memory_that_its_run_needs_unless_its_user_does():
    needed = ask("check", "thesis")["memory"] / 2**20
    assert needed < int(booked("thesis")["mem"].removesuffix("M")) < 2 * needed
    assert "mem" not in booked("box", "--sbatch=--mem-per-cpu=2G")


def test_the_step_does_not_outlive_a_killed_rank():
    script = ask("submit", "box", "--ranks", 2, "--dry-run")["script"]
    assert re.search(r"^srun --kill-on-bad-exit=0 --wait=[1-9]", script, re.MULTILINE)


@pytest.mark.parametrize(
    ("options", "nodes", "ranks", "gpus_per_node"),
    [
        (["--gpus", 16, "--nodes", 4], "1", "3", "3"),
        (["--gpus", 4, "--nodes", 2], "2", "2", "1"),
        (["--gpus", 4, "--ranks", 2], "1", "2", "2"),
        (["--ranks", 16, "--nodes", 2], "1", "3", None),
    ],
)
def test_a_study_of_three_runs_books_no_more_than_it_can_use(options, nodes, ranks, gpus_per_node):
    job = booked(write_study(), *options)
    assert (job["nodes"], job["ntasks"], job.get("gpus-per-node")) == (nodes, ranks, gpus_per_node)


def test_an_arrays_script_has_what_was_asked_and_nothing_else():
    job = directives(ask("study", write_study(), "--slurm", "--sbatch=--qos=long", "--dry-run")["script"])
    plumbing = {"job-name", "nodes", "cpus-per-task", "time", "output", "error", "open-mode", "signal"}
    assert job.keys() - plumbing == {"array", "mem", "qos"}
    assert (job["array"], job["qos"]) == ("0-2%3", "long")
    assert not Path("runs").exists()


def test_a_submitted_study_runs_from_copies_of_its_files_and_plugins():
    environment = mock_commands(sbatch="echo 41", srun='while [[ $1 == --* ]]; do shift; done; "$@"')
    plugin = write_case("import frostfan.plugins", "mine.py")
    frostfan("submit", write_study("[45]"), "-o", "out", "--plugin", plugin, env=environment)
    for name in ("study.yaml", "orchard.yaml", plugin):
        Path(name).unlink()
    subprocess.run(["bash", "job.sh"], cwd="out", env=environment, check=True, capture_output=True)
    assert Path("out/results.csv").read_text().count("finished") == 1
