import json
import os
import pty
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from setups import SMALL, command, frostfan, write_case


def test_help_loads_no_heavy_library():
    script = "import sys, frostfan.cli; print({'numpy', 'numba', 'pydantic', 'h5py'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
    assert "check" in frostfan("--help").stdout


def test_new_writes_a_case_that_passes_check_and_never_replaces_a_file():
    assert "thesis" in frostfan("new", "farm").stdout
    checked = json.loads(frostfan("check", "farm.yaml", "--json").stdout)
    assert (checked["name"], checked["warnings"]) == ("farm", [])
    assert checked["memory"] > 100 * checked["cells"] > 0
    assert "exists already" in frostfan("new", "farm", status=2).stderr


def test_run_puts_words_on_standard_output_and_plain_progress_on_standard_error():
    done = frostfan("run", write_case(), "--set", "time.end=8", "--backend", "cpu")
    assert "hectares are warmer by more than 0.5 K at 1.5 m" in done.stdout
    assert "t = 8.0 of 8 s" in done.stderr
    assert "\x1b" not in done.stderr
    Path("runs/orchard/report.html").unlink()
    assert Path(json.loads(frostfan("report", "runs/orchard", "--json").stdout)["report"]).exists()


def test_a_terminal_gets_a_progress_bar():
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "LANG": "C.UTF-8"}
    with subprocess.Popen(
        command("run", write_case(), "--no-report"), stderr=theirs, stdout=subprocess.DEVNULL, env=environment
    ):
        shown = b""
        while b"t = 4.0 of 4 s" not in shown:
            shown += os.read(ours, 65536)
    assert "━" in shown.decode(errors="ignore")


@pytest.mark.parametrize("name", ["run", "check"])
@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ramp", "rampp", "orchard.yaml:7: fans.0.rampp"),
        ("spacing: 2", "spacing: 0.002", "orchard.yaml:2: mesh.spacing gives 16,384,000,000 cells, which need"),
        ("spacing: 2", "spacing: 1e-9", "orchard.yaml:2: mesh.spacing gives over 60,000 cells"),
    ],
)
def test_bad_input_exits_with_2_before_any_work(name, old, new, message):
    done = frostfan(name, write_case(SMALL.replace(old, new)), status=2)
    assert done.stderr.startswith(message)
    assert not Path("runs").exists()


def test_a_failed_solution_exits_with_3_and_no_traceback():
    done = frostfan("run", write_case(), "--set", "numerics.divergence_tolerance=1e-30", status=3)
    assert "It is worst near" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.skipif(find_spec("cupy") is not None, reason="cupy is installed")
def test_without_a_gpu_auto_says_what_it_chose_and_gpu_is_an_error():
    done = frostfan("run", write_case(), "--no-report")
    assert "on the CPU with 1 thread (no GPU: cupy is not installed)" in done.stderr
    assert 'pip install ".[cuda12]"' in frostfan("run", write_case(), "--backend", "gpu", status=2).stderr


def test_doctor_tests_what_it_finds():
    findings = {finding["name"]: finding for finding in json.loads(frostfan("doctor", "--json").stdout)}
    assert findings["cpu"]["passed"]
    assert findings["mpi"]["passed"]
    assert findings["gpu"]["passed"] is (findings["gpu"]["found"] or None)
    assert not list(Path().iterdir())
