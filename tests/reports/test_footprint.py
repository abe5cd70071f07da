"""Maps and words from a footprint that no run made."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from frostfan.case.site import Origin
from frostfan.reports.footprint import Footprint, Layout, centres, footprint_of_run
from frostfan.reports.maps import footprint_chapter, warming_map
from frostfan.reports.pages import rendered, write_page
from frostfan.reports.units import METRIC, US
from frostfan.reports.words import footprint_in_words
from setups import run_without_page, tiny_case

PEAK, WIDTH = 2.0, 60.0


def made_up():
    """A Gaussian hill of warming, on cells that grow away from it."""
    edges = 60 * np.sinh(np.linspace(-2.3, 2.3, 301))
    x, y = np.meshgrid(centres(edges), centres(edges[20:]))
    layout = Layout(
        fans={r"$\bad{$": (0.0, 0.0), "_b": (30.0, -20.0)},
        block_outlines=[[(-90, -90), (120, -90), (120, 90)]],
        origin=Origin(longitude=-56.25, latitude=-34.5),
    )
    return Footprint(edges, edges[20:], PEAK * np.exp(-(x**2 + y**2) / WIDTH**2), 1.5, layout)


@pytest.mark.parametrize("threshold", [0.5, 1.0])
def test_its_figures_are_those_of_the_formula(threshold):
    figures = made_up().figures()
    spread = np.log(PEAK / threshold)
    assert figures["area"][str(threshold)] == pytest.approx(np.pi * WIDTH**2 * spread, rel=3e-3)
    assert figures["mean_within"][str(threshold)] == pytest.approx((PEAK - threshold) / spread, rel=3e-3)


def test_solids_hold_no_warm_air():
    whole = made_up()
    western_half = np.broadcast_to(whole.x < 0, whole.warming.shape)
    halved = replace(whole, solid=western_half).figures()
    assert halved["area"]["0.5"] == pytest.approx(whole.figures()["area"]["0.5"] / 2)


def test_it_makes_a_page_in_either_units():
    page = write_page(Path("page.html"), "An estimate", [footprint_chapter(made_up())]).read_text()
    assert "1.57 hectares are warmer by more than 0.5 K at 1.5 m" in page
    assert page.count("data:image/png") == 1
    words = footprint_in_words(replace(made_up(), span=(600, 1200)), US)
    assert words.startswith("In the mean from 10 min to 20 min, 3.87 acres are warmer by more than 0.9 °F at 4.92 ft")


def test_its_map_shows_the_field_the_fans_and_the_origin():
    figure = warming_map(made_up(), "map", "Warming", METRIC)
    axes = figure.axes[0]
    assert axes.get_xlabel() == "east of 34.50000° S, 56.25000° W (m)"
    assert axes.get_xlim()[0] < -90 < 120 < axes.get_xlim()[1] < 200
    assert axes.collections[0].get_clim() == pytest.approx((-PEAK, PEAK), rel=1e-3)
    assert [[0, 0], [30, -20]] in [line.get_xydata().tolist() for line in axes.lines]
    assert rendered(figure, "png", 30).startswith(b"\x89PNG")  # as mathematics, the first name would not parse


def test_a_map_on_its_side_is_refused():
    footprint = made_up()
    with pytest.raises(ValueError, match="along y and x"):
        replace(footprint, warming=footprint.warming.T)


def test_a_runs_footprint_gives_its_summarys_figures():
    case = tiny_case("time.end=6")
    results = run_without_page(case, "run")
    with results.fields as fields:
        figures = footprint_of_run(fields.isel(time=-1), case).figures()
    stored = results.summary["warming"]["time_mean"]
    assert stored["area"]["0.5"] > 0
    for key, value in figures.items():
        assert value == pytest.approx(stored[key], rel=1e-5)


@pytest.mark.parametrize(
    ("quantity", "stored", "metric", "us"),
    [
        ("length", 0.3048, 0.3048, 1),
        ("area", 4046.86, 0.404686, 1),
        ("temperature", -5, -5, 23),
        ("warming", 5, 5, 9),
        ("speed", 0.44704, 0.44704, 1),
        ("flow", 0.3048**3, 0.3048**3, 60),
        ("force", 4448.22, 4.44822, 1000),
        ("torque", 1355.82, 1.35582, 1000),
        ("power", 745.7, 0.7457, 1),
        ("fuel", 3.78541, 3.78541, 1),
        ("force_per_power", 4.44822 / 745.7, 4.44822 / 0.7457, 1),
        ("force_per_length", 14593.9, 14.5939, 1000),
        ("torque_per_length", 4448.22, 4.44822, 1000),
    ],
)
def test_units_agree_with_their_definitions(quantity, stored, metric, us):
    assert getattr(METRIC, quantity)(stored) == pytest.approx(metric, rel=1e-5)
    assert getattr(US, quantity)(stored) == pytest.approx(us, rel=1e-5)
