from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pyogrio
import pytest
import rasterio
import shapely
from pyproj import Geod, Transformer

import frostfan
from setups import ask, small_case

ORIGIN, FAN, NAME = (-56.2, -34.8), (-56.20011, -34.80009), "<script>=1+1"
EARTH = Geod(ellps="WGS84")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    origin, position = ({"longitude": east, "latitude": north} for east, north in (ORIGIN, FAN))
    fan = {"name": NAME, "position": position, "tilt": 90, "hub_height": 6, "ramp": 0.5, "turbulence": 0}
    case = small_case("time.end=2", name="a]]><b>", site={"origin": origin}, fans=[fan])
    return frostfan.run(case, tmp_path_factory.mktemp("run"))


def test_the_raster_and_the_table_have_the_warm_patch_under_a_fan_that_blows_down(run):
    with rasterio.open(ask("export", run.path, "--format", "geotiff")["file"]) as raster:
        east, north = rasterio.transform.xy(raster.transform, *np.nonzero(raster.read(1) > 0.5))
        middle = Transformer.from_crs(raster.crs, "EPSG:4326", always_xy=True).transform(np.mean(east), np.mean(north))
    assert EARTH.inv(*middle, *FAN)[2] < 1
    table = pd.read_csv(ask("export", run.path, "--format", "csv")["file"])
    assert EARTH.inv(*table[table["warming"] > 0.5][["longitude", "latitude"]].mean(), *FAN)[2] < 1


@pytest.mark.parametrize("kind", ["geojson", "kml"])
def test_contours_have_the_fan_in_its_place_and_the_summarys_area(run, kind):
    about, _, shapes, columns = pyogrio.raw.read(ask("export", run.path, "--format", kind)["file"])
    named = dict(
        zip(columns[[name.lower() for name in about["fields"]].index("name")], shapely.from_wkb(shapes), strict=True)
    )
    assert EARTH.inv(named[NAME].x, named[NAME].y, *FAN)[2] < 0.01
    area = abs(EARTH.geometry_area_perimeter(named["warming over 0.5 K"])[0])
    assert area == pytest.approx(run.summary["warming"]["area"]["0.5"], rel=0.1)


def test_kml_shows_the_mean_warming_in_colour_and_names_as_text(run):
    for _ in range(2):  # the second replaces the first, which it knows for an export
        root = ElementTree.parse(ask("export", run.path, "--format", "kml")["file"])
    marks = {mark.findtext("{*}name"): mark for mark in root.iterfind(".//{*}Placemark")}
    looks = {name: (mark.findtext("{*}visibility"), mark.findtext(".//{*}color")) for name, mark in marks.items()}
    assert looks["warming over 1 K"] == ("0", "503c96ff")
    assert looks["mean warming over 0.5 K"] == ("1", "5064c8ff")
    assert NAME in marks
    assert root.findtext(".//{*}name") == "a]] ><b>"
