"""In a real browser."""

import pandas as pd

import frostfan
from setups import SMALL, ask, small_case, write_case
from weather.records import record, saved

SCRIPT = "<script>alert(1)</script>"


def test_a_runs_page_is_offline_has_a_working_slider_and_keeps_names_as_text(visit):
    fans = [{"name": SCRIPT, "ramp": 1}, {"name": "=1+1 $\\x$", "position": [15, 15]}]
    frostfan.run(small_case(f"name={SCRIPT}", "plants=apple", fans=fans), "a")
    page = visit("a/report.html")
    assert page.inner_text("h1") == SCRIPT
    assert page.locator("td", has_text=SCRIPT).count() == page.locator("td", has_text="=1+1").count() == 1
    assert page.inner_text("body").count("no lasting figure yet") == 1
    page.locator("#time").fill("1")
    assert page.inner_text("#moment") == page.locator("#frames img:visible").get_attribute("alt") == "2 s"
    page.click("#play")
    page.wait_for_function("document.getElementById('time').value != 1")

    assert "28 °F" in visit(ask("report", "a", "--units", "us")["report"]).inner_text("section")
    frostfan.run(small_case(), "b")
    assert "What differs" in visit(ask("report", "a", "b")["report"]).inner_text("body")


def test_the_pages_of_a_study_and_a_site_do_too(visit):
    ask(
        "study",
        write_case(f'case: {write_case(SMALL)}\nsweep: {{fans.0.name: ["{SCRIPT}", "=1+1"]}}', "s.yaml"),
        "-o",
        "s",
    )
    assert visit("s/report.html").locator("td", has_text=SCRIPT).count() == 1
    assert pd.read_csv("s/results.csv")["fans.0.name"].tolist() == [SCRIPT, "'=1+1"]
    ask("site", saved(record().rename(columns={"wind direction": f"direction {SCRIPT}"})), "--page", "site.html")
    assert SCRIPT in visit("site.html").inner_text("body")
