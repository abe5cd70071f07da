"""Box against an independent solver: explicit Runge-Kutta with an exact pressure projection."""

import pytest

import frostfan

TOLERANCES = {
    "fans.0.flow_rate": 0.02,
    "flow.kinetic_energy": 0.06,
    "warming.mean": 0.05,
    "warming.max": 0.10,
    "warming.area.0.5": 0.10,
    "warming.area.1.0": 0.10,
}
REFERENCE = {60: (283.2, 737e3, 0.243, 1.95, 4165, 3328), 150: (283.2, 852e3, 0.810, 2.55, 10143, 8118)}


def test_box_is_accurate_with_default_numerics():
    series = frostfan.run("box", "box", backend="cpu").series
    for time, figures in REFERENCE.items():
        for (name, tolerance), wanted in zip(TOLERANCES.items(), figures, strict=True):
            assert float(series[name].sel(time=time)) == pytest.approx(wanted, rel=tolerance), (time, name)
    assert series["flow.heat_error"].max() < 1e-4
