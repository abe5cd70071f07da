"""Box on one core against other solvers, one after the other in the same run."""

import json
import os
import subprocess
import sys
from statistics import mean

from . import openfoam_box
from .accuracy import figures_at, judge_variant, overrides_of
from .running import ONE_THREAD, Bench


def _side_by_side(bench: Bench, variant: str, peer) -> dict:
    """Ours runs before and after the peer, so that a drift in the machine's speed cancels."""
    before = bench.run("box", overrides_of(variant))
    theirs = peer()
    after = bench.run("box", overrides_of(variant))
    return {
        "speed_ratio": theirs["seconds"] / mean([before.stepping, after.stepping]),
        "peer": theirs,
        "frostfan": {
            "backend": after.results.summary["backend"],
            "seconds": [before.stepping, after.stepping],
            "figures": {time: figures_at(after.results, time) for time in (60, 150)},
            **judge_variant(after.results, variant),
        },
    }


def reference(bench: Bench) -> dict:
    if not bench.reference:
        return {"skipped": "give --reference box_reference.py"}

    def peer() -> dict:
        def run(*flags: str) -> float:
            lines = subprocess.check_output([sys.executable, bench.reference, *flags], env=os.environ | ONE_THREAD)
            return json.loads(lines.splitlines()[-1])["cpu_s"]

        return {"seconds": run() - run("--end", "0.25", "--every", "0.25")}  # less its imports and compiling

    return _side_by_side(bench, "box", peer)


def openfoam(bench: Bench) -> dict:
    if not bench.openfoam:
        return {"skipped": "give --openfoam ENVIRONMENT"}
    return _side_by_side(bench, "fixed", lambda: openfoam_box.run(bench.scratch / "openfoam", bench.openfoam))
