"""The regression gate: Box's accuracy, the counts of work on CPUs and GPUs, and each hot kernel's time."""

import argparse
import json
import sys
import tempfile
from pathlib import Path

import llvmlite.binding

from suite.accuracy import judge_variant
from suite.gpu_model import count_step
from suite.kernels import counted_bytes_per_cell, relative_times
from suite.running import Bench

STORED = Path(__file__).with_name("gate.json")
COUNT_MARGIN = 0.03  # either way: less work is a change of method too
TIME_MARGIN = 1.55  # under 2, so that a kernel at half speed fails
TIME_MARGIN_ON_OTHER_PROCESSORS = 3.0
ATTEMPTS = 4  # a busy machine only ever makes a kernel look slower


def box() -> tuple[dict, dict]:
    with tempfile.TemporaryDirectory() as scratch:
        results = Bench(Path(scratch)).run("box", threads=2).results
        summary, effort = results.summary, results.summary["effort"]
        counts = {"steps": summary["steps"], "iterations": effort["iterations"], "cycles": effort["cycles"]}
        counts["active_cell_updates"] = round(effort["active_share"] * summary["cells"] * summary["steps"])
        return judge_variant(results, "box"), counts | {"bytes_per_cell": counted_bytes_per_cell("thesis")}


def gpu_counts() -> dict[str, int]:
    """Of a usual step of 45 M cells, as the GPU backend plans it."""
    counts = {ranks: count_step(ranks) for ranks in (1, 2, 64)}
    return {f"{name}_on_{ranks}_gpus": count for ranks, own in counts.items() for name, count in own.items()}


def slow_kernels(stored: dict[str, dict[str, float]], processor: str) -> list[str]:
    wanted = stored.get(processor) or next(iter(stored.values()))
    margin = TIME_MARGIN if processor in stored else TIME_MARGIN_ON_OTHER_PROCESSORS
    best = dict.fromkeys(wanted, float("inf"))
    for _ in range(ATTEMPTS):
        best = {name: min(best[name], ratio / wanted[name]) for name, ratio in relative_times().items()}
        if max(best.values()) <= margin:
            break
    print(f"Kernel times over those stored, on {processor}, with a limit of {margin}:")
    print(", ".join(f"{name} {slowdown:.2f}" for name, slowdown in best.items()))
    return [f"{name} takes {slowdown:.2f} times as long" for name, slowdown in best.items() if slowdown > margin]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--store", action="store_true", help="take today's counts and times as the new standard")
    stored, processor = json.loads(STORED.read_text()), llvmlite.binding.get_host_cpu_name()
    store = parser.parse_args().store
    accuracy, counts = box()
    counts |= gpu_counts()
    print(f"Box: {accuracy}\nCounts: {counts}")
    if store:
        stored["counts"], stored["relative_times"][processor] = counts, relative_times()
        STORED.write_text(json.dumps(stored, indent=2) + "\n")
    failures = [] if accuracy["accurate"] else ["Box is not accurate"]
    for name, wanted in stored["counts"].items():
        if abs(counts[name] / wanted - 1) > COUNT_MARGIN:
            failures.append(f"{name} is {counts[name]}, not {wanted}")
    failures += slow_kernels(stored["relative_times"], processor)
    if failures:
        sys.exit(f"The gate fails: {'; '.join(failures)}. If that is meant, run it with --store.")
    print("The gate passes.")


if __name__ == "__main__":
    main()
