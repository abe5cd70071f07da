"""Box against an independent solver: explicit Runge-Kutta with an exact pressure projection."""

from setups import run_without_page
from suite.accuracy import judge_variant


def test_box_is_accurate_with_default_numerics():
    verdict = judge_variant(run_without_page("box", "box", backend="cpu"), "box")
    assert verdict["accurate"], verdict
