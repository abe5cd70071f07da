"""The parts of a plan that call the flow solver, on cells far too coarse for an answer."""

from pathlib import Path

import pytest

from frostfan import open_results
from frostfan.planning.farm import Farm
from frostfan.planning.flow_runs import FlowRuns
from frostfan.planning.outlook import Outlook
from planning.farms import IN_BLOOM, planned, springs

SMALL = [(-60, -50), (60, -50), (60, 50), (-60, 50)]
BUDS = IN_BLOOM | {"needed": 1}


@pytest.mark.thorough
def test_a_hollow_is_colder_than_the_station():
    weather = springs([2020], {"2020-04-11": {"air temperature (°C)": -0.5, "wind speed (m/s)": 0}})
    keys = {"buds": BUDS, "fans": {"most": 1}}
    level = planned(weather, **keys)
    terrain = {"hills": [{"height": -4, "radius": 40, "position": [80, 0]}]}
    plan = planned(weather, terrain=terrain, weather_keys={"position": [-120, 0]}, **keys)
    assert plan["unprotected_loss"] > 1.5 * level["unprotected_loss"]
    crop = Outlook.of(Farm.load(Path("plan.yaml")), FlowRuns(Path("out"), "cpu", 1)).crop
    assert crop.points[crop.buds.argmin()] == pytest.approx([80, 0], abs=30)
    assert crop.buds[crop.points[:, 0] < -100].mean() == pytest.approx(level["nights"][0]["buds"], abs=0.1)
    assert len(list(Path("out/runs").iterdir())) == 2


@pytest.mark.thorough
def test_confirm_runs_the_layout_on_its_worst_night_once():
    weather = springs([2020], {"2020-04-11": -1.5, "2020-04-13": -2.2, "2020-04-15": -15})
    mesh = {"spacing": 6, "core": 40, "stretch": 1.3, "first_layer": 0.75, "layers": 12}
    keys = {"corners": SMALL, "buds": BUDS, "fans": {"most": 1}, "confirm": {"nights": 1, "mesh": mesh}}
    plan = planned(weather, "--confirm", **keys)
    (row,) = plan["confirmed"]
    assert row["date"] == "2020-04-13"
    assert row["simulated"]["unprotected_loss"] == pytest.approx(row["estimated"]["unprotected_loss"], abs=0.2)
    assert row["simulated"]["loss"] < row["simulated"]["unprotected_loss"] / 2
    assert "The check by the flow solver" in Path("out/plan.html").read_text(encoding="utf-8")
    steps = open_results(Path("out", row["folder"])).summary["timing"]["stepping"]
    assert planned(weather, "--confirm", **keys)["confirmed"] == [row]
    assert open_results(Path("out", row["folder"])).summary["timing"]["stepping"] == steps
