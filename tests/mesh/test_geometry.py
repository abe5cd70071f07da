"""Solids, periodic sides, overlaps, and the ground that the domain covers."""

import numpy as np
import pytest
from pyproj import Transformer

from frostfan import InputError, load_case
from frostfan.mesh import build_mesh
from setups import advance, run_without_page, simulation_of, tiny_case, values, write_case

FIELD = "[[-16, -16], [16, -16], [16, 16], [-16, 16]]"
SHED = "obstacles=[{outline: [[-4, -4], [4, -4], [4, 4], [-4, 4]], height: 5}]"
NO_PROBES = "output.probes=[]"
PERIODIC_WIND = "air.wind={speed: 2}", "boundaries.sides=periodic", "fans=[]", "time.step=0.5", NO_PROBES


def test_the_inside_of_a_shed_is_no_crop_and_no_part_of_a_probe():
    probes = "output.probes=[{name: wall, position: [4.1, 2]}, {name: beside, position: [6, 2]}]"
    warm_ground = "boundaries.ground={flux: 2000}", "time.end=4"
    case = tiny_case(SHED, f"blocks=[{{outline: {FIELD}}}]", "fans=[]", probes, *warm_ground)
    results = run_without_page(case, "run")
    with results.fields as fields:
        is_air, mean = fields["solid"].values == 0, fields["mean_temperature"][-1].values
    assert results.summary["planted"]["area"] == pytest.approx(32**2 - 8**2)
    assert results.summary["planted"]["coldest"] == pytest.approx(mean[is_air].min())
    assert mean[is_air].min() > mean[~is_air].max()
    wall, beside = results.probes["temperature"].values.T
    np.testing.assert_allclose(wall, beside, atol=1e-6)


def test_an_area_of_heaters_leaves_out_a_shed():
    def in_the_shed(*overrides):
        case = tiny_case(f"heaters=[{{outline: {FIELD}, per_hectare: 625}}]", NO_PROBES, *overrides)
        return int((np.abs(case.heaters[0].positions).max(axis=1) < 4).sum())

    assert (in_the_shed(), in_the_shed(SHED)) == (4, 0)


@pytest.mark.parametrize(
    ("inside", "key"),
    [
        ("output.probes=[{name: a, position: [1, 1]}]", "output.probes.0"),
        ("heaters=[{positions: [[1, 1]]}]", "heaters.0"),
    ],
)
def test_what_is_put_inside_a_solid_is_refused(inside, key):
    with pytest.raises(InputError, match=key):
        run_without_page(tiny_case(SHED, NO_PROBES, "fans=[]", inside), "run")


@pytest.mark.parametrize(
    "thing",
    [
        "windbreaks=[{{line: [[{x}, -16], [{x}, 16]], height: 5}}]",
        "blocks=[{{outline: [[{west}, -8], [{east}, -8], [{east}, 8], [{west}, 8]], height: 4}}]",
        "obstacles=[{{outline: [[{west}, -8], [{east}, -8], [{east}, 8], [{west}, 8]], height: 4}}]",
        "site.terrain={{hills: [{{height: 1, radius: 6, position: [{x}, 0]}}]}}",
        "fans=[{{position: [{x}, 0], bearing: 60, ramp: 1, thrust: 2 kN, machine: orchard-rite-2700}}]",
    ],
)
def test_a_thing_on_a_periodic_side_acts_as_it_does_in_the_middle(thing):
    def wind(x):
        case = tiny_case(*PERIODIC_WIND, thing.format(x=x, west=x - 4, east=x + 4))
        return values(advance(simulation_of(case), 2), "u")[..., :8]

    middle = wind(0)
    assert np.ptp(middle, axis=2).max() > 0.02
    np.testing.assert_allclose(wind(16), np.roll(middle, 4, axis=2), atol=3e-3)


def test_a_terrain_file_that_steps_between_periodic_sides_is_refused():
    ridge = write_case("ncols 3\nnrows 3\nxllcorner -30\nyllcorner -30\ncellsize 20\n" + 3 * "0 0 8\n", "ground.asc")
    with pytest.raises(InputError, match=r"site\.terrain .* periodic"):
        build_mesh(tiny_case(*PERIODIC_WIND, f"site.terrain={ridge}"))


def test_the_leaves_of_overlapping_blocks_count_once():
    def wind(count):
        blocks = ", ".join(f"{{name: b{n}, outline: {FIELD}, height: 4}}" for n in range(count))
        return values(advance(simulation_of(tiny_case(*PERIODIC_WIND, f"blocks=[{blocks}]")), 2), "u")

    one = wind(1)
    assert np.abs(one - wind(0)).max() > 0.02
    np.testing.assert_allclose(wind(2), one, atol=1e-6)


def test_the_default_domain_covers_every_block():
    blocks = "blocks: [{outline: [[0, -700], [1000, 0], [1000, 200], [0, 0]]}]"
    domain = load_case(write_case("air: {temperature: {profile: log}}\nfans: [{}]\n" + blocks)).domain
    assert domain.x[1] > 1000
    assert domain.y[0] < -700


def test_the_terrains_centre_holds_beside_an_origin():
    east, north = Transformer.from_crs("EPSG:4326", "EPSG:32631", always_xy=True).transform(4, 51)
    header = f"ncols 5\nnrows 5\nxllcorner {east - 250}\nyllcorner {north - 250}\ncellsize 100\n"
    ground = write_case(header + 5 * "0 0 0 10 20\n", "ground.asc")
    case = tiny_case(f"site.terrain={{file: {ground}, crs: 'EPSG:32631', centre: [{east + 100}, {north}]}}")
    assert np.diff(build_mesh(case).elevation, axis=1).mean() / 4 == pytest.approx(0.1, rel=0.01)
