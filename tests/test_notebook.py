"""docs/tour.ipynb, cell by cell in this process, which spares the tests a Jupyter kernel."""

import ast
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest

TOUR = nbformat.read(Path(__file__).parents[1] / "docs" / "tour.ipynb", as_version=4)
CODE = [cell for cell in TOUR.cells if cell.cell_type == "code"]


def run_cell(source, names):
    """As a notebook does, it shows the value of a last expression."""
    *statements, last = ast.parse(source).body
    exec(compile(ast.Module(statements, []), "tour.ipynb", "exec"), names)
    exec(compile(ast.Interactive([last]), "tour.ipynb", "single"), names)


def test_the_tour_is_valid_and_stored_without_outputs():
    nbformat.validate(TOUR)
    assert [(cell.outputs, cell.execution_count) for cell in CODE] == len(CODE) * [([], None)]


def test_the_tour_runs_draws_and_warms_the_ground_ahead_of_its_fan(monkeypatch, capsys):
    def draw():
        plt.gcf().savefig(f"figure-{len(list(Path().glob('*.png')))}.png")
        plt.close()

    plt.switch_backend("agg")
    monkeypatch.setattr(plt, "show", draw)
    names = {}
    for cell in CODE:
        run_cell(cell.source, names)
    shown = capsys.readouterr().out
    assert "Case 'tour'" in shown
    assert "<dict>: fans.0.hub_height is 2 m" in shown
    assert len(list(Path().glob("*.png"))) == 2
    assert float(names["warming"].sel(x=25, y=25, method="nearest")) > 1
    assert names["other"].summary["warming"]["max"] != pytest.approx(names["results"].summary["warming"]["max"])
