"""Cost and memory against the mesh's size, and time against threads, ranks and a cold start."""

import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np

from frostfan.parallel.world import usable_cores

from .accuracy import figures_at
from .running import PLAIN, Bench, Run

_HALF_WIDTHS = (19, 60, 126, 220, 400)  # m; the last is the thesis's own uniform mesh
_PAIRS = 3
_MILLION_CELLS = ["mesh={spacing: 2, first_layer: 0.5, layers: 32}", "boundaries.sides=slip", PLAIN]


def _nanoseconds(run: Run) -> float:
    summary = run.results.summary
    return round(1e9 * run.stepping / summary["cells"] / summary["steps"], 1)


def sizes(bench: Bench) -> dict:
    """Uniform 1.06 m cells in 80 layers, on one thread, with no column skipped."""
    runs = []
    for half in _HALF_WIDTHS:
        overrides = [f"domain.{axis}=[-{half}, {half}]" for axis in "xy"] + ["mesh.core=", "fans.0.control=thrust"]
        overrides += [PLAIN, "time.step=0.1", "time.end=1.5", "numerics.skip_quiet_air=false"]
        runs.append(bench.run("thesis", overrides))
    rows = [
        {
            "cells": run.results.summary["cells"],
            "nanoseconds_per_cell_and_step": _nanoseconds(run),
            "cycles_per_step": round(run.results.summary["effort"]["cycles"] / run.results.summary["steps"], 1),
            "peak_gigabytes": round(run.peak_bytes / 1e9, 2),
        }
        for run in runs
    ]
    # A small run reports at least the peak of this process, from which it was forked.
    growth = (runs[-1].peak_bytes - runs[-2].peak_bytes) / (rows[-1]["cells"] - rows[-2]["cells"])
    return {"meshes": rows, "bytes_per_added_cell": round(growth)}


def _speed_ups(bench: Bench, overrides: list[str], resource: str) -> dict:
    """The median of alternating runs, as the machine's speed drifts."""
    counts = [2**n for n in range(len(usable_cores()).bit_length())]
    rounds = [[bench.run("demo", overrides, **{resource: count}) for count in counts] for _ in range(_PAIRS)]
    ratios = {count: [runs[0].stepping / runs[n].stepping for runs in rounds] for n, count in enumerate(counts)}
    return {
        "cells": rounds[0][0].results.summary["cells"],
        "speed_up": {count: round(median(values), 2) for count, values in ratios.items()},
        "each_round": {count: [round(value, 2) for value in values] for count, values in ratios.items()},
        "imbalance": rounds[0][-1].results.summary["effort"]["imbalance"],
    }


def threads(bench: Bench) -> dict:
    return _speed_ups(bench, [*_MILLION_CELLS, "time.end=40"], "threads")


def ranks(bench: Bench) -> dict:
    return _speed_ups(bench, [*_MILLION_CELLS, "time.end=15", "mesh.spacing=1.2"], "ranks")


def agreement(bench: Bench) -> dict:
    """Box for 30 s on 2, 3 and 4 ranks against one. The disk lies across the blocks' edges."""
    found = {}
    for precision in ("double", "single"):
        common = ["time.end=30", f"numerics.precision={precision}"]
        # Three equal blocks would leave the middle of Box uncut, so there the fan stands on their edge.
        for blocks, position in (((1, 2), 0), ((1, 3), -24), ((2, 2), 0)):
            overrides, count = [*common, f"fans.0.position=[0, {position}]"], blocks[0] * blocks[1]
            one, many = (bench.run("box", [*overrides, f"parallel.blocks={list(blocks)}"], ranks=n) for n in (1, count))
            ours, wanted = (np.array(figures_at(run.results, 30)) for run in (many, one))
            found[f"{precision}, {count} ranks"] = {
                "largest_relative_difference": float(np.abs(ours / wanted - 1)[:4].max()),
                "area_difference": float(np.abs(ours - wanted)[4:].max()),
                "thrust": many.results.summary["fans"][0]["thrust"],
            }
    return found


def orchard_agreement(bench: Bench) -> dict:
    """The example with every effect, for 30 s in double precision, against one CPU rank."""
    script = Path(__file__).parents[2] / "tests" / "with_emulated_gpu.py"
    overrides = ["time.end=30", "time.spin_up=5", "numerics.precision=double"]
    runs = {
        "one rank": bench.run("orchard", overrides),
        "three ranks": bench.run("orchard", overrides, ranks=3),
        "emulated GPU": replace(bench, backend="gpu", program=(str(script),)).run("orchard", overrides),
    }
    maps = {name: run.results.fields.isel(time=-1) for name, run in runs.items()}
    wanted = maps.pop("one rank")
    return {
        name: max(float(abs(own[key] - values).max() / (abs(values).max() or 1)) for key, values in wanted.items())
        for name, own in maps.items()
    }


def startup(bench: Bench) -> dict:
    """Seconds from the command to Box's first step, with empty caches and then with full ones."""
    cache = tempfile.mkdtemp(dir=bench.scratch)
    seconds = {}
    for name in ("cold", "warm"):
        started = time.time()
        run = bench.run("box", ["time.end=0.01"], threads=2, NUMBA_CACHE_DIR=cache, CUPY_CACHE_DIR=cache)
        seconds[name] = round((run.results.path / "case.yaml").stat().st_mtime - started, 2)
    return seconds


def study(bench: Bench) -> dict:
    """A hundred runs of a few steps each, one at a time, so that set-up is nearly all of it."""
    file = bench.scratch / "hundred.yaml"
    small = "{domain: {x: [-24, 24], y: [-24, 24]}, mesh: {spacing: 3, first_layer: 1, layers: 12}, time.end: 3}"
    file.write_text(f"case: box\nset: {small}\nsweep: {{fans.0.tilt: {[n / 10 for n in range(100)]}}}\n")
    started = time.perf_counter()
    command = [sys.executable, *bench.program, "study", file, "-o", bench.scratch / "hundred", "--jobs", "1"]
    subprocess.run(command, check=True, capture_output=True)
    return {"seconds": round(time.perf_counter() - started, 1)}


def thesis(bench: Bench) -> dict:
    """One sweep on two threads."""
    run = bench.run("thesis", ["time.end=300"], threads=2)
    summary = run.results.summary
    return {
        "simulated_over_wall_time": round(300 / run.wall_seconds, 3),
        "nanoseconds_per_cell_and_step": _nanoseconds(run),
        "peak_gigabytes": round(run.peak_bytes / 1e9, 2),
        **{key: summary[key] for key in ("steps", "timing", "effort", "flow", "warming", "fans")},
    }
