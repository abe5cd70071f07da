from pathlib import Path

import pytest

from frostfan import open_results
from setups import frostfan, summary_of, write_case

EXAMPLE = Path(__file__).parents[1] / "docs" / "plugin_example"


def test_the_manuals_source_and_rotor_run_on_two_ranks():
    summary = summary_of(f"{EXAMPLE}.yaml", "--plugin", f"{EXAMPLE}.py", "-o", "run", ranks=2)
    assert summary["fans"][0]["thrust"] == pytest.approx(8180, rel=1e-4)
    assert abs(summary["fans"][0]["torque"]) < 20  # the machine's own rotor would give 2,100 N·m
    with open_results("run/without-fans").fields as fields:
        warmed = (fields["temperature"][-1] - fields["temperature"][0]).sel(x=1, y=1)
        assert float(warmed) == pytest.approx(4 * 0.01, rel=0.1)


def test_a_missing_or_broken_plugin_is_named():
    assert "which is not loaded. Add --plugin" in frostfan("check", f"{EXAMPLE}.yaml", status=2).stderr
    broken = write_case("x = 1\ny = z\n", "broken.py")
    assert "broken.py:2: the plugin fails (NameError" in frostfan("check", "box", "--plugin", broken, status=2).stderr
