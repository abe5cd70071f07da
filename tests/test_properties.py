"""Seeded draws of whole cases, and of damaged files."""

import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, given, reject, settings
from hypothesis import strategies as st

from frostfan import InputError, load_case
from frostfan.case.bundled import bundled_cases, catalogue
from frostfan.case.rotor_files import read_polars
from frostfan.mesh import build_mesh
from frostfan.reading.shapes import read_shapes
from frostfan.studies.design import Design
from setups import CONVERGED, SMALL, advance, simulation_of, small_case, values, write_case

# Few kinds of night, as each compiles its own kernels.
NIGHTS = [
    {},
    {"air.wind": "{{speed: {speed}, from: {bearing}}}"},
    {"site.terrain": "{{slope: {slope}, falls_to: {bearing}}}"},
]


@settings(max_examples=20, phases=[Phase.generate])  # shrinking whole runs takes minutes
@given(
    night=st.sampled_from(NIGHTS),
    numbers=st.fixed_dictionaries(
        {"speed": st.floats(0.1, 5), "bearing": st.floats(0, 360), "slope": st.floats(0, 0.7)}
    ),
    keys=st.fixed_dictionaries(
        {
            "mesh.spacing": st.floats(2, 7),
            "mesh.layers": st.integers(2, 16),
            "air.temperature.scale": st.floats(-1, 4),
            "fans.0.thrust": st.floats(100, 30000),
            "fans.0.tilt": st.floats(-89, 89),
            "fans.0.hub_height": st.floats(2, 26),
            "fans.0.ramp": st.floats(0, 2),
            "fans.0.position": st.lists(st.floats(-30, 30), min_size=2, max_size=2),
        }
    ),
)
def test_any_small_case_runs_bounded_and_conserved_or_is_refused_by_name(night, numbers, keys):
    changes = {key: text.format(**numbers) for key, text in night.items()} | keys
    try:
        simulation = simulation_of(small_case(*(f"{key}={value}" for key, value in changes.items())))
    except InputError as error:
        assert any(key.split(".")[0] in str(error) for key in changes)
        reject()  # or a solver that refused every case would pass
    low, high = np.sort(simulation.case.air.temperature.potential([0, 30]))
    temperature, margin = values(advance(simulation, 3), "temperature"), 0.01 * (high - low) + 1e-5
    assert all(np.isfinite(values(simulation, name)).all() for name in "uvw")
    assert low - margin <= temperature.min() <= temperature.max() <= high + margin
    assert simulation.solver.pressure.divergence.measure()["divergence"] * simulation.control.last.duration <= 3e-4
    assert simulation.conservation["temperature"].error() < 1e-5


@settings(max_examples=3)
@given(bearing=st.floats(0, 360), wind=st.integers(1, 89), x=st.floats(-9, 9), y=st.floats(-9, 9))
def test_a_windy_sloping_case_turned_or_mirrored_gives_that_result(bearing, wind, x, y):
    def temperature(turn, position, rotation):
        fan = {"bearing": turn(bearing), "position": position, "rotation": rotation, "ramp": 0.5}
        changes = f"air.wind={{speed: 1, from: {turn(wind)}}}", f"site.terrain={{slope: 0.1, falls_to: {turn(30)}}}"
        case = small_case(*changes, "mesh.spacing=4", "time.step=0.25", fans=[fan], numerics=CONVERGED)
        return values(advance(simulation_of(case), 1), "temperature")

    plain = temperature(lambda angle: angle, [x, y], "clockwise")
    np.testing.assert_allclose(
        temperature(lambda angle: angle + 90, [y, -x], "clockwise"), np.rot90(plain, 1, (1, 2)), atol=1e-5
    )
    np.testing.assert_allclose(temperature(lambda angle: -angle, [-x, y], "anticlockwise"), plain[..., ::-1], atol=1e-5)


GEOJSON = json.dumps(
    {
        "type": "Feature",
        "properties": {"name": "a"},
        "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [0.001, 0], [0, 0.001]]]},
    }
)
READERS = {
    "case": (bundled_cases()["orchard"].read_text(encoding="utf-8"), load_case),
    "study": (
        "case: box\noptimise: {ranges: {fans.0.tilt: [1, 9]}}\nlimits: {power: {max: 1}}\nnights: [{name: a}]",
        lambda path: Design.load(path, []),
    ),
    "profile": (
        "height (m);temp (°F)\n1,5;30\n10;35\n",
        lambda path: small_case(f"air.temperature={{profile: table, file: {path}}}"),
    ),
    "outline": (GEOJSON, lambda path: read_shapes(Path(path), "Polygon")),
    "kml": (
        "<kml><Placemark><name>a</name><Point><coordinates>1.5,52.5,0</coordinates></Point></Placemark></kml>",
        lambda path: read_shapes(Path(path), "Point"),
    ),
    "machine": (
        catalogue()["two-blade"].read_text(encoding="utf-8"),
        lambda path: small_case(f"fans.0.machine={path}"),
    ),
    "polar": (
        "Re = 0.5 e 6\nalpha cl cd\n-4.0 -0.44 0.009\n0.0 0.0 0.006\n4.0 0.44 0.009\n10.0 1.05 0.019\n",
        lambda path: read_polars(Path(path)),
    ),
    "terrain": (
        "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 50\n1 2\n3 4\n",
        lambda path: build_mesh(small_case(f"site.terrain={path}")),
    ),
}


@pytest.mark.parametrize("reader", READERS)
@settings(max_examples=60)
@given(
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 6), st.text('019,;:.-[]{}&*!" \n\tae#', max_size=4)),
        min_size=1,
        max_size=3,
    )
)
def test_a_damaged_file_loads_or_is_refused_with_a_message(reader, edits):
    text, read = READERS[reader]
    for share, length, insert in edits:
        text = text[: (place := int(share * len(text)))] + insert + text[place + length :]
    with suppress(InputError):
        assert read(str(Path(write_case(text, "file.txt")).resolve()))


@pytest.mark.parametrize("reader", READERS)
def test_each_of_those_files_loads_while_it_is_whole(reader):
    text, read = READERS[reader]
    assert read(str(Path(write_case(text, "file.txt")).resolve()))


def test_a_bomb_of_aliases_is_refused():
    levels = "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))
    with pytest.raises(InputError, match="passes the limit"):
        load_case(write_case(f"a0: &a0 1\n{levels}{SMALL}"))
