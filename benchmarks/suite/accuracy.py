"""Default numerics against the independent Box solver, and against a converged run of our own."""

from pathlib import Path

import yaml

from frostfan.results.datasets import Results

from .running import Bench

TOLERANCES = {
    "fans.0.flow_rate": 0.02,
    "flow.kinetic_energy": 0.06,
    "warming.mean": 0.05,
    "warming.max": 0.10,
    "warming.area.0.5": 0.10,
    "warming.area.1.0": 0.10,
}
HEAT_TOLERANCE = 1e-4
VARIANTS = yaml.safe_load(Path(__file__).with_name("box_reference.yaml").read_text(encoding="utf-8"))
_KEYS = {"hub": "fans.0.hub_height", "period": "fans.0.sweep.period", "inversion": "air.temperature.scale"}


def overrides_of(variant: str) -> list[str]:
    return [f"{_KEYS.get(flag, f'fans.0.{flag}')}={value}" for flag, value in VARIANTS[variant]["flags"].items()]


def figures_at(results: Results, time: float) -> list[float]:
    row = results.series.sel(time=time)
    return [float(row[name]) / (1e3 if name == "flow.kinetic_energy" else 1) for name in TOLERANCES]


def judge(results: Results, wanted: dict[float, list[float]]) -> dict:
    errors = {
        time: {
            name: ours / theirs - 1
            for name, ours, theirs in zip(TOLERANCES, figures_at(results, time), row, strict=True)
        }
        for time, row in wanted.items()
    }
    heat_error = float(results.series["flow.heat_error"].max())
    within = all(abs(error) <= TOLERANCES[name] for row in errors.values() for name, error in row.items())
    return {
        "accurate": within and heat_error < HEAT_TOLERANCE,
        "errors_in_percent": {time: [round(100 * error, 1) for error in row.values()] for time, row in errors.items()},
        "heat_error": heat_error,
    }


def judge_variant(results: Results, variant: str) -> dict:
    return judge(results, {time: VARIANTS[variant][time] for time in (60, 150)})


def box_variants(bench: Bench) -> dict:
    return {name: judge_variant(bench.run("box", overrides_of(name), threads=2).results, name) for name in VARIANTS}


def box_scatter(bench: Bench) -> dict:
    """Nearby step limits give other draws of the same turbulence."""
    limits = (4.5, 4.75, 5, 5.25, 5.75, 6, 6.5)
    return {c: judge_variant(bench.run("box", [f"numerics.courant={c}"], threads=2).results, "box") for c in limits}


def demo_convergence(bench: Bench) -> dict:
    """Against a quarter of the mean step, iterated a hundred times tighter with no column left out."""
    default = bench.run("demo", ["time.end=150"], threads=2).results
    tight = ["numerics.iteration_tolerance=2e-4", "numerics.divergence_tolerance=1e-5", "numerics.skip_quiet_air=false"]
    step = 150 / default.summary["steps"] / 4
    converged = bench.run("demo", ["time.end=150", f"time.step={step}", *tight], threads=2).results
    steps = {"default": default.summary["steps"], "converged": converged.summary["steps"]}
    return judge(default, {150: figures_at(converged, 150)}) | {"steps": steps, "effort": converged.summary["effort"]}
