"""Figures, animations and the 3-D view as files."""

import shutil
import sys
from pathlib import Path
from xml.etree import ElementTree

import h5py
import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image

from frostfan import InputError, load_case, open_results
from frostfan.reports.pictures import pictures_in
from frostfan.reports.report import run_chapters
from frostfan.reports.units import METRIC
from frostfan.reports.view_3d import Air, read_air, view_3d
from frostfan.results.folder import RunFolder
from setups import TINY, ask, run_without_page, write_case


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pictures")
    case = load_case(write_case(TINY, folder / "tiny.yaml"), ["output.volumes=true", "fans.0.sweep.period=8"])
    return run_without_page(case, folder / "run").path


@pytest.fixture
def run(stored):
    return Path(shutil.copytree(stored, "run"))


def drawn(*arguments):
    return Path(ask("picture", *arguments)["file"])


def test_every_figure_of_the_page_is_listed_by_a_name_of_its_own(run):
    listed = ask("picture", run)["pictures"]
    chapters = run_chapters(open_results(run), METRIC)
    assert list(listed) == ["mean-warming", "warming", "sweep", "section", "profiles", "through-time", "loads", "3d"]
    assert sum(len(chapter.pictures) for chapter in chapters) == len(listed) - 2
    assert listed["sweep"] == ["gif", "mp4"]


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_a_figure_is_written_in_its_format_and_known_as_the_runs_own(run, kind, start):
    path = drawn(run, f"profiles.{kind}")
    assert path.read_bytes().startswith(start)
    assert RunFolder(run).made_on_request() == [path] == [run / f"picture-profiles.{kind}"]


def test_the_sweep_has_a_frame_for_each_output(run):
    with Image.open(gif := drawn(run, "sweep")) as image:
        assert (image.format, image.n_frames) == ("GIF", 3)
    video = drawn(run, "sweep.mp4")
    _, *frames = imageio_ffmpeg.read_frames(str(video))
    assert len(set(frames)) == len(frames) == 3
    assert set(RunFolder(run).made_on_request()) == {gif, video}


def test_the_sweeps_arrow_turns_with_the_fan(run):
    sweep = pictures_in(run_chapters(open_results(run), METRIC))["sweep"]
    arrows = sweep.figure.axes[0].collections[-1]
    headings = [(arrows.U[0], arrows.V[0]) for _ in sweep.frames()]
    np.testing.assert_allclose(headings, [(0, 1), (0.5**0.5, 0.5**0.5), (1, 0)], atol=1e-6)


def test_loads_are_drawn_beside_their_ratings(run):
    results = open_results(run)
    panels = pictures_in(run_chapters(results, METRIC))["loads"].axes
    torque = 118_750 / (540 * np.pi / 30)
    area = np.pi * 3.075**2
    force = 0.5 * RunFolder(run).read_case().air.density * 308**2 / area
    for axes, rated in zip(panels, (8180 / force, torque / (force * 3.075), torque / 1e3), strict=True):
        load, rating = (line.get_ydata() for line in axes.lines)
        assert rating[0] == pytest.approx(rated, rel=1e-9)
        assert (load[0], load[-1]) == pytest.approx((0, rated), rel=1e-3)


def test_a_users_file_is_never_replaced_unasked(run):
    for mine, more in ((run / "picture-section.png", ()), (Path("mine.png"), ("-o", "mine.png"))):
        mine.write_text("mine")
        with pytest.raises(InputError, match=r"exists.*--overwrite"):
            drawn(run, "section", *more)
        assert mine.read_text() == "mine"
    assert drawn(run, "section", "-o", "mine.png", "--overwrite").read_bytes().startswith(b"\x89PNG")


def test_pictures_do_not_go_stale_beside_a_newer_run_and_a_renamed_copy_stays(run):
    copy = Path(shutil.copy(drawn(run, "profiles.svg"), run / "picture-profiles-final.svg"))
    run_without_page(load_case(run / "case.yaml", ["time.end=3"]), run, resume=True)
    assert {path.name for path in run.glob("picture*")} == {"picture-profiles-at-2s.svg", copy.name}
    run_without_page(load_case(run / "case.yaml", ["time.end=1"]), run, overwrite=True)
    assert list(run.glob("picture*")) == [copy]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["secton"], "Did you mean section"),
        (["sweep.png"], "formats are: gif, mp4"),
        (["section.jpg"], "jpg is not a format"),
        (["section.svg", "-o", "a.png"], "such as section.svg"),
        (["section", "-o", "nowhere/a.png"], "no folder nowhere"),
        (["-o", "a.png"], "needs a picture's name"),
    ],
)
def test_a_wrong_request_is_refused_with_its_fix(run, arguments, message):
    with pytest.raises(InputError, match=message):
        drawn(run, *arguments)


def test_without_ffmpeg_an_mp4_is_refused_with_its_fix(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "imageio_ffmpeg", None)
    with pytest.raises(InputError, match="pip install imageio-ffmpeg"):
        drawn(run, "sweep.mp4")


def test_a_3d_view_needs_volumes(run):
    assert drawn(run, "3d").read_bytes().startswith(b"\x89PNG")
    old = Path(__file__).parents[1] / "promises" / "format-1" / "run"
    with pytest.raises(InputError, match=r"--set output\.volumes=true"):
        drawn(old, "3d", "-o", "old.png")


def test_the_3d_view_shows_true_warming_or_else_says_what_it_shows(run):
    results = open_results(run)
    case = RunFolder(run).read_case()
    with results.fields as fields:
        without = fields.load().drop_vars("volume_warming", errors="ignore")
    temperature = without["volume_temperature"]
    change = read_air(without, case)
    assert change.since == 0
    np.testing.assert_array_equal(change.warming, temperature[-1] - temperature[0])
    true = read_air(without.assign(volume_warming=temperature * 0 + 0.75), case)
    assert true.since is None
    assert (true.warming == 0.75).all()
    with results.fields as fields:
        against = "without fans" if "volume_warming" in fields else "at 0 s"
    assert view_3d(results, METRIC).legends[0].get_texts()[1].get_text().endswith(f"warmer than {against}")


def test_a_surface_lies_where_its_level_is_on_stretched_cells_over_a_slope():
    x = 10 * np.sinh(np.linspace(-1.5, 1.5, 41))
    y = np.linspace(-15, 25, 31)
    heights = np.geomspace(1, 40, 45)
    up, north, east = np.meshgrid(heights, y, x, indexing="ij")
    radius = np.sqrt((east - 2) ** 2 + (north - 5) ** 2 + (up - 15) ** 2)
    air = Air(x, y, heights, 0.2 * east[0], speed=-radius, warming=-radius, since=None)
    east, north, up = air.surface(air.speed, -10).reshape(-1, 3).T
    np.testing.assert_allclose(np.sqrt((east - 2) ** 2 + (north - 5) ** 2 + (up - 0.2 * east - 15) ** 2), 10, rtol=0.01)


def test_xdmf_joins_each_times_components_into_a_vector(run):
    grids = ElementTree.parse(run / "fields.xdmf").findall(".//Grid/Grid")
    assert len(grids) == 3
    with h5py.File(run / "fields.nc") as file:
        shape = file["volume_u"].shape[1:]
    for index, grid in enumerate(grids):
        joined = grid.find("Attribute[@Name='volume_velocity'][@AttributeType='Vector']/DataItem")
        assert joined.get("Dimensions").split() == [*map(str, shape), "3"]
        assert [slab[1].text for slab in joined] == [f"fields.nc:/volume_{axis}" for axis in "uvw"]
        assert {slab[0].text.split()[0] for slab in joined} == {str(index)}
