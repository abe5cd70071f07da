import numpy as np
import pytest
import xarray as xr

from diagnostics.research import research_case, research_run
from frostfan import InputError, open_results
from frostfan.case.loading import dump_case
from setups import run_without_page, stored_fields, summary_of, write_case

STEP = 0.2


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
    assert abs(parts["resolved"] + parts["modelled"]) > 0.1 * stored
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


def test_every_column_of_the_tables_has_its_units(run):
    assert run.series["fans.0.thrust"].attrs["units"] == "N"
    assert run.series["blocks.0.warming.area.0.5"].attrs["units"] == "m2"
    assert run.probes["temperature"].attrs["units"] == "degree_Celsius"
    for table in (run.series, run.probes):
        assert {name for name, column in table.variables.items() if "units" not in column.attrs} <= {"name", "point"}
    assert "finished at 12 s" in repr(run)
    assert "statistics" in repr(run)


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
