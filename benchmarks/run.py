"""Run benchmarks by name, or all of them, and print JSON. Leave the machine idle meanwhile."""

import argparse
import json
import platform
import sys
import tempfile
from pathlib import Path

from frostfan.parallel.world import usable_cores
from suite import accuracy, footprint, gpu_model, kernels, peers, planning, scaling, weather
from suite.running import Bench

BENCHMARKS = {
    "footprint": footprint.time_to_converge,
    "accuracy": accuracy.box_variants,
    "scatter": accuracy.box_scatter,
    "agreement": scaling.agreement,
    "orchard": scaling.orchard_agreement,
    "convergence": accuracy.demo_convergence,
    "reference": peers.reference,
    "openfoam": peers.openfoam,
    "kernels": kernels.profile,
    "cache": kernels.cache_effect,
    "sizes": scaling.sizes,
    "threads": scaling.threads,
    "ranks": scaling.ranks,
    "startup": scaling.startup,
    "study": scaling.study,
    "thesis": scaling.thesis,
    "site": weather.site,
    "planning": planning.times,
    "gpu-model": gpu_model.predict,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--backend", choices=["auto", "cpu", "gpu"], default="auto", help="auto takes a GPU if any")
    parser.add_argument("--reference", type=Path, help="the independent Box solver, box_reference.py")
    parser.add_argument("--openfoam", type=Path, help="a conda environment with conda-forge's openfoam")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - BENCHMARKS.keys():
        parser.error(f"no benchmark is named {unknown.pop()}; choose from {', '.join(BENCHMARKS)}")
    results = {"format_version": 1, "machine": {"platform": platform.platform(), "cores": len(usable_cores())}}
    with tempfile.TemporaryDirectory(prefix="frostfan-benchmarks-") as scratch:
        bench = Bench(Path(scratch), arguments.backend, arguments.reference, arguments.openfoam)
        for name in arguments.names or BENCHMARKS:
            results[name] = BENCHMARKS[name](bench)
            print(name, json.dumps(results[name]), file=sys.stderr, flush=True)
    print(json.dumps(results, indent=1))


if __name__ == "__main__":
    main()
