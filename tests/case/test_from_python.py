"""Cases as dicts, and what a prompt shows."""

import copy
import datetime
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pint
import pytest
import yaml

import frostfan
from frostfan import InputError, load_case
from frostfan.case.bundled import bundled_cases
from frostfan.case.loading import dump_case
from setups import TINY, run_without_page, tiny_case, write_case


def tiny(**sections):
    return yaml.safe_load(TINY) | sections


def test_a_dict_runs_as_its_file_does_and_is_left_as_it_was():
    given = tiny(fans=[{"position": {"longitude": 4, "latitude": 51}, "ramp": 1, "tilt": 45}], format_version=2)
    before = copy.deepcopy(given)
    from_dict = run_without_page(given)
    from_file = run_without_page(write_case(yaml.safe_dump(given)))
    assert from_dict.path == Path("runs/case")
    assert from_dict.summary["identity"] == from_file.summary["identity"]
    assert from_dict.summary["flow"] == from_file.summary["flow"]
    assert load_case(given, ["fans.0.tilt=3"]).fans[0].tilt == 3
    assert given == before


def test_a_stored_case_loads_from_its_dict():
    stored = dump_case(load_case("box"))
    assert dump_case(load_case(yaml.safe_load(stored))) == stored


def test_a_dict_takes_numpys_numbers_arrays_paths_and_dates():
    write_case("diameter: 5\nthrust: 4 kN\n", "mine.yaml")
    fan = {"machine": Path("mine.yaml"), "tilt": np.float32(7.1), "position": np.array([1, 2]), "swirl": np.False_}
    profile = {"profile": np.str_("table"), "heights": range(1, 4), "temperatures": pd.Series([-2.0, -1.0, 0.5])}
    start = datetime.datetime(2024, 4, 23, 2, tzinfo=datetime.UTC)
    time = {"end": np.array(2.5), "start": start}
    case = load_case(tiny(fans=(fan,), air={"temperature": profile}, mesh={"layers": np.int64(6)}, time=time))
    (loaded,) = case.fans
    assert (loaded.thrust, loaded.tilt, loaded.position, loaded.swirl) == (4000, 7.1, (1, 2), False)
    assert (case.air.temperature.heights, case.air.temperature.temperatures) == ((1, 2, 3), (-2, -1, 0.5))
    assert (case.mesh.layers, case.time.end, case.time.start) == (6, 2.5, start.isoformat())


def holding_itself():
    loop = {}
    loop["end"] = loop
    return loop


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"fans": [{"tillt": 2}]}, r"fans.0.tillt is not a known key. Did you mean tilt\?"),
        ({"fans": [{"hub_height": 2}]}, "fans.0.hub_height is 2 m, so the 6.15 m rotor would touch the ground"),
        ({"fans": [{"tilt": True}]}, "fans.0.tilt is 'true', which is not an angle"),
        ({"fans": [{"tilt": 1, "Tilt": 2}]}, "fans.0.tilt is repeated"),
        ({"fans": [{"position": {1, 2}}]}, "fans.0.position is of type set"),
        ({"air": {"temperature": {"profile": "log", "surface": 28}}}, "air.temperature.surface has 28.* 28 °F"),
        ({"air": None}, "air is missing"),
        ({"time": {"end": np.nan}}, "time.end is 'nan'"),
        ({"time": {"end": np.timedelta64(20, "m")}}, "time.end is of type timedelta64"),
        ({"time": {"end": pint.Quantity(20, "min")}}, "time.end has a unit of its own"),
        ({"time": holding_itself()}, "time passes the limit of 20 levels"),
        ({"mesh": {"lines": {"x": range(10**12)}}}, "mesh passes the limit of .* 200,000 values"),
    ],
)
def test_a_fault_in_a_dict_is_refused_by_its_key(sections, message):
    with pytest.raises(InputError, match=f"^<dict>: {message}"):
        load_case(tiny(**sections))


def test_what_is_no_case_and_no_list_of_overrides_is_refused():
    with pytest.raises(InputError, match="Give a file, a bundled case's name, or a dict"):
        load_case([tiny()])
    with pytest.raises(InputError, match="overrides must be a list"):
        load_case("box", {"fans.0.tilt": 3})


def test_a_stored_case_that_states_a_truth_value_can_be_edited():
    stored = dump_case(tiny_case("output.volumes=true"))
    assert load_case(write_case(stored.replace("courant: 5.5", "courant: 4"))).numerics.courant == 4


def test_dir_lists_the_public_names_and_loads_none_of_them():
    script = "import sys, frostfan; print(*dir(frostfan), 'numpy' in sys.modules)"
    *names, has_loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {"load_case", "run", "open_results", "InputError", "plugins"} <= set(names)
    assert has_loaded == "False"
    assert names == dir(frostfan)
    assert all(hasattr(frostfan, name) for name in names)


def test_a_case_shows_itself_in_a_few_lines():
    case = tiny_case("air.wind={speed: 2, from: 240}", "air.temperature={profile: linear, surface: -2, gradient: 0.21}")
    assert repr(case) == str(case)
    assert repr(case).splitlines() == [
        "Case 'tiny'",
        "  domain      32 × 32 m, 16 m high",
        "  mesh        4 m cells, 6 layers from 1 m",
        "  air         -1.7 °C at 1.5 m, 0.0 °C at 10 m; wind 2 m/s from 240° at 10 m",
        "  ground      monin-obukhov, heat fixed",
        "  turbulence  stable",
        "  fans.0      fan at (0, 0): 6.15 m rotor, 8.18 kN, hub at 10.5 m, tilt 45°, sweep of 300 s",
        "  time        2 s, with output every 1 s",
    ]


@pytest.mark.parametrize("name", bundled_cases())
def test_no_bundled_case_shows_a_value_that_was_never_filled_in(name):
    shown = repr(load_case(name))
    assert shown.startswith(f"Case '{name}'")
    assert not {"nan", "None"} & set(shown.replace(",", " ").split())
