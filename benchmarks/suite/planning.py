"""The time of an estimate, of a plan for 20 ha and 20 years, and of the answer to a drag on its page."""

import shutil
import subprocess
import sys
import time

import numpy as np
from playwright.sync_api import sync_playwright

from .made_up_farm import field_text, hourly_weather
from .running import Bench

_CORNERS = [(-280, -220), (280, -200), (280, 60), (60, 60), (40, 220), (-260, 220)]
_ON_THE_SCREEN = """([x, y]) => {
  const box = document.getElementById("map").getBoundingClientRect();
  const {x_range, y_range} = Bokeh.documents[0].get_model_by_name("plot");
  const share = (value, range) => (value - range.start) / (range.end - range.start);
  return [box.left + box.width * share(x, x_range), box.bottom - box.height * share(y, y_range)];
}"""
# From each move of the pointer to the frame after the one that shows its figures.
_LISTEN = """window.delays = [];
addEventListener("pointermove", event => {
  const before = live.figures;
  const look = () => live.figures === before
    ? performance.now() - event.timeStamp < 1000 && requestAnimationFrame(look)
    : requestAnimationFrame(() => delays.push(performance.now() - event.timeStamp));
  if (event.buttons) look();
}, true)"""


def on_the_screen(page, *places):
    page.locator("#map").scroll_into_view_if_needed()
    return [page.evaluate(_ON_THE_SCREEN, [float(each) for each in place]) for place in places]


def drag(page, start, end, steps=5):
    """With the mouse, between places in metres. With no distance, it is a tap."""
    first, last = on_the_screen(page, start, end)
    page.mouse.move(*first)
    page.mouse.down()
    for place in np.linspace(first, last, steps + 1)[1:]:
        page.mouse.move(*place)
        page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    page.mouse.up()
    page.wait_for_timeout(400)  # a tap is known as one only once no second has followed


def _seconds(bench, *arguments):
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "frostfan", *arguments], cwd=bench.scratch, check=True, capture_output=True)
    return round(time.perf_counter() - started, 2)


def times(bench: Bench) -> dict:
    """Of cherries, which have many harmful nights and no buds to spare."""
    hourly_weather(20).to_csv(bench.scratch / "weather.csv")
    (bench.scratch / "field.geojson").write_text(field_text(_CORNERS))
    (bench.scratch / "plan.yaml").write_text("weather: weather.csv\nfield: field.geojson\ncrop: cherry\n")
    found = {
        "estimate_seconds": _seconds(bench, "estimate", "demo"),
        "plan_seconds": _seconds(bench, "plan", "plan.yaml"),
    }
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto((bench.scratch / "runs/plan/plan.html").as_uri())
        page.wait_for_function("live.figures")
        page.select_option("#layout", str(page.evaluate("plan.layouts.length - 1")))
        page.evaluate(_LISTEN)
        drag(page, page.evaluate("live.fans[0]"), (0, 0), steps=30)
        delays = page.evaluate("delays")
        found |= {"fans": page.evaluate("live.fans.length"), "nights": page.evaluate("plan.nights.season.length")}
    return found | {"drag_milliseconds": {"median": round(np.median(delays)), "most": round(max(delays))}}
