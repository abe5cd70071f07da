"""How a study shows settings that are not numbers."""

from pathlib import Path

import pytest

from frostfan.studies.responses import response_plots
from frostfan.studies.study_page import study_chapters
from setups import TINY, ask, write_case


def plot_of(key, values, scores=(9.0, 9.5)):
    settings = [
        {"values": {key: value}, "score": score, "allowed": True, "repeat": 0}
        for value, score in zip(values, scores, strict=True)
    ]
    (figure,) = response_plots(settings, "hectares protected")
    return figure.axes[0]


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("fans.0.machine", ["2600.yaml", "2700.yaml"]),
        ("turbulence.model", ["stable", "k-epsilon"]),
        ("fans.0.swirl", [True, False]),
        ("fans.0.sweep.period", ["90 s", "2 min"]),
    ],
)
def test_names_get_bars_from_zero_and_no_line_between_them(key, values):
    axes = plot_of(key, values)
    assert [(bar.get_x(), bar.get_width()) for bar in axes.patches] == [(0, 9), (0, 9.5)]
    assert [label.get_text().strip("\u200b") for label in axes.get_yticklabels()] == list(map(str, values))
    assert axes.get_xlim()[0] == 0
    assert all(line.get_linestyle() == "None" for line in axes.lines)


def test_numbers_get_a_curve_in_their_order_over_an_axis_from_zero():
    axes = plot_of("fans.0.sweep.period", ["5 min", "2 min"])
    assert axes.lines[0].get_xydata().tolist() == [[2, 9.5], [5, 9]]
    assert axes.get_ylim()[0] == 0


def test_machines_are_compared_by_name_and_their_runs_go_by_it_too():
    write_case("diameter: 5\nthrust: 4 kN\npower: 50 kW\nlitres_per_kwh: 0.2\n", "mine.yaml")
    write_case(TINY.replace("end: 2", "end: 6"), "tiny.yaml")
    study = write_case("case: tiny.yaml\nsweep: {fans.0.machine: [mine.yaml, orchard-rite-2700]}", "study.yaml")
    settings = ask("study", study, "-o", "out", "--jobs", 1)["settings"]

    (chapter,) = (each for each in study_chapters(Path("out")) if each.title == "Machines compared")
    header, *rows = chapter.tables[0]
    table = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
    assert [table["orchard-rite-2700"][key] for key in header[1:5]] == ["8.18", "308", "119", "35.6"]
    assert [table["mine.yaml"][key] for key in ("thrust (kN)", "power (kW)", "fuel (litres/h)")] == ["4", "50", "10"]
    assert float(table["orchard-rite-2700"]["area (hectares)"]) == pytest.approx(settings[1]["score"], rel=5e-3)
    assert settings[1]["score"] > 0

    runs = [Path("out/runs", each["runs"][0]) for each in settings]
    page = Path(ask("report", *runs)["report"]).read_text()
    assert "<th>A: fans.0.machine = mine.yaml</th>" in page
    assert "<h2>B: fans.0.machine = orchard-rite-2700</h2>" in page
