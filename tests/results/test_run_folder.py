import json
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import h5py
import numpy as np
import pytest

import frostfan
from frostfan import InputError, SolutionError
from frostfan.results import netcdf
from frostfan.results.folder import RunFolder
from frostfan.running import recorder
from setups import assert_same_fields, run_without_page, small_case, stored_fields

PROBES = [
    {"name": "=1+1", "position": [9, 1, 4]},
    {"name": "corner", "position": [32, -32], "heights": [0, 30]},
]
FAN = {"name": "<script>$x^$", "bearing": 90, "ramp": 2}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    case = small_case("mesh.core=12", "time.end=6", fans=[FAN], output={"every": 2, "probes": PROBES, "volumes": True})
    return frostfan.run(case, tmp_path_factory.mktemp("run"), backend="cpu")


def test_the_summary_has_the_keys_of_the_interface(results):
    summary = json.loads((results.path / "summary.json").read_text())
    assert summary == results.summary
    assert (summary["format_version"], summary["status"], summary["time"], summary["ranks"]) == (2, "finished", 6, 1)
    assert {"version", "steps", "cells", "backend"} <= summary.keys()
    assert {"setup", "stepping"} <= summary["timing"].keys()
    assert {"kinetic_energy", "max_speed", "max_divergence", "heat_error"} <= summary["flow"].keys()
    assert {"0.5", "1.0"} <= summary["warming"]["area"].keys()
    assert {"name", "flow_rate", "thrust", "torque", "power"} <= summary["fans"][0].keys()


def test_the_series_and_the_map_agree_with_the_summary(results):
    assert (results.path / "series.csv").read_text().startswith("time,")
    assert results.series["time"].values.tolist() == [0, 2, 4, 6]
    assert results.series["fans.0.flow_rate"][-1] == results.summary["fans"][0]["flow_rate"]
    with results.fields as fields:
        assert fields["warming"].dims == ("time", "y", "x")
        assert all(np.isfinite(variable).all() for variable in fields.values())
        assert not fields["warming"][0].any()
        areas = np.diff(fields["y_bounds"]) * np.diff(fields["x_bounds"]).T
        last = fields["warming"][-1].values
    assert np.average(last, weights=areas) == pytest.approx(results.summary["warming"]["mean"])
    assert areas[last > 0.5].sum() == pytest.approx(results.summary["warming"]["area"]["0.5"])
    assert results.summary["warming"]["area"]["0.5"] > 0


@pytest.mark.parametrize("slab_cells", [1, 5 * 32 * 32, 10**6])
def test_a_volume_is_stored_whole_in_slabs_of_any_size(monkeypatch, slab_cells):
    monkeypatch.setattr(netcdf, "SLAB_CELLS", slab_cells)
    results = run_without_page(small_case("time.end=1", "output.volumes=true"), "run")
    on_faces = stored_fields("run")["u"]
    with results.fields as fields:
        np.testing.assert_allclose(fields["volume_u"][-1, ..., :-1], (on_faces[..., :31] + on_faces[..., 1:32]) / 2)


def test_maps_sections_and_probes_are_the_volume_interpolated(results):
    with results.fields as fields:
        last, first = fields.isel(time=-1).load(), fields.isel(time=0).load()
    change = last["volume_temperature"] - first["volume_temperature"]
    np.testing.assert_allclose(last["warming"], change.interp(z=1.5), atol=1e-5)
    np.testing.assert_allclose(last["section_warming"].sel(distance=10), change.interp(x=10, y=0), atol=1e-5)
    probe = results.probes.isel(point=0)
    assert probe["time"].values.tolist() == list(range(7))
    assert float(probe["temperature"][-1]) == pytest.approx(
        float(last["volume_temperature"].interp(x=9, y=1, z=4)), abs=1e-5
    )
    assert float(probe["temperature"][0]) == pytest.approx(np.log(4 / 0.2) - 0.0098 * 4, abs=0.01)
    assert np.isfinite(results.probes["speed"]).all()


def test_the_mean_is_the_time_average_of_the_maps():
    case = small_case("time.step=0.25", output={"every": 0.25, "mean_from": 2})
    with run_without_page(case, "run").fields as fields:
        np.testing.assert_allclose(
            fields["mean_warming"][-1], fields["warming"].sel(time=slice(2.1, 4)).mean("time"), atol=1e-6
        )


def test_names_stay_text(results):
    page = (results.path / "report.html").read_text()
    assert "&lt;script&gt;" in page
    assert page.count("<script") == 1  # the slider's own
    assert page.count("data:image/png") == 6
    assert ",'=1+1," in (results.path / "probes.csv").read_text()
    assert results.probes["name"].values.tolist() == ["=1+1", "corner", "corner"]


def test_the_xdmf_file_points_at_data_sets_of_the_right_shape(results):
    items = ElementTree.parse(results.path / "fields.xdmf").findall(".//DataItem[@Format='HDF']")
    assert len(items) == 4 * (3 + 6 + 3)  # lines, scalars, and the vector's parts
    with h5py.File(results.path / "fields.nc") as file:
        for item in items:
            assert file[item.text.split(":")[1]].shape == tuple(map(int, item.get("Dimensions").split()))


def test_the_stored_case_runs_again_to_the_same_fields(results):
    run_without_page(results.path / "case.yaml", "again", backend="cpu")
    assert_same_fields(results.path, "again")


def test_outputs_that_the_step_does_not_divide_in_binary_come_once_with_no_sliver():
    results = run_without_page(small_case("time.step=0.1", "output.every=0.3", "time.end=1.2"), "run")
    assert results.series["time"].values.tolist() == [0, 0.3, 0.6, 0.9, 1.2]
    assert results.summary["steps"] == 12
    late = run_without_page(small_case("time.step=0.1", "output.every=0.3", "time.end=1.2001"), "late")
    assert late.series["time"].values.tolist() == [0, 0.3, 0.6, 0.9, 1.2001]
    assert np.abs(stored_fields("late")["pressure"]).max() == pytest.approx(
        np.abs(stored_fields("run")["pressure"]).max(), rel=0.05
    )


def test_an_earlier_run_is_never_overwritten_unasked():
    first, second = (run_without_page(small_case("time.end=0.5")) for _ in range(2))
    assert (first.path, second.path) == (Path("runs/small"), Path("runs/small-2"))
    before = {path: path.read_bytes() for path in first.path.iterdir()}
    with pytest.raises(InputError, match="holds an earlier run"):
        run_without_page(small_case("time.end=1"), first.path)
    assert before == {path: path.read_bytes() for path in first.path.iterdir()}
    again = run_without_page(small_case("time.end=1"), first.path, overwrite=True)
    assert again.series["time"].values.tolist() == [0, 1]


@pytest.mark.parametrize("how", [{}, {"overwrite": True}, {"resume": True}])
def test_a_users_own_file_is_never_replaced(how):
    Path("case.yaml").write_text("mine")
    with pytest.raises(InputError, match=r"holds case\.yaml, which is not from a run"):
        run_without_page(small_case(), ".", **how)
    assert Path("case.yaml").read_text() == "mine"


def test_two_runs_cannot_share_a_folder():
    with RunFolder(Path("run")).locked(), pytest.raises(InputError, match="another run is writing here"):
        run_without_page(small_case(), "run")


def test_a_notebook_holding_the_fields_open_costs_nothing():
    run_without_page(small_case("time.end=2"), "run")
    with h5py.File("run/fields.nc", locking=False) as held:
        run_without_page(small_case("time.end=4"), "run", resume=True)
        assert held["time"][:].tolist() == [0, 2]
    with frostfan.open_results("run").fields as fields:
        assert fields["time"].values.tolist() == [0, 2, 4]


def test_a_full_disk_ends_the_run_with_a_message_and_it_resumes(monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    run_without_page(small_case("time.end=2"), "run")
    with monkeypatch.context() as patch:
        patch.setattr(recorder, "append_rows", full)
        with pytest.raises(InputError, match="No space left on device"):
            run_without_page(small_case("time.end=8"), "run", resume=True)
    again = run_without_page(small_case("time.end=8"), "run", resume=True)
    assert again.series["time"].values.tolist() == [0, 2, 4, 6, 8]


def test_a_failed_run_says_so_and_reports_no_nan():
    with pytest.raises(SolutionError, match="did not converge"):
        run_without_page(small_case("numerics.divergence_tolerance=1e-30"), "run")
    results = frostfan.open_results("run")
    assert results.summary["status"] == "failed"
    assert "near x =" in results.summary["message"]
    assert all(np.isfinite(column).all() for column in results.series.values())


def test_a_newer_format_is_refused_by_name():
    Path("summary.json").write_text('{"format_version": 99}')
    with pytest.raises(InputError, match=r"summary\.json: has format version 99"):
        frostfan.open_results(".")
