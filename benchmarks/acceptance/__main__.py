"""Check a GPU against the CPU, and measure its speed. Exits with 3 if a check fails, and with 2 if there is no GPU."""

import argparse
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from frostfan.formats import FORMAT_VERSION, json_text
from frostfan.results.files import write_text
from frostfan_kernels.backends.gpu import GpuUnavailable, device_count, first_device_name

from . import answers, speed
from .trial import TESTS, Trial

# What must be known comes first, in case the time on the card is cut short.
STEPS = {
    "kernels": answers.kernels,
    "box": answers.box,
    "resume": answers.resume,
    "speed": speed.sizes_and_kernels,
    "thesis": speed.thesis,
    "orchard": answers.orchard,
    "two_ranks": answers.two_ranks,
    "sanitizer": answers.sanitizer,
}
_STEP_LIMIT = 900  # s


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("scripts/gpu-check", description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=Path(), metavar="DIR", help="for gpu-check.json")
    parser.add_argument("--emulated", action="store_true", help="small cases, on a GPU that g++ stands in for")
    parser.add_argument("--only", nargs="+", choices=STEPS, default=list(STEPS), help="these steps")
    parser.add_argument("--inside", type=Path, help=argparse.SUPPRESS)
    return parser.parse_args()


def run_apart(name: str, trial: Trial) -> dict:
    """In a process of its own, so that a crash costs one step, and so that this one holds no context on the card."""
    command = [sys.executable, "-m", "acceptance", "--only", name, "--inside", str(trial.scratch)]
    command += ["--emulated"] * trial.is_emulated
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, start_new_session=True, **pipes) as process:
        try:
            printed, log = process.communicate(timeout=_STEP_LIMIT)
        except subprocess.TimeoutExpired:
            return {"passed": False, "message": f"It did not end within {_STEP_LIMIT} s."}
        finally:
            if process.returncode is None:
                os.killpg(process.pid, signal.SIGKILL)
    if process.returncode:
        return {"passed": False, "message": log[-3000:] or f"It ended with status {process.returncode}."}
    return json.loads(printed)


def use_the_stand_in() -> None:
    sys.path.append(str(TESTS))
    from gpu import emulator

    sys.modules |= emulator.modules()


def main() -> int:
    asked = arguments()
    if asked.inside:
        if asked.emulated:
            use_the_stand_in()
        print(json_text(STEPS[asked.only[0]](Trial(asked.inside, asked.emulated))))
        return 0
    try:
        found = {"device": "emulated"} if asked.emulated else {"devices": device_count(), "device": first_device_name()}
        asked.output.mkdir(parents=True, exist_ok=True)
    except GpuUnavailable as error:
        print(f"No GPU: {error}; or add --emulated.", file=sys.stderr)
        return 2
    except OSError as error:
        print(f"{asked.output}: cannot be written ({error.strerror}). Choose another with -o.", file=sys.stderr)
        return 2
    record = {"format_version": FORMAT_VERSION, **found, "passed": False, "finished": False, "steps": {}}
    path = asked.output / "gpu-check.json"
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))  # so that the step in hand ends too
    with tempfile.TemporaryDirectory(prefix="frostfan-gpu-check-") as scratch:
        for name in asked.only:
            write_text(path, json_text(record) + "\n")
            started, outcome = time.monotonic(), run_apart(name, Trial(Path(scratch), asked.emulated))
            record["steps"][name] = outcome | {"seconds": round(time.monotonic() - started, 1)}
            verdict = {True: "passed", False: "FAILED", None: "skipped"}[outcome["passed"]]
            print(f"{name}: {verdict}. {outcome.get('message', '')}".strip(), flush=True)
    record |= {"passed": all(step["passed"] is not False for step in record["steps"].values()), "finished": True}
    write_text(path, json_text(record) + "\n")
    print(f"{record['device']}: {'passed' if record['passed'] else 'FAILED'}. The figures are in {path}.")
    return 0 if record["passed"] else 3


if __name__ == "__main__":
    sys.exit(main())
