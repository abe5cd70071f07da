import pytest

from frostfan.reports.pages import new_figure


@pytest.mark.parametrize("east", [1140, 1200, 1300])
def test_a_nearly_square_map_keeps_its_label_on_the_page(east):
    figure = new_figure(6)
    axes = figure.subplots()
    colours = axes.pcolormesh([-east, east], [-1200, 1200], [[1.0]], vmin=-7, vmax=7)
    figure.colorbar(colours, label="warming (°F)", shrink=0.85)
    axes.set(aspect="equal", xlabel="east (ft)", ylabel="north (ft)")

    figure.draw_without_rendering()

    assert axes.yaxis.label.get_window_extent().x0 >= 0
