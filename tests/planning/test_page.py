"""In a real browser, with its figures held to Python's."""

from pathlib import Path

import numpy as np
import pytest

from frostfan import load_case
from frostfan.planning.farm import Farm
from frostfan.planning.flow_runs import FlowRuns
from frostfan.planning.outlook import Outlook
from frostfan.planning.words import amount, answer, share
from frostfan.reading.shapes import read_shapes
from planning.farms import places_of, planned
from suite.made_up_farm import hourly_weather
from suite.planning import drag, on_the_screen

SCRIPT = "</script><script>alert(1)</script> $$x$$"


@pytest.fixture
def plan():
    houses = [{"name": SCRIPT, "position": [250, 0], "limit": 75}]
    keep_out = [{"position": [0, 60], "margin": 25}]
    keys = {"name": SCRIPT, "crop": "cherry", "houses": houses, "keep_out": keep_out, "fans": {"most": 3}}
    plan = planned(hourly_weather(5), weather_keys={"colder_by": 3}, **keys)
    # Each fan must save some, and leave some, or the page would only be held to zeros.
    losses = [plan["unprotected_loss"], *(each["loss"] for each in plan["layouts"]), 0]
    assert np.diff(losses).max() < -0.005, losses
    return plan


@pytest.fixture
def page(plan, visit):
    page = visit("out/plan.html")
    page.wait_for_function("live.figures")
    return page


def assert_shows(page, layout):
    live = page.evaluate("live.figures")
    assert live["loss"] == pytest.approx(layout["loss"], abs=1e-6)
    assert (live["saving"], live["cost"]) == pytest.approx((layout["yearly_saving"], layout["yearly_cost"]), abs=0.5)
    assert (live["payback"] or np.inf) == pytest.approx(layout["payback_years"] or np.inf, rel=1e-4)
    assert live["levels"] == pytest.approx([each["level"] for each in layout["noise"]])
    assert page.inner_text("#loss") == share(layout["loss"])
    assert page.inner_text("#saving") == f"{amount(layout['yearly_saving'])} EUR"


def test_fans_are_dragged_added_and_removed_and_the_figures_are_pythons(plan, page):
    assert (page.inner_text("h1"), page.inner_text("#answer")) == (SCRIPT, answer(plan))
    assert page.locator("td", has_text=SCRIPT).count() == 1
    for layout in plan["layouts"]:
        page.select_option("#layout", str(layout["fans"]))
        assert_shows(page, layout)
        assert page.inner_text("#broken") == ""

    outlook = Outlook.of(Farm.load(Path("plan.yaml")), FlowRuns(Path("out"), "cpu", 1))
    start = places_of(plan["layouts"][-1])
    drag(page, start[0], (0, 60))
    np.testing.assert_allclose(page.evaluate("live.fans"), [(0, 60), *start[1:]], atol=3)
    assert_shows(page, outlook.figures(np.array(page.evaluate("live.fans"))))
    assert "keep-out" in page.inner_text("#broken")
    page.click("#add")
    assert_shows(page, outlook.figures(np.array(page.evaluate("live.fans"))))
    assert page.inner_text("#count") == "4"

    page.click("#reset")
    drag(page, start[1], start[1])
    page.click("#remove")
    np.testing.assert_allclose(page.evaluate("live.fans"), start[[0, 2]])

    page.pdf()
    assert page.evaluate("document.querySelector('#printed canvas').width") > 300

    assert "6 hectares" in page.inner_text("body")
    page.select_option("#units", "us")
    assert "14.8 acres" in page.inner_text("body")
    assert "°C)" not in page.inner_text(".nights:visible")


def swipe(page, start, end):
    browser = page.context.new_cdp_session(page)
    browser.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    for number, (x, y) in enumerate(np.linspace(*on_the_screen(page, start, end), 12).tolist()):
        kind = "touchMove" if number else "touchStart"
        browser.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    browser.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_timeout(400)


def test_a_finger_drags_a_fan_and_not_the_page(plan, page):
    page.select_option("#layout", "1")
    (start,) = places_of(plan["layouts"][0])
    end = start - (20, 70)
    swipe(page, start, end)
    np.testing.assert_allclose(page.evaluate("live.fans"), [end], atol=3)
    assert page.evaluate("live.figures.loss") > plan["layouts"][0]["loss"]


def test_a_saved_layout_opens_as_geojson_as_kml_and_as_a_case(plan, page):
    page.select_option("#layout", "2")
    layout = plan["layouts"][1]
    for kind in ("geojson", "kml", "yaml"):
        with page.expect_download() as download:
            page.click(f"[data-save={kind}]")
        download.value.save_as(f"saved.{kind}")
    degrees = [(place["longitude"], place["latitude"]) for place in layout["positions"]]
    for kind in ("geojson", "kml"):
        shapes = read_shapes(Path(f"saved.{kind}"), "Point")
        np.testing.assert_allclose([shape.rings[0][0] for shape in shapes], degrees, rtol=0, atol=3e-7)
    case = load_case("saved.yaml")
    np.testing.assert_allclose([fan.position for fan in case.fans], places_of(layout), atol=0.051)
    assert (case.plants.crop, case.site.origin.model_dump()) == ("cherry", plan["origin"])
