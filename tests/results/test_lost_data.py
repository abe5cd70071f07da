"""Nothing of a user's goes until its replacement is whole, and damage is named."""

import errno
import os
import pickle
import resource
import shutil
import subprocess
from pathlib import Path

import pytest
import rasterio
import xarray as xr

from frostfan import InputError, SolutionError, hdf5, open_results
from setups import ask, assert_same_fields, command, contents, run_without_page, settings, tiny_case, write_case


def run_to(end, *overrides, folder="run", **how):
    return run_without_page(tiny_case(f"time.end={end}", *overrides), folder, **how)


def map_times(folder="run"):
    with open_results(folder).fields as fields:
        return fields["time"].values.tolist()


def zero_a_stretch(path, share):
    data = bytearray(Path(path).read_bytes())
    start = int(share * len(data))
    data[start : start + 512] = bytes(512)
    assert data != Path(path).read_bytes()
    Path(path).write_bytes(data)


def test_maps_that_xarray_holds_open_survive_two_resumes():
    run_to(1)
    for end in (2, 3):
        with xr.open_dataset("run/fields.nc") as held:
            run_to(end, resume=True)
            assert len(held["warming"].values) == end
    assert map_times() == [0, 1, 2, 3]


def test_a_file_that_cannot_be_read_just_now_is_not_taken_for_damaged(monkeypatch):
    def fails_for_the_maps(file):
        if Path(file.name).name == "fields.nc":
            raise OSError(errno.EIO, "Input/output error")
        return seal_of(file)

    run_to(1)
    before, seal_of = contents("run"), hdf5.seal_of
    monkeypatch.setattr(hdf5, "seal_of", fails_for_the_maps)
    with pytest.raises(InputError, match=r"fields\.nc: cannot be read \(Input/output error\)"):
        run_to(2, resume=True)
    assert contents("run") == before


@pytest.mark.parametrize("name", ["checkpoint.h5", "fields.nc"])
@pytest.mark.parametrize("harm", [lambda path: zero_a_stretch(path, 0), lambda path: os.truncate(path, 3000)])
def test_damage_is_refused_by_name_and_left_as_it_is(name, harm):
    run_to(1)
    harm(f"run/{name}")
    before = contents("run")
    with pytest.raises(InputError, match=rf"{name}: is damaged"):
        run_to(2, resume=True)
    assert contents("run") == before


def test_any_one_changed_byte_of_a_checkpoint_is_found():
    run_to(1)
    whole = Path("run/checkpoint.h5").read_bytes()
    for place in (*range(0, len(whole), len(whole) // 12), len(whole) - 70, len(whole) - 1):
        Path("run/checkpoint.h5").write_bytes(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])
        with pytest.raises(InputError, match=r"checkpoint\.h5: is damaged"):
            run_to(2, resume=True)


def test_a_run_goes_on_without_maps_that_its_user_has_moved_away():
    run_to(1)
    Path("run/fields.nc").unlink()
    run_to(2, resume=True)
    assert map_times() == [1, 2]


@pytest.mark.parametrize("name", ["fields.nc", "series.csv", "probes.csv"])
@pytest.mark.parametrize("share", [0, 0.7])
def test_a_report_names_a_cut_file(name, share):
    run_to(2)
    os.truncate(f"run/{name}", int(share * Path("run", name).stat().st_size))
    with pytest.raises(InputError, match=rf"{name}: is (damaged or )?cut short"):
        ask("report", "run")


@pytest.mark.parametrize("name", ["series.csv", "probes.csv"])
def test_a_resume_puts_back_the_rows_of_a_cut_table(name):
    run_to(2)
    os.truncate(f"run/{name}", Path("run", name).stat().st_size * 2 // 3)
    run_to(3, resume=True)
    assert Path("run", name).read_text() == (run_to(3, folder="unbroken").path / name).read_text()


def test_a_checkpoint_that_finds_no_room_ends_the_run_in_words_and_it_resumes():
    """A limit on the size of files fails a write just as a full disk does, and needs no mount."""
    finer = ["mesh.spacing=2", "mesh.layers=12"]
    run_to(1, *finer)
    room = Path("run/checkpoint.h5").stat().st_size // 2
    done = subprocess.run(
        command("run", "tiny.yaml", "-o", "run", "--resume", "--backend", "cpu", *settings(*finer)),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2, done.stderr
    assert "File too large" in done.stderr.splitlines()[-1]
    assert open_results("run").summary["status"] == "failed"
    run_to(2, *finer, resume=True)
    assert_same_fields("run", run_to(2, *finer, folder="unbroken").path)


def test_overwriting_takes_away_our_exports_and_leaves_the_users_files():
    run_to(1)
    exports = [Path(ask("export", "run", "--format", kind)["file"]) for kind in ("geotiff", "geojson", "kml", "csv")]
    Path("run/comparison.csv").write_text("mine")
    run_to(2, overwrite=True)
    assert not any(path.exists() for path in exports)
    assert Path("run/comparison.csv").read_text() == "mine"


def test_a_replacement_that_fails_leaves_the_earlier_run_whole():
    run_to(1)
    before = contents("run")
    with pytest.raises(SolutionError):
        run_to(2, "numerics.divergence_tolerance=1e-30", overwrite=True)
    assert before.items() <= contents("run").items()


def test_a_replacement_that_stops_is_resumed_and_then_takes_its_place():
    run_to(1)
    assert run_to(2, "fans.0.tilt=20", overwrite=True, wall_time=1e-3).summary["status"] == "stopped"
    assert map_times() == [0, 1]
    run_to(2, "fans.0.tilt=20", resume=True)
    assert contents("run").keys() == contents(run_to(2, "fans.0.tilt=20", folder="plain").path).keys()
    assert_same_fields("run", "plain")


def test_exports_of_an_earlier_end_are_named_for_it():
    run_to(1)
    ask("export", "run")
    run_to(2, resume=True)
    assert [path.name for path in Path("run").glob("*.tif")] == ["warming-at-1s.tif"]


def test_a_sealed_file_serves_other_readers_and_other_processes():
    with run_to(2).fields as fields:
        ours = fields["warming"].values
        assert (pickle.loads(pickle.dumps(fields))["u"].values == fields["u"].values).all()
    with rasterio.open(f"netcdf:{shutil.copy('run/fields.nc', 'copy.nc')}:warming") as by_the_netcdf_library:
        assert by_the_netcdf_library.read(3).max() == ours[2].max()


def test_neither_an_export_nor_a_replaced_twin_takes_a_file_of_the_users():
    cooling = "boundaries.ground.cooling_rate=1 K/h"
    run_to(1, cooling)
    mine = [Path("run/warming.csv"), Path("run/without-fans/notes.txt")]
    for path in mine:
        path.write_text("mine")
    with pytest.raises(InputError, match=r"warming\.csv: is not an export of ours"):
        ask("export", "run", "--format", "csv")
    run_to(2, cooling, overwrite=True)
    assert [path.read_text() for path in mine] == ["mine", "mine"]


def test_a_study_and_a_run_never_share_a_folder():
    run_to(1)
    study = write_case("case: tiny.yaml\nsweep: {fans.0.tilt: [45]}", "study.yaml")
    with pytest.raises(InputError, match="holds results that are not a study's"):
        ask("study", study, "-o", "run")
    Path("out").mkdir()
    Path("out/study.json").touch()
    with pytest.raises(InputError, match="holds a study"):
        run_to(1, folder="out", overwrite=True)
