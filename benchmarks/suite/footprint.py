"""The user's own job: the time to get one fan's lasting warming within 10% of its converged answer."""

import numpy as np

from frostfan.case.defaults import CELLS_ACROSS_ROTOR
from frostfan.results.datasets import Results

from .running import Bench

CONVERGED = {"over_0.5_K": 13.0, "over_1_K": 5.75, "total": 14.3}
"""In hectares and K·ha, from cells of 1.03 m: the demo with `mesh={spacing: 1.03}`."""
_TOLERANCE = 0.1
_SEEDS = range(3)
_RINGS = (0, 25, 50, 75, 100, 150, 200)  # m
_SQUARE_RING = _RINGS.index(100)


def figures(results: Results) -> dict:
    with results.fields as fields:
        warming = fields["mean_warming"].isel(time=-1).load()
    east, north = np.meshgrid(warming.x, warming.y)
    hectares, values = np.outer(np.gradient(warming.y), np.gradient(warming.x)) / 1e4, warming.values
    ring_of = np.digitize(np.hypot(east, north), _RINGS) - 1

    def mean(quantity: np.ndarray, ring: int) -> float:
        return float(np.average(quantity[ring_of == ring], weights=hectares[ring_of == ring]))

    return {
        "over_0.5_K": float(hectares[values > 0.5].sum()),
        "over_1_K": float(hectares[values > 1].sum()),
        "total": float((values * hectares)[ring_of < len(_RINGS) - 1].sum()),
        "rings": [mean(values, ring) for ring in range(len(_RINGS) - 1)],
        "squareness": -4 * mean(values * np.cos(4 * np.arctan2(north, east)), _SQUARE_RING),
    }


def time_to_converge(bench: Bench) -> dict:
    """Each preset in turn, on one core, until the mean of three seeds is close enough."""
    found = {}
    for preset in CELLS_ACROSS_ROTOR:
        runs = [bench.run("demo", [f"mesh.preset={preset}", f"air.noise={{amplitude: 0, seed: {n}}}"]) for n in _SEEDS]
        each = [figures(run.results) for run in runs]
        errors = {name: np.mean([own[name] for own in each]) / wanted - 1 for name, wanted in CONVERGED.items()}
        found[preset] = {"seconds": [run.stepping for run in runs], "errors": errors, "seeds": each}
        if max(map(abs, errors.values())) <= _TOLERANCE:
            break
    return found
