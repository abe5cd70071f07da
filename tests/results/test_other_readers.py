"""Our files, as programs that we did not write read them."""

import errno
import fcntl
import json
import subprocess
import sys
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import h5py
import numpy as np
import pytest
import rasterio
import shapely
from pyproj import CRS, Transformer

from frostfan.results.folder import RunFolder
from setups import ask, run_without_page, tiny_case

CLOCKWISE_BLOCK = "blocks=[{outline: [[-12, -12], [-12, 12], [12, 12], [12, -12]], holes: [[[0, 0], [4, 0], [4, 4]]]}]"
EVERYTHING = [
    "site.terrain={slope: 0.1, falls_to: 90}",
    "air.wind={speed: 1}",
    "obstacles=[{outline: [[4, -8], [12, -8], [12, 0], [4, 0]], height: 5}]",
    "tracers=[{name: smoke}]",
    "plants=apple",
    "output.volumes=true",
    "output.statistics=true",
    "output.phases=2",
    "output.heat_budget=3",
    "output.heights=[2, 4]",
    "output.lines=[{name: row, line: [[-8, 4], [8, 4]]}]",
    "output.sections=[{name: cut, line: [[0, -8], [0, 8]]}]",
    "time.start=2027-04-20 03:00 +02:00",
    CLOCKWISE_BLOCK,
]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("case"))
        return run_without_page(tiny_case(*EVERYTHING), tmp_path_factory.mktemp("run"))


def test_the_cf_checker_finds_no_error_on_the_earth_or_off_it(run):
    nowhere = run_without_page(tiny_case("site={}"), "nowhere")
    files = [each.path / "fields.nc" for each in (run, nowhere)] + [run.path / "statistics.nc"]
    checker = Path(sys.executable).with_name("compliance-checker")
    done = subprocess.run([checker, "--test=cf:1.8", "--criteria=lenient", *files], capture_output=True, text=True)
    assert (done.returncode, done.stdout.count("All tests passed")) == (0, 3), done.stdout + done.stderr


def test_a_gis_places_the_maps_and_means_are_marked(run):
    with rasterio.open(f"netcdf:{run.path / 'fields.nc'}:mean_warming") as raster:
        to_degrees = Transformer.from_crs(CRS.from_wkt(raster.crs.to_wkt()), "EPSG:4326", always_xy=True)
        assert to_degrees.transform(*raster.xy(3.5, 3.5)) == pytest.approx((4, 51), abs=1e-7)
    with run.fields as fields:
        assert fields["mean_warming"].attrs["cell_methods"] == "time: mean"
        assert fields["mean_time_bounds"].values.tolist() == [[0, 0], [0, 1], [0, 2]]
        assert "cell_methods" not in fields["temperature"].attrs
        assert [name for name in fields.variables if fields[name].attrs.get("axis") == "X"] == ["x"]


def test_paraview_is_given_the_hills(run):
    grid = ElementTree.parse(run.path / "fields.xdmf").find(".//Grid/Grid")
    assert grid.find("Topology").get("TopologyType") == "3DSMesh"
    with h5py.File(run.path / "fields.nc") as file:
        points, heights = file[grid.find("Geometry/DataItem").text.split(":")[1]][:], file["z"][:]
    np.testing.assert_allclose(points[..., 2], heights[:, None, None] - 0.1 * points[..., 0], atol=1e-5)


def test_geojson_rings_run_anticlockwise_and_their_holes_clockwise(run):
    features = json.loads(Path(ask("export", run.path, "--format", "geojson")["file"]).read_text())["features"]
    (block,) = (shapely.geometry.shape(each["geometry"]) for each in features if each["properties"]["kind"] == "block")
    assert (block.exterior.is_ccw, block.interiors[0].is_ccw) == (True, False)


def test_where_there_are_no_locks_a_killed_runs_marker_keeps_nobody_out(monkeypatch):
    def no_locks(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(fcntl, "flock", no_locks)
    killed = RunFolder(Path("run")).locked()
    killed.__enter__()
    assert run_without_page(tiny_case(), "run", resume=True).summary["status"] == "finished"
