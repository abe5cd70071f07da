from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from diagnostics.research import research_case, research_run
from frostfan import InputError, open_results
from frostfan.case.loading import dump_case
from setups import ask, run_without_page, stored_fields, summary_of, tiny_case, write_case

STEP = 0.2
SHED = "obstacles=[{outline: [[4, -8], [12, -8], [12, 0], [4, 0]], height: 5}]"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """With every step stored, so that numpy can take the same means."""
    return research_run(tmp_path_factory.mktemp("run"), f"time.step={STEP}", f"output.every={STEP}")


@pytest.fixture(scope="module")
def fields(run):
    with run.fields as opened:
        return opened.load().astype(float)


@pytest.fixture(scope="module")
def sweep(run, fields):
    assert run.summary["steps"] == 60
    return fields.sel(time=slice(4 + STEP / 2, None))


@pytest.fixture(scope="module")
def statistics(run):
    with run.statistics as opened:
        return opened.load().astype(float)


def assert_close(ours, theirs, tolerance=2e-4):
    assert np.ptp(np.asarray(theirs)) > 0
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=tolerance * np.abs(np.asarray(theirs)).max())


@pytest.mark.parametrize("name", ["u", "v", "w", "temperature", "warming", "pressure"])
def test_a_mean_is_that_of_every_step(sweep, statistics, name):
    assert_close(statistics[f"mean_{name}"], sweep[f"volume_{name}"].mean("time"))


def test_variances_fluxes_and_energy_are_those_of_every_step(sweep, statistics):
    for name in ("u", "v", "w", "temperature"):
        assert_close(statistics[f"variance_{name}"], sweep[f"volume_{name}"].var("time"))
    for a, b in ("uv", "uw", "vw"):
        assert_close(statistics[f"resolved_flux_{a}{b}"], xr.cov(sweep[f"volume_{a}"], sweep[f"volume_{b}"], "time", 0))
    assert_close(statistics["resolved_energy"], sum(sweep[f"volume_{name}"].var("time") for name in "uvw") / 2)


def test_phase_means_are_those_of_each_quarter_of_the_sweep(sweep, statistics):
    quarters = ((sweep["time"] - STEP / 2) % 8 // 2).rename("quarter")
    assert statistics["phase_time"].values == pytest.approx([2, 2, 2, 2], rel=1e-6)
    for name in ("u", "temperature"):
        assert_close(statistics[f"phase_{name}"], sweep[f"volume_{name}"].groupby(quarters).mean())


def test_warming_in_every_cell_is_measured_from_the_night_without_fans(run, fields):
    with open_results(run.path / "without-fans").fields as twin:
        without_fans = twin["volume_temperature"].values
    assert np.abs(without_fans[-1] - without_fans[0]).max() > 0.1
    assert_close(fields["volume_warming"], fields["volume_temperature"] - without_fans)


@pytest.mark.parametrize("name", ["u", "w", "temperature", "warming"])
def test_levels_lines_and_sections_cut_the_volume(run, fields, sweep, name):
    last = fields.isel(time=-1)
    volume = last[f"volume_{name}"]
    assert_close(last[f"level_{name}"], volume.interp(z=[1.5, 5]))
    assert_close(last[f"section_cut_{name}"], volume.sel(x=1, y=slice(-19, 19)))
    assert float(last[f"line_row_{name}"].sel(along_row=24)) == pytest.approx(float(run.probes[name][-1, 0]), rel=1e-4)
    assert_close(last[f"section_cut_mean_{name}"], sweep[f"section_cut_{name}"].mean("time"))
    assert last["along_row"].values.tolist() == list(range(0, 40, 2))


def test_the_stored_fluxes_close_a_blocks_heat_budget_to_two_per_cent(run, fields, statistics):
    """From the files alone: the heat that the air gained, against the stated flux of the ground and the faces'."""
    (budget,) = run.summary["heat_budget"]
    box = {"x": slice(-20, 10), "y": slice(-20, 14), "z": slice(0, budget["height"])}
    widths = {axis: statistics[f"{axis}_bounds"].diff("end").squeeze().sel({axis: box[axis]}) for axis in "xyz"}
    area = 30 * 34

    def came_in(part):
        total = 0.0
        for axis in "xyz":
            first, second = (other for other in "xyz" if other != axis)
            flux = statistics[f"{part}_heat_flux_{axis}"] * widths[first] * widths[second]
            ends = flux.sel({f"{axis}_face": [box[axis].start, box[axis].stop]}).sum([first, second]).values
            total += ends[0] - ends[1]
        return total / area

    temperature = fields["volume_temperature"].sel(time=[4, 12], method="nearest")
    content = (temperature * widths["x"] * widths["y"] * widths["z"]).sum(["x", "y", "z"]).values
    stored = research_case().air.heat_capacity * (content[1] - content[0]) / 8 / area
    parts = {part: came_in(part) for part in ("advected", "resolved", "modelled")}
    assert sum(parts.values()) - 20 == pytest.approx(stored, rel=0.02)
    assert abs(parts["resolved"] + parts["modelled"]) > 0.05 * stored  # or the budget would close without them
    terms = ("storage", "advection", "resolved_turbulence", "modelled_turbulence", "ground")
    assert [budget[term] for term in terms] == pytest.approx([stored, *parts.values(), -20], rel=2e-3)


def test_the_domains_budget_closes_with_wind_terrain_leaves_heaters_and_a_shed():
    night = [
        "air={temperature: {profile: log}, wind: {speed: 1.5}, dew_point: -6}",
        "site.terrain={slope: 0.1}",
        "boundaries.ground={soil: moist-clay}",
        "blocks=[{outline: [[-32, -32], [32, -32], [32, 32], [-32, 32]], height: 3}]",
        "obstacles=[{outline: [[4, -8], [12, -8], [12, 0], [4, 0]], height: 3}]",
        "heaters=[{positions: [[-6, 6]], power: 100 kW, radiant_share: 0}]",
    ]
    (budget,) = run_without_page(research_case(*night, output={"heat_budget": 12})).summary["heat_budget"]
    assert budget["heaters"] * budget["area"] == pytest.approx(1e5, rel=1e-4)
    assert budget["leaves"] < -10
    assert abs(budget["residual"]) < 0.02 * max(abs(budget["storage"]), abs(budget["advection"]))


def test_the_modelled_stress_at_the_ground_is_the_log_laws():
    night = ["air={temperature: {profile: linear}, wind: {speed: 3}}", "boundaries.sides=periodic", "fans=[]"]
    case = tiny_case(*night, "turbulence.model=k-epsilon", "time.end=60", "output={statistics: true, every: 60}")
    with run_without_page(case).statistics as statistics:
        stress = statistics["modelled_flux_uw"].mean(["x", "y"]).values
    assert stress[0] == pytest.approx(-((0.4 * 3 / np.log(10 / 0.03)) ** 2), rel=0.1)


def test_statistics_of_an_earlier_end_do_not_pass_for_the_runs_and_a_lost_twins_are_made_again():
    night = ["boundaries.ground.flux=-20", "output.statistics=true", "output.heights=[3]", SHED]
    run_without_page(tiny_case(*night), "run")
    Path("run/without-fans/statistics.nc").unlink()
    finished = run_without_page(tiny_case(*night), "run", resume=True)
    with finished.statistics as statistics, finished.fields as fields:
        assert np.isfinite(statistics["mean_warming"]).all()
        assert int(fields["level_warming"][-1].isnull().sum()) == int((statistics["solid_height"] > 3).sum()) == 4
    gone_on = replace(finished, summary=finished.summary | {"time": 48.0})
    with pytest.raises(InputError, match="is of 2 s, but the run has gone on"):
        _ = gone_on.statistics


def test_the_means_at_the_start_are_of_the_air_that_a_spin_up_left():
    with run_without_page(tiny_case("boundaries.ground.flux=-50", "time.spin_up=60")).fields as fields:
        np.testing.assert_allclose(fields["mean_temperature"][0], fields["temperature"][0], atol=1e-5)


def test_a_budget_is_held_but_not_its_residual(run):
    ask("hold", run.path, "held.yaml", "--write")
    held = Path("held.yaml").read_text()
    assert "heat_budget.0.advection" in held
    assert "residual" not in held


def test_every_column_of_the_tables_has_its_units(run):
    assert run.series["fans.0.thrust"].attrs["units"] == "N"
    assert run.series["blocks.0.warming.area.0.5"].attrs["units"] == "m2"
    assert run.probes["temperature"].attrs["units"] == "degree_Celsius"
    for table in (run.series, run.probes):
        assert {name for name, column in table.variables.items() if "units" not in column.attrs} <= {"name", "point"}
    assert "finished at 12 s" in repr(run)
    assert "statistics" in repr(run)


@pytest.mark.thorough
def test_measuring_changes_no_answer_and_survives_a_resume_on_other_ranks():
    settings = f"time.step={STEP}", "numerics.precision=double"
    unbroken = research_run("unbroken", *settings)
    plain = run_without_page(research_case(*settings, output={}), "plain")
    for name, field in stored_fields(plain.path).items():
        np.testing.assert_array_equal(stored_fields(unbroken.path)[name], field, err_msg=name)
    with pytest.raises(InputError, match=r"statistics\.nc: is not there.*output\.statistics"):
        _ = plain.statistics

    research_run("broken", *settings, "time.end=7")
    summary_of(write_case(dump_case(research_case(*settings))), "-o", "broken", "--resume", ranks=2)
    broken = open_results("broken")
    with broken.statistics as ours, unbroken.statistics as theirs:
        xr.testing.assert_allclose(ours, theirs, rtol=1e-6, atol=1e-6)
    with broken.fields as ours, unbroken.fields as theirs:
        xr.testing.assert_allclose(ours.isel(time=-1), theirs.isel(time=-1), rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("output.heights=[2, 31]", r"output\.heights\.1 is above the top"),
        ("output.heat_budget=31", r"output\.heat_budget is above the top"),
        ("output.lines.0.name=row 1", r"output\.lines\.0\.name .*letters and digits"),
        ("output.sections.0.name=row", r"output\.sections\.0\.name is row, as is an earlier"),
        ("output.lines.0.line=[[0, 0], [0, 0]]", "ends where it starts"),
        ("output.sections.0.line=[[0, 0], [0, 40]]", r"output\.sections\.0\.line has y = 40 m"),
        ("fans=[{bearing: 90}]", r"output\.phases divides the first fan's sweep"),
    ],
)
def test_what_cannot_be_measured_is_refused_by_its_key(setting, message):
    with pytest.raises(InputError, match=message):
        research_case(setting)
