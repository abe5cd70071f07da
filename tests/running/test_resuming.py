import glob
import random
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest

import frostfan
from frostfan import InputError
from frostfan.case.bundled import SELF_TEST
from running.forking import fork_command
from setups import assert_same_fields, command, run_without_page, settings, small_case, stored_fields, summary_of

LONG = ["time.end=25", "output.every=0.5", "output.mean_from=1", "output.probe_every=0.3", "fans.1.control=flow"]
RESUME = ["run", SELF_TEST, "-o", "run", "--resume", "--no-report", "--backend", "cpu", *settings(*LONG)]


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return run_without_page(frostfan.load_case(SELF_TEST, LONG), tmp_path_factory.mktemp("unbroken"), backend="cpu")


def start(*overrides, ranks=1):
    arguments = command(*RESUME, *settings(*overrides), ranks=ranks)
    return subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def wait_for(condition, is_alive):
    while not condition() and is_alive():
        time.sleep(0.0005)


def wait_for_rows(count, process):
    wait_for(lambda: rows() >= count, lambda: process.poll() is None)


def rows():
    try:
        return Path("run/series.csv").read_bytes().count(b"\n")
    except FileNotFoundError:  # it can vanish at any moment: with no checkpoint yet, a resumed run starts afresh
        return 0


def assert_same_run(unbroken):
    assert_same_fields("run", unbroken.path)
    for name in ("series.csv", "probes.csv"):
        assert Path("run", name).read_text() == (unbroken.path / name).read_text()
    with frostfan.open_results("run").fields as ours, unbroken.fields as theirs:
        assert ours.equals(theirs)


def test_each_signal_stops_with_a_checkpoint_and_resuming_is_bit_identical(unbroken):
    for number in (signal.SIGTERM, signal.SIGUSR1, signal.SIGINT):
        wanted, process = rows() + 5, start()
        wait_for_rows(wanted, process)
        process.send_signal(number)
        assert process.wait() == 75, process.stderr.read()
        assert frostfan.open_results("run").summary["message"] == f"Stopped by {number.name}."
    assert start().wait() == 0
    assert_same_run(unbroken)


@pytest.mark.thorough
def test_after_twenty_kills_no_row_is_lost_or_doubled_and_the_result_is_the_same(unbroken):
    chance, during_a_write, log = random.Random(4), 0, Path("log")
    for kill in range(20):
        before, process = rows(), fork_command([*RESUME, *settings("output.checkpoint_every=0.03")], log)
        if kill % 4 == 0:  # while it starts up, or tidies after the last kill
            wait_for(lambda: b"Running on" in log.read_bytes(), process.is_alive)
            time.sleep(chance.uniform(0, 0.5))
        else:
            wait_for(lambda before=before: rows() > before, process.is_alive)
            time.sleep(chance.uniform(0, 0.03))
        if kill % 2:
            partial = "run/.checkpoint.h5.partial" if kill % 4 == 1 else "run/.parts/.*.partial"
            # Path.glob fails if a folder vanishes as it looks.
            wait_for(lambda partial=partial: glob.glob(partial), process.is_alive)  # noqa: PTH207
        process.kill()
        process.join()
        assert process.exitcode in (-signal.SIGKILL, 0), log.read_text()
        during_a_write += process.exitcode != 0 and any(Path("run").rglob("*.partial"))
    assert during_a_write >= 3
    assert start().wait() == 0
    assert_same_run(unbroken)


@pytest.mark.thorough
def test_two_ranks_stop_on_a_signal_to_one_and_resume_bit_identically():
    process = start("time.end=10", ranks=2)
    wait_for_rows(5, process)
    ranks = [child for child in psutil.Process(process.pid).children(recursive=True) if "python" in child.name()]
    ranks[-1].send_signal(signal.SIGUSR1)
    assert process.wait() == 75
    assert start("time.end=10", ranks=2).wait() == 0
    summary_of(SELF_TEST, "-o", "unbroken", "--backend", "cpu", *settings(*LONG, "time.end=10"), ranks=2)
    assert_same_run(frostfan.open_results("unbroken"))


def test_a_wall_time_limit_stops_the_run_before_it():
    results = run_without_page(small_case("time.end=8 h", "output.every=1 h"), "run", wall_time=3)
    assert (results.summary["status"], results.summary["message"]) == ("stopped", "Stopped by the wall-time limit.")
    assert Path("run/checkpoint.h5").exists()


def test_a_finished_run_extends_on_other_rank_counts():
    common = [SELF_TEST, "--backend", "cpu", *settings("numerics.precision=double")]
    for end, ranks in ((1.5, 3), (3, 1), (4.5, 2)):
        summary_of(*common, "-o", "run", "--resume", *settings(f"time.end={end}"), ranks=ranks)
    summary_of(*common, "-o", "unbroken", *settings("time.end=4.5"))
    assert_same_fields("run", "unbroken", 1e-10)
    assert pd.read_csv("run/series.csv")["time"].tolist() == [0, 1.5, 3, 4.5]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("mesh.spacing=1.6", r"mesh.spacing is 1.6, but was 2.0, and that changes the mesh"),
        ("domain.height=31", r"domain.height is 31.0, but was 30.0, and that changes the mesh"),
        ("air.temperature.scale=2", r"air.temperature.scale is 2.0, but was 1.0"),
        ("fans=[]", r"fans is a list of 0, but was a list of 1"),
        ("time.end=0.5", r"time.end is before the checkpoint, at 1 s"),
    ],
)
def test_a_changed_case_is_refused_by_name(change, message):
    run_without_page(small_case("time.end=1"), "run")
    with pytest.raises(InputError, match=message):
        run_without_page(small_case(change), "run", resume=True)
    assert frostfan.open_results("run").summary["status"] == "finished"


def test_a_case_starts_from_another_runs_last_state():
    spin_up = run_without_page(small_case(), "spin-up")
    source = f"start_from={spin_up.path.absolute()}"
    after = run_without_page(small_case(source, "fans.0.tilt=15", "time.end=1"), "after")
    for figure in ("flow.kinetic_energy", "warming.mean"):
        assert after.series[figure][0] == spin_up.series[figure][-1]
    assert after.summary["flow"]["heat_error"] < 1e-5
    assert not np.array_equal(stored_fields("after")["u"], stored_fields("spin-up")["u"])
    with pytest.raises(InputError, match=r"mesh\.layers is 12, but was 16, .* start_from needs the mesh of"):
        run_without_page(small_case(source, "mesh.layers=12"), "other")
