import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from frostfan import InputError
from frostfan.planning.farm import Farm
from frostfan.planning.noise import attenuation
from frostfan.planning.rivals import rate_needed
from frostfan.planning.schema import PlanFile
from frostfan.planning.words import answer
from planning.farms import IN_BLOOM, places_of, planned, springs, write_plan
from setups import ask, contents, frostfan
from suite.made_up_farm import in_degrees

BUDS = IN_BLOOM | {"needed": 1}
FROSTY = springs(
    [2020, 2021], {"2020-04-11": -2.5, "2021-04-12": {"air temperature (°C)": -2.5, "wind speed (m/s)": 0}}
)


def test_the_money_is_that_of_a_case_worked_by_hand():
    """Six hectares, four seasons, and a wipe-out in one of them, which 30 mm/h of water would prevent."""
    weather = springs(range(2020, 2024), {"2021-04-11": {"air temperature (°C)": -7.5, "cloud cover (%)": 100.0}})
    keys = {
        "money": {"crop_value": 20_000, "harvest_cost": "25%", "interest": "8%", "upkeep": "1%", "fuel": 2},
        "fans": {"price": 30_000, "life": 10, "most": 2},
        "sprinklers": {"rate": "30 mm/h", "price": 5000, "life": 10, "water": 0.1},
        "heaters": {"warming": 0.1, "count": 100, "price": 50, "life": 10, "litres_per_hour": 3, "labour": 10},
    }
    plan = planned(weather, buds=BUDS, **keys)
    recovery = 0.14903  # of 10 years at 8%, from any table of interest
    worth = 6 * 20_000 * 0.75
    hours = 4 / 4
    assert plan["unprotected_loss"] == pytest.approx(0.25, rel=1e-4)

    water = 0.030 * 60_000 * 0.1 * hours
    sprinklers = plan["sprinklers"]
    assert sprinklers["yearly_cost"] == pytest.approx(30_000 * recovery + 300 + water, rel=1e-4)
    assert sprinklers["yearly_saving"] == pytest.approx(worth / 4, rel=1e-4)
    assert sprinklers["payback_years"] == pytest.approx(30_000 / (22_500 - 300 - 180), rel=1e-4)
    heaters = plan["heaters"]
    assert heaters["yearly_cost"] == pytest.approx(30_000 * recovery + 300 + (600 * 3 * 2 + 60) * hours, rel=1e-4)
    assert heaters["payback_years"] is None

    fuel = 118.75 * 0.3 * 2 * hours
    for count, layout in enumerate(plan["layouts"], 1):
        assert layout["yearly_cost"] == pytest.approx(count * (30_000 * recovery + 300 + fuel), rel=1e-4)
        assert layout["payback_years"] is None
    assert plan["recommended_fans"] == 0
    assert answer(plan).startswith("No: fans do not pay")


def test_the_recommended_fans_gain_the_most_and_their_range_holds_the_estimate():
    plan = planned(FROSTY, buds=BUDS, fans={"most": 4})
    layouts = plan["layouts"]
    assert [each["fans"] for each in layouts] == [len(each["positions"]) for each in layouts] == [1, 2, 3, 4]
    assert np.diff([plan["unprotected_loss"], *(each["loss"] for each in layouts)]).max() < 0
    best = max(layouts, key=lambda each: each["yearly_saving"] - each["yearly_cost"])
    assert plan["recommended_fans"] == best["fans"]
    assert best["yearly_saving"] == pytest.approx(
        (plan["unprotected_loss"] - best["loss"]) * 6 * 30_000 * 0.8, rel=1e-4
    )
    running = best["fans"] * (800 + 118.75 * 0.3 * 1.2 * 4)
    assert best["payback_years"] == pytest.approx(best["fans"] * 40_000 / (best["yearly_saving"] - running))
    low, high = best["range"]["yearly_saving"]
    assert low < best["yearly_saving"] < high
    assert best["loss_under_strong_inversions"] < best["loss"]
    for place in best["positions"]:
        assert (place["longitude"], place["latitude"]) == pytest.approx(in_degrees(place["x"], place["y"]), abs=1e-6)


def test_the_range_of_a_rare_frost_reaches_down_to_nothing():
    """Of ten seasons drawn again, none is the frosty one in 35% of the draws."""
    plan = planned(springs(range(2010, 2020), {"2012-04-11": -2.5}), buds=BUDS, fans={"most": 1, "price": 100})
    (layout,) = plan["layouts"]
    assert layout["range"]["yearly_saving"][0] == 0
    assert layout["range"]["payback_years"][1] is None
    assert layout["chance_it_pays"] == pytest.approx(1 - 0.9**10, abs=0.03)


def test_the_range_allows_for_buds_that_are_colder_than_is_reckoned():
    """Overcast at -2.5 °C, they lose 19%. One draw in ten is 0.64 K colder, and loses 56%."""
    weather = springs([2020], {"2020-04-11": {"air temperature (°C)": -2.5, "cloud cover (%)": 100.0}})
    weather["wind speed (m/s)"] = 8.0
    ranges = [
        planned(weather, buds=BUDS | own, fans={"most": 1})["layouts"][0]["range"]["loss"]
        for own in ({"cold_error": 0}, {})
    ]
    assert ranges == [pytest.approx([0.194, 0.194], abs=0.003), pytest.approx([0.045, 0.56], abs=0.025)]


@pytest.mark.parametrize("windy_hours", [slice("02:00", "05:00"), slice("02:00", "02:00")])
def test_fans_save_nothing_of_a_cold_that_comes_with_wind(windy_hours):
    weather = springs([2020], {"2020-04-11": -3})
    weather.loc[f"2020-04-11 {windy_hours.start}" : f"2020-04-11 {windy_hours.stop}", "wind speed (m/s)"] = 5.0
    plan = planned(weather, buds=BUDS, fans={"most": 1})
    assert plan["layouts"][0]["loss"] == pytest.approx(plan["unprotected_loss"])
    assert plan["unprotected_loss"] > 0.5


def test_a_measured_inversion_is_used():
    losses = []
    for rise in (-0.5, 1, 5):
        weather = FROSTY.rename(columns={"air temperature (°C)": "air temperature 1.5 m (°C)"})
        weather["air temperature 10 m (°C)"] = weather.iloc[:, 0] + rise
        plan = planned(weather, buds=BUDS, fans={"most": 1})
        assert plan["nights"][0]["inversion"] == rise
        losses.append(plan["layouts"][0]["loss"] / plan["unprotected_loss"])
    assert pytest.approx(1) == losses[0] > losses[1] > losses[2]


def test_the_attenuation_is_the_standards():
    """Worked from ISO 9613-2's equations, for a hub at 10.5 m."""
    assert attenuation(np.array([100, 300, 500, 1000]), 10.5) == pytest.approx([50.6, 62.1, 67.1, 74.0], abs=0.05)


def test_sprinkling_rates_are_gerber_and_harrisons():
    rates = rate_needed(np.array([-1, -4.4, -6.7, -9, -3]), np.array([0, 1.35, 2.9, 0, 8]))
    assert rates * 3.6e6 == pytest.approx([2.5, 5, 15, np.inf, np.inf])


def test_layouts_keep_the_edge_the_keep_outs_each_other_and_the_noise_limit():
    free = planned(FROSTY, buds=BUDS, fans={"most": 3})
    house = dict(zip(("longitude", "latitude"), in_degrees(780, 0), strict=True))
    keys = {"keep_out": [{"position": [-60, 0], "margin": 50}], "houses": [{"name": "mill", "position": house}]}
    plan = planned(FROSTY, buds=BUDS, fans={"most": 6, "apart": 70}, **keys)
    assert 3 <= len(plan["layouts"]) < 6
    for layout in plan["layouts"]:
        places = places_of(layout)
        assert (np.abs(places) <= (135.01, 85.01)).all()
        assert np.hypot(places[:, 0] + 60, places[:, 1]).min() > 49.9
        assert pdist(places).min(initial=70) >= 70
        level = 10 * np.log10((10 ** (12.3 - attenuation(np.hypot(780 - places[:, 0], places[:, 1]), 10.5) / 10)).sum())
        assert layout["noise"] == [{"house": "mill", "level": pytest.approx(level, abs=0.01)}]
        assert level <= 55.01
    assert free["layouts"][2]["loss"] < plan["layouts"][2]["loss"]


def test_a_house_too_near_for_any_fan_gives_a_plain_no():
    plan = planned(FROSTY, buds=BUDS, houses=[{"position": [0, 120]}])
    assert (plan["layouts"], plan["recommended_fans"]) == ([], 0)
    assert "noise limits" in answer(plan)
    level = 123 - attenuation(np.hypot(135, 120 + 85), 10.5)
    assert f"{level:.1f} dBA at house 1, whose limit is 55" in plan["warnings"][-1]


def test_fans_are_added_past_the_usual_count_while_each_pays():
    small = [(-90, -50), (90, -50), (90, 50), (-90, 50)]  # for which two are usual
    keys = {"buds": BUDS, "fans": {"price": 100, "apart": 20}, "money": {"crop_value": 10_000}}
    plan = planned(springs([2020], {"2020-04-11": -4.5}), corners=small, **keys)
    assert 2 < plan["recommended_fans"] <= len(plan["layouts"]) <= plan["recommended_fans"] + 1


def test_values_are_read_as_the_manual_words_them():
    money = {"crop_value": "45000 a hectare", "electricity": "0.25 per kWh", "fuel": "1.859", "upkeep": "1%"}
    keys = {"fans": {"life": "25 years"}, "buds": {"days_a_stage": "4 days"}, "money": money, "machine": {"tilt": 5}}
    plan = Farm.load(Path(write_plan(FROSTY, **keys))).plan
    assert (plan.money.crop_value, plan.money.electricity, plan.money.fuel) == (45_000, 0.25, 1.859)
    assert (plan.money.upkeep, plan.fans.life, plan.buds.days_a_stage) == (0.01, 25, 4)
    assert plan.machine == {"machine": "orchard-rite-2700", "tilt": "5"}
    changed = Farm.load(Path(write_plan(FROSTY, machine="typical")), ["machine.tilt=5"])
    assert changed.plan.machine == {"machine": "typical", "tilt": "5"}


def test_prices_take_units_and_default_ones_take_the_currency():
    money = {"per_euro": 100, "crop_value": "10000 per acre", "fuel": "4/gallon"}
    plan = planned(FROSTY, buds=BUDS, currency="JPY", units="us", money=money, fans={"most": 1})
    assumed = {each["key"]: each for each in plan["assumptions"]}
    assert assumed["money.crop_value"]["value"] == pytest.approx(24_710.5, rel=1e-5)
    assert assumed["money.fuel"]["value"] == pytest.approx(4 / 3.78541)
    assert (assumed["fans.price"]["value"], assumed["money.fuel"]["source"]) == (4e6, "yours")
    assert assumed["fans.price"]["source"].startswith("default")


def test_a_price_in_a_section_that_is_set_whole_is_yours_and_an_empty_one_is_the_default():
    whole = "money={per_euro: 100, crop_value: 5}"
    plan = planned(FROSTY, "--set", whole, buds=BUDS, currency="JPY", fans={"most": 1, "price": None})
    assumed = {each["key"]: (each["value"], each["source"].split()[0]) for each in plan["assumptions"]}
    assert (assumed["money.crop_value"], assumed["fans.price"]) == ((5, "yours"), (4e6, "default"))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"crop": "aple"}, "plan.yaml:3: crop is aple.*Did you mean apple"),
        ({"crop": None}, "crop is missing"),
        ({"field": [[0, 0], [90, 0], [0, 90]]}, "plan.yaml:2: field is nowhere on the Earth"),
        ({"machine": "frostbos"}, "plan.yaml:7: machine is frostbos"),
        ({"machine": "tea-fan"}, "plan.yaml:7: machine is outside the estimate's range"),
        ({"trees": {"height": 9}}, "trees is outside the estimate's range"),
        ({"currency": "CLP"}, "Add money: {per_euro"),
        ({"units": "us", "money": {"crop_value": 9000}}, "Write 9000 per acre"),
        ({"money": {"crop_value": "30,000"}}, "ambiguous"),
        ({"money": {"interest": 5}}, "money.interest is 5, which would be 500%. Write 5%"),
        ({"money": {"upkeep": 1}}, "Write 1%"),
        ({"money": {"crop_value": "45.000 per acre"}}, "ambiguous. Write 45000"),
        ({"fans": {"price": "35.000"}}, "ambiguous. Write 35000"),
        ({"fans": {"price": "€35000"}}, "the number alone"),
        ({"sprinklers": {"rate": 4}}, "Give its unit, as in 4 mm/h"),
        ({"machine": {"diameter": 6}}, "plan.yaml:7: machine has no strength"),
        ({"houses": [{"position": [-120.491, 46.603]}]}, "houses.0.position looks like degrees"),
        ({"keep_out": [{"position": [46.6, -120.5], "margin": 60}]}, "keep_out.0.position looks like degrees"),
        ({"houses": [{"position": {"lat": 46.6, "lon": -120.5}}]}, "Did you mean latitude"),
        ({"corners": [(0, 0), (200, 0), (0, 150), (200, 150)]}, "plan.yaml:2: field.0.outline crosses itself"),
        ({"buds": {"dates": {"full-bloom": "04/05"}}}, "a month's name"),
        ({"buds": {"dates": {"bloom": "5 April"}}}, "is no stage of the apple"),
        ({"buds": {"dates": {"green-tip": "5 May", "full-bloom": "5 April"}}}, "a stage before an earlier one"),
        ({"buds": {"dates": {"full-bloom": "5 October"}}}, "the record's winter and spring"),
        ({"keep_out": [{"position": [0, 0], "margin": 400}]}, "leaves no room"),
        ({"confirm": {"dates": ["2020-04-30"]}}, "no frost night"),
        ({"terrain": "none.tif"}, "none.tif"),
    ],
)
def test_a_bad_plan_is_refused_before_anything_is_written(keys, message):
    with pytest.raises(InputError, match=message):
        planned(FROSTY, **{"buds": {"dates": {"full-bloom": "10 April"}}} | keys)
    assert not Path("out").exists()


def test_an_earlier_plan_is_kept_and_a_users_file_is_never_replaced():
    file = write_plan(FROSTY, buds=BUDS, fans={"most": 1})
    printed = frostfan("plan", file, "-o", "out").stdout
    first = json.loads(Path("out/plan.json").read_text())
    assert printed.startswith(answer(first))
    assert ask("plan", file, "-o", "out") == first
    assert not Path("out/earlier").exists()
    ask("plan", file, "-o", "out", "--set", "fans.price=1000")
    assert json.loads(Path("out/earlier/plan/plan.json").read_text()) == first
    Path("out/plan.html").write_text("mine")
    before = contents("out")
    with pytest.raises(InputError, match="not a page of frostfan's"):
        ask("plan", file, "-o", "out")
    assert contents("out") == before


def test_the_manual_has_every_key():
    manual = set(re.findall(r"\w+", (Path(__file__).parents[2] / "docs/plan.md").read_text(encoding="utf-8")))
    sections = [PlanFile, *(info.annotation for info in PlanFile.model_fields.values())]
    assert {key for section in sections for key in getattr(section, "model_fields", ())} - manual == {"format_version"}
