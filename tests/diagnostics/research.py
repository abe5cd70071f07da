"""A small night with everything that a researcher can ask for."""

from setups import run_without_page, small_case

BLOCK = [[-20, -20], [10, -20], [10, 14], [-20, 14]]
EVERYTHING = {
    "volumes": True,
    "statistics": True,
    "phases": 4,
    "heat_budget": 5,
    "heights": [5, 1.5],
    "lines": [{"name": "row", "line": [[-19, 1], [19, 1]]}],
    "sections": [{"name": "cut", "line": [[1, -19], [1, 19]]}],
    "probes": [{"name": "mast", "position": [5, 1]}],
}


def research_case(*overrides, output=EVERYTHING):
    """Its means cover one sweep, from 4 to 12 s."""
    return small_case(
        *overrides,
        fans=[{"ramp": 1, "tilt": 30, "sweep": {"period": 8}}],
        boundaries={"ground": {"flux": -20}},
        blocks=[{"outline": BLOCK, "height": 3}],
        time={"end": 12},
        output={"every": 4, "mean_from": 4} | output,
    )


def research_run(folder, *overrides, **how):
    return run_without_page(research_case(*overrides), folder, **how)
