"""Files as networks, loggers and GIS programs really write them."""

import json
import shutil
import time
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pytest
import rasterio
import shapely
import yaml

from frostfan import InputError, load_case
from frostfan.case.outlines import polygon_of
from frostfan.case.profile_table import read_series
from frostfan.mesh import build_mesh
from frostfan.reading.shapes import read_shapes
from frostfan.running.plan import Plan
from setups import ask, shared_file, tiny_case, write_case
from weather.records import record, saved

SAMPLES = Path(__file__).parent / "layouts"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text())
TRUE = record()
AIR, WIND = TRUE.columns[1:3]


def at(data, key):
    for part in key.split("."):
        data = data[part]
    return data


@pytest.mark.parametrize("name", [name for name in EXPECTED if EXPECTED[name]["words"][0] == "site"])
def test_each_networks_file_gives_its_figures(name):
    shutil.copy(SAMPLES / name, name)
    found = ask(*(word for word in EXPECTED[name]["words"] if word != "--json"))
    found["case"] = Path("night.yaml").exists() and yaml.safe_load(Path("night.yaml").read_text())
    for key, wanted in EXPECTED[name]["values"].items():
        if isinstance(wanted, str):
            assert at(found, key).startswith(wanted)
        else:
            assert at(found, key) == pytest.approx(wanted, abs=0.3 if "dew" in key else 0.02), key


def test_no_public_file_of_a_blind_trial_is_read_wrongly():
    """The labels are model-labelled means of rows, and ours are weighed by time."""
    right = 0
    for name, truth in json.loads(shared_file("blind/sources.json").read_text()).items():
        if isinstance(truth, dict) and "source" in truth:
            try:
                found = ask("site", shared_file(f"blind/{name}"))
            except InputError as error:
                assert "Add --" in str(error)
                continue
            assert found["temperature"]["min"] == pytest.approx(truth["temperature"]["min_celsius"], abs=0.02), name
            if (truth.get("speed") or {}).get("unit") in (None, "km/day"):  # a day's run of wind is not read
                assert "No wind speed was read" in " ".join(found["notes"]), name
            else:
                assert found["wind"]["mean"] == pytest.approx(truth["speed"]["mean_m_per_s"], rel=0.02), name
            right += 1
    assert right >= 20


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.startswith("block")])
def test_an_outline_has_its_area_in_any_format(name):
    case = tiny_case("site.origin={longitude: 11.3, latitude: 46.5}", f"blocks=[{{outline: {SAMPLES / name}}}]")
    assert polygon_of(case.blocks[0].outline).area == pytest.approx(2400, abs=20)


def test_a_shapefile_without_its_coordinate_system_is_refused():
    with zipfile.ZipFile(SAMPLES / "block_shapefile.zip") as archive:
        archive.extractall(members=[name for name in archive.namelist() if not name.endswith(".prj")])
    with pytest.raises(InputError, match=r"no longitude and latitude.* \.prj"):
        tiny_case(f"blocks=[{{outline: {next(Path().rglob('*.shp'))}}}]")


def test_each_part_of_a_layer_of_points_is_a_fan():
    towers = shapely.to_wkb([shapely.MultiPoint([(4, 51), (4.00015, 51)])])
    pyogrio.raw.write("towers.gpkg", towers, [], [], crs="EPSG:4326", geometry_type="MultiPoint")
    assert [round(fan.position[0]) for fan in tiny_case("fans.0.position=towers.gpkg").fans] == [0, 11]


def test_a_terrains_own_vertical_unit_holds_unless_a_scale_is_given():
    def slope(more=""):
        mesh = build_mesh(tiny_case(f"site={{terrain: {{file: {SAMPLES / 'terrain_vertical_crs.tif'}{more}}}}}"))
        return np.hypot(mesh.slopes(0), mesh.slopes(1))[1:, 1:].mean()

    assert (slope(), slope(", scale: 0.3048")) == pytest.approx((0.04, 0.04), abs=0.002)


def test_a_terrain_laid_out_in_feet_must_say_what_its_heights_are_in():
    place = rasterio.Affine(12, 0, 1.6e6, 0, -12, 4.6e5)
    with rasterio.open("dem.tif", "w", "GTiff", 30, 30, 1, "EPSG:2286", place, "float32") as raster:
        raster.write(np.zeros((1, 30, 30), np.float32))
    with pytest.raises(InputError, match=r"site\.terrain\.scale: 0\.3048 for feet"):
        tiny_case("site={terrain: dem.tif}")


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"temp 1 (C)": 1, "temp 2 (C)": 2}, r"temp 1 \(C\) or temp 2 \(C\) could be the temperature. Add --column"),
        ({"high temp (C)": 1, "soil temp (C)": 2}, r"Of high temp \(C\), soil temp \(C\), none is the air"),
        ({"eastward wind (m/s)": 1}, "has no air temperature or wind speed"),
    ],
)
def test_columns_that_could_be_meant_are_named(columns, message):
    with pytest.raises(InputError, match=message):
        ask("site", saved(TRUE[["time"]].assign(**columns)))


@pytest.mark.parametrize(
    ("top", "factor"),
    [
        ("wdsp: - Mean Wind Speed (knot)\nhg: - Highest Gust (knot)\n\nhg,time,temp (C),wdsp", 1852 / 3600),
        ("wdm: - Mean Wind Speed (km/h)\n\nrain,time,temp (C),wdm", 1 / 3.6),
        ("station,time,t,vv", 1),
    ],
)
def test_a_code_for_the_wind_is_known_by_its_legend_or_its_network(top, factor):
    path = write_case(f"{top}\n9,2024-04-01 01:00,1,4\n9,2024-04-01 02:00,2,6\n", "w.csv")
    wind = ask("site", path)["wind"]
    assert (wind["mean"], wind["prevailing"]) == (pytest.approx(5 * factor), None)


def test_a_file_that_gives_no_wind_says_so():
    found = ask("site", saved(TRUE[["time", AIR]].assign(q7=3)))
    assert "No wind speed was read. If a column holds it, add --column speed=NAME." in found["notes"]


@pytest.mark.parametrize("wests", [["(119.5)"] * 96, ["119.5-"] * 96, ["-１１９．５"] * 96, ["n/a"] + ["-119.5"] * 95])
def test_a_stations_place_is_read_from_its_columns_however_they_were_saved(wests):
    found = ask("site", saved(TRUE.assign(lon=wests, lat=49.4)))
    assert (found["longitude"], found["latitude"]) == (-119.5, 49.4)


def test_a_first_row_with_no_reading_does_not_hide_the_header():
    found = ask("site", saved(TRUE[["time"]].assign(**{AIR: TRUE[AIR][1:]})))
    assert (found["rows"], found["temperature"]["min"]) == (96, TRUE[AIR][1:].min())


def test_a_field_with_damaged_coordinates_is_not_passed_over():
    def fields(*geometries):
        features = [{"type": "Feature", "properties": {}, "geometry": each} for each in geometries]
        return Path(write_case(json.dumps({"type": "FeatureCollection", "features": features}), "f.geojson"))

    good, bad = ({"type": "Polygon", "coordinates": [[[4, 51], [4.1, 51], [x, 51.1], [4, 51]]]} for x in (4, "n/a"))
    assert len(read_shapes(fields(good, None), "Polygon")) == 1
    quoted = {"type": "Polygon", "coordinates": np.array(good["coordinates"]).astype(str).tolist()}
    assert read_shapes(fields(quoted), "Polygon")[0].rings[0].tolist() == good["coordinates"][0]
    with pytest.raises(InputError, match="has a shape whose type or coordinates cannot be read"):
        read_shapes(fields(good, bad), "Polygon")


@pytest.mark.parametrize(
    "text",
    [
        "time（min）,soil temperature (°C)\n0,３．０\n60,(2)\n",
        "time (s);temperature\n0;3,0\n3600;2-\n",
        "time,temperature\n46497.125,3\n46497.1666666667,-2\n",
        "Details,Values\ntime,soil temperature\n2027-04-20 03:00,3\n2027-04-20 04:00,-2\n",
    ],
)
def test_a_ground_series_reads_alike_however_it_was_saved(text):
    found = read_series(Path(write_case(text, "ground.csv")), "2027-04-20 03:00+02:00")
    assert found == {"times": [0, 3600], "temperatures": [3, -2]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time;temperature\n0;1,5\n1.200;0,5\n", r":3: 1\.200 is ambiguous among decimal commas"),
        ("time,temperature\n0,\n600,1\n1200,2\n", ":2: the temperature is ''"),
        ("time,temperature\n0,1\n600,\x001\n", "has NUL bytes"),
    ],
)
def test_a_doubtful_ground_series_is_refused_by_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        read_series(Path(write_case(text, "ground.csv")), None)


def test_the_outdoor_mean_is_taken_among_its_neighbours():
    others = {"indoor temp (C)": 20, "hi temp (C)": 9, "low temp (C)": -9, "outdoor temp (C)": TRUE[AIR]}
    assert ask("site", saved(TRUE[["time"]].assign(**others)))["temperature"]["mean"] == pytest.approx(TRUE[AIR].mean())


def test_directions_that_never_pass_36_are_not_taken_for_degrees():
    path = saved(TRUE.assign(**{"wind direction": 18 + np.arange(96) % 4 * (np.arange(96) % 5)}))
    assert ask("site", path)["wind"]["prevailing"] is None
    assert "never passes 36" in " ".join(ask("site", path)["notes"])
    assert ask("site", path, "--unit", "direction=tens")["wind"]["prevailing"] == 180


def test_means_are_weighed_by_time():
    times = [
        *pd.date_range("2024-04-01", periods=10, freq="h"),
        *pd.date_range("2024-04-01 10:00", periods=600, freq="min"),
    ]
    found = ask("site", saved(pd.DataFrame({"time": times, AIR: [4] * 10 + [-2] * 600, WIND: [3] * 10 + [0] * 600})))
    figures = found["temperature"]["mean"], found["wind"]["calm_share"], found["frost"]["hours_below_critical"]
    assert figures == pytest.approx((0.93, 0.512, 10.49), abs=0.01)


def test_daily_means_give_no_frost_and_daily_minima_no_case():
    days = pd.DataFrame({"date": pd.date_range("2024-04-01", periods=30), "mean temp (C)": -1})
    assert ask("site", saved(days))["frost"] is None
    path = saved(days.assign(**{"min temp (C)": -4}))
    assert ask("site", path)["frost"]["hours_below_critical"] is None
    with pytest.raises(InputError, match="has only a row a day"):
        ask("site", path, "--case", "night.yaml")


def test_nights_in_utc_follow_the_sun_without_a_position():
    local = pd.read_csv(Path(__file__).parents[2] / "docs" / "farm" / "weather.csv")
    in_utc = local.assign(time=pd.to_datetime(local["time"], utc=True))
    assert [ask("site", saved(each))["frost"]["nights"] for each in (local, in_utc)] == [6, 6]


def test_a_crops_worst_night_is_in_spring_and_the_paragraph_keeps_to_the_months():
    table = record(hours=24 * 120, start="2024-01-01")
    path = saved(table.assign(**{AIR: table[AIR] - 10 * (table["time"].dt.month == 1), WIND: 0.6}))
    ask("site", path, "--crop", "cherry", "--case", "night.yaml")
    assert any(month in Path("night.yaml").read_text() for month in ("March", "April"))
    assert ask("site", path, "--months", "3-4")["frost"]["lowest"] > -9


def test_a_saved_layout_reads_the_next_file_alike():
    path = write_case("when;a;b\n01/02/2024 03:00;32;41\n01/02/2024 04:00;23;50\n", "w.csv")
    flags = "--column time=when --column temperature=a@1.5,b@10 --unit temperature=F --dates month-first --zone -08:00"
    assert ask("site", path, *flags.split(), "--save-layout", "mine.yaml") == ask("site", path, "--layout", "mine.yaml")
    with pytest.raises(InputError, match=r"bad\.yaml:1: unit is not a known key"):
        ask("site", path, "--layout", write_case("unit: {speed: mph}", "bad.yaml"))


def test_a_ground_series_may_have_dates():
    write_case("time,soil temperature (°C)\n2027-04-20 02:00,4\n2027-04-20 04:00,2\n", "ground.csv")
    ground = tiny_case("boundaries.ground.file=ground.csv", "time.start=2027-04-20 03:00 +02:00").boundaries.ground
    assert (ground.times, ground.temperatures) == ((0, 3600), (3, 2))
    with pytest.raises(InputError, match=r"has dates, but the case has none\. Add time\.start"):
        tiny_case("boundaries.ground.file=ground.csv")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("air.temperature={profile: table, heights: [1.5, 10], temperatures: [28, 35]}", "Write 28 °F, or 28 °C"),
        ("blocks=[{outline: [[4, 5], [4.001, 5], [4, 5.001]]}]", "If those are degrees"),
        (f"fans=[{'{},' * 1001}]", "has 1,001 items, but takes 1,000 at most. Use fewer"),
        (f"output.probes=[{'{name: a, position: [0, 0]},' * 1001}]", "takes 1,000 at most"),
    ],
)
def test_a_slip_is_refused_by_its_own_cause(change, message):
    with pytest.raises(InputError, match=message):
        tiny_case(change)


@pytest.mark.parametrize(("length", "message"), [(900_000, "limit of 200,000 values"), (1_500_000, "larger than 2 MB")])
def test_a_huge_list_is_refused_for_its_size(length, message):
    with pytest.raises(InputError, match=message):
        load_case(write_case(f"fans: [{'1,' * length}]"))


def test_a_great_many_probes_are_refused_in_seconds():
    path, started = write_case("output:\n  probes:\n" + "  - {name: a}\n" * 20_000), time.process_time()
    with pytest.raises(InputError, match=r":3: output\.probes\.0\.position is missing"):
        load_case(path)
    assert time.process_time() - started < 15  # a search of all probes for each takes over a minute


def test_the_run_time_counts_the_steps_that_a_fast_sweep_needs():
    slow, fast = (Plan.of(tiny_case(f"fans.0.sweep.period={period}")).rough_seconds(1) for period in (12, 6))
    assert fast == pytest.approx(2 * slow)
