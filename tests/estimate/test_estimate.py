from pathlib import Path

import numpy as np
import pytest

import frostfan
from footprint_table import identities_of
from frostfan import InputError
from frostfan.estimate.buds import bud_chill
from frostfan.estimate.combining import Combination
from frostfan.estimate.estimating import estimate_case
from frostfan.estimate.regression import Evidence, Kernel
from frostfan.estimate.table import TABLE, shipped_table
from frostfan.formats import PHYSICS
from setups import TINY, ask, contents, run_without_page, settings, small_case, write_case


def warming(*overrides):
    return estimate_case(frostfan.load_case("demo", overrides)).warming


def test_the_table_is_of_todays_physics_and_defaults():
    """If this fails, run the study `footprints`, and fit to it with benchmarks/footprint_table.py."""
    about = shipped_table().about
    assert about["physics"] == PHYSICS
    assert {run["identity"] for run in about["runs"]} == set(identities_of("footprints"))
    assert TABLE.stat().st_size < 3e6


def test_an_estimate_writes_its_map_and_states_an_error_that_covers_the_solvers_answer():
    summary = ask("estimate", "demo", "-o", "out")
    mean = summary["warming"]["time_mean"]
    with frostfan.open_results("out").fields as fields:
        areas = np.outer(*(np.diff(fields[f"{axis}_bounds"].values) for axis in "yx"))
        assert areas[fields["mean_warming"][-1].values > 0.5].sum() == pytest.approx(mean["area"]["0.5"])
    assert mean["error"]["total"] > mean["error"]["fit"] > 0
    # The finest run in docs/verification.md, which is none of the table's.
    assert mean["area"] == pytest.approx({"0.5": 13.0e4, "1.0": 5.75e4}, rel=mean["error"]["total"])
    assert Path(ask("export", "out", "--format", "geojson", "--origin", "4,51")["file"]).exists()
    with pytest.raises(InputError, match="holds an estimate"):
        ask("report", "out")
    assert ask("estimate", "demo", "-o", "out", "--set", "fans.0.tilt=3") != summary
    assert not Path("out/warming.geojson").exists()


def test_an_estimate_never_takes_the_place_of_a_run():
    run_without_page(write_case(TINY), "run")
    before = contents("run")
    with pytest.raises(InputError, match="Choose another folder"):
        ask("estimate", "demo", "-o", "run")
    assert contents("run") == before


def test_a_footprint_is_round_in_still_air_turns_with_the_wind_and_mirrors_with_the_sweep():
    still = warming()
    np.testing.assert_allclose(still, np.rot90(still), atol=1e-9)
    from_the_west = warming("air.wind={speed: 1.5, from: 270}")
    assert from_the_west[:, 63:].sum() > 3 * from_the_west[:, :63].sum()
    np.testing.assert_allclose(warming("air.wind={speed: 1.5, from: 180}"), from_the_west.T[:, ::-1], atol=1e-6)
    mirrored = warming("air.wind={speed: 1.5, from: 270}", "fans.0.sweep.direction=clockwise")
    np.testing.assert_allclose(mirrored, from_the_west[::-1], atol=1e-6)


def test_fans_together_warm_more_than_either_and_less_than_their_sum():
    rule = shipped_table().combination
    shares = np.random.default_rng(0).uniform(0.01, 1, (2, 100))
    assert (shares.max(axis=0) < rule.of(shares)).all()
    assert (rule.of(shares) < shares.sum(axis=0)).all()
    alone = np.array([-0.2, 0, 0.4, 3])
    np.testing.assert_allclose(Combination(1.5, 1.2).of([alone]), alone)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("fans.0.tilt=30", "fans.0 is outside the estimate's range: the tilt is 30°"),
        ("fans.0.machine=tea-fan", "the diameter over the hub's height"),
        ("fans.0.bearing=90", "does not sweep in whole turns"),
        ("air.temperature.scale=0", "air.temperature is outside the estimate's range: the inversion"),
        ("air.wind={speed: 6}", "air.wind is outside"),
        ("site.terrain={slope: 0.1}", "the ground's slope is 0.1"),
        ("site.terrain={hills: [{height: 8, radius: 40}]}", "distance from a plane"),
        ("heaters=[{positions: [[0, 9]]}]", "heaters is not in the estimate's table"),
        ("boundaries.ground={soil: dry-sand}", "boundaries.ground is not"),
        ("time.end=2 min", "time.end"),
        ("fans=[]", "fans is empty"),
    ],
)
def test_a_case_outside_the_table_is_refused_and_sent_to_run(setting, message):
    with pytest.raises(InputError, match=f"(?s){message}.*Use `frostfan run`"):
        ask("estimate", "demo", *settings(setting))
    assert not Path("runs").exists()


@pytest.mark.parametrize("dew_point", [-12, -3.2])
def test_a_buds_chill_is_the_solvers(dew_point):
    air = {"temperature": {"profile": "linear", "surface": -3, "gradient": 0.0098}}
    plants = {"crop": "apple", "dew_point": dew_point}
    case = small_case("time.end=300", "output.every=300", "mesh.spacing=16", air=air, fans=[], plants=plants)
    simulated = run_without_page(case, "run").summary["plants"]["temperature"]
    assert -3 - bud_chill(-3.0, -3.0, dew_point, 0.0, 0.0, (1, 1)) == pytest.approx(simulated, abs=0.03)


def test_the_regression_finds_which_features_matter_and_predicts_from_them():
    random = np.random.default_rng(0)
    features, unseen = random.normal(size=(2, 60, 3))

    def truth(rows):
        return np.column_stack([np.sin(rows[:, 0]), 0.5 * rows[:, 1]])

    weights = 30 * random.normal(size=(60, 2, 2))
    evidence = Evidence(
        features, weights, np.einsum("rdo,ro->rd", weights, truth(features)) + random.normal(size=(60, 2))
    )
    kernel, sizes = evidence.likeliest(Kernel.usual(3), np.ones(2))
    predicted = kernel.between(unseen, features) @ evidence.coefficients(kernel, sizes)
    assert np.median(np.abs(predicted - truth(unseen))) < 0.03
    assert kernel.weights[1].argmax() == 0


def test_the_plants_own_dew_point_is_refused_beside_the_airs():
    with pytest.raises(InputError, match=r"plants\.dew_point is for air that has no humidity"):
        small_case("air.dew_point=-5", plants={"crop": "apple", "dew_point": -4})
