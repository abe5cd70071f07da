import json
from pathlib import Path

import numpy as np
import pytest
import rasterio
from pyproj import Geod, Transformer

from frostfan import InputError
from frostfan.case.outlines import polygon_of
from frostfan.mesh import build_mesh
from setups import shared_file, small_case

ORIGIN = {"longitude": -120.5, "latitude": 46.6}


def here(name):
    return str(Path(name).resolve())


@pytest.mark.parametrize(("crs", "size"), [("EPSG:4326", 5e-5), ("EPSG:32610", 4), ("EPSG:2286", 12)])
def test_a_slope_to_the_north_is_the_same_in_any_coordinates(crs, size):
    middle = Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(*ORIGIN.values())
    place = rasterio.Affine(size, 0, middle[0] - 30 * size, 0, -size, middle[1] + 30 * size)
    _, latitude = Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(
        *place @ tuple(np.meshgrid(*[np.arange(60) + 0.5] * 2))
    )
    elevation = 300 + 0.1 * 111_160 * (latitude - 46.6)
    elevation[28:30, 28:30] = -9999
    with rasterio.open("dem.tif", "w", "GTiff", 60, 60, 1, crs, place, "float64", nodata=-9999) as raster:
        raster.write(elevation, 1)
        raster.set_band_unit(1, "metre")
    mesh = build_mesh(small_case(site={"origin": ORIGIN, "terrain": here("dem.tif")}))
    np.testing.assert_allclose(
        mesh.elevation - mesh.elevation.mean(), np.tile(0.1 * mesh.y.centres[:, None], 32), atol=0.1
    )
    assert "holes, which are filled" in mesh.warnings[0]


def test_a_cliff_is_refused_with_its_place():
    with pytest.raises(InputError, match=r"slope of [12]\.\d+ near x = [12]\d m, y = -?\d m"):
        build_mesh(small_case(site={"terrain": {"hills": [{"height": 10, "radius": 3, "position": [20, 0]}]}}))


def test_a_word_in_an_ascii_grid_is_refused_by_line():
    Path("dem.asc").write_text("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 50\n1 2\n3 x\n")
    with pytest.raises(InputError, match=r"dem\.asc:7: x is not a number"):
        small_case(site={"terrain": here("dem.asc")})


@pytest.mark.parametrize(
    ("name", "relief"), [("palouse_2m_utm.tif", 32), ("hugo_site.asc", 51), ("mackay_geographic.tif", 1900)]
)
def test_real_terrain_is_read_within_its_own_relief(name, relief):
    mesh = build_mesh(
        small_case(site={"terrain": {"file": str(shared_file(f"samples/terrain/{name}")), "smoothing": 10}})
    )
    assert 0 < np.ptp(mesh.elevation) < relief


def test_geojson_and_kml_give_the_area_on_the_ellipsoid():
    ring = [[-120.5, 46.6], [-120.4997, 46.6], [-120.4997, 46.6002], [-120.5, 46.6]]
    Path("f.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}), encoding="utf-16")
    points = " ".join(f"{x},{y},0" for x, y in ring)
    Path("f.kml").write_text(
        "<kml><Placemark><Polygon><outerBoundaryIs><LinearRing>"
        f"<coordinates>{points}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>"
    )
    for name in ("f.geojson", "f.kml"):
        area = polygon_of(small_case(blocks=[{"outline": here(name)}]).blocks[0].outline).area
        assert area == pytest.approx(Geod(ellps="WGS84").polygon_area_perimeter(*np.transpose(ring))[0], rel=1e-3)


def test_a_real_outline_has_its_stated_area():
    case = small_case(blocks=[{"outline": str(shared_file("samples/layouts/farm_block_washington.geojson"))}])
    assert polygon_of(case.blocks[0].outline).area == pytest.approx(60502, abs=2)


def test_kml_loads_no_entities():
    Path("f.kml").write_text('<!DOCTYPE kml [<!ENTITY a "aaaa">]><kml>&a;</kml>')
    with pytest.raises(InputError, match="entities"):
        small_case(blocks=[{"outline": here("f.kml")}])
