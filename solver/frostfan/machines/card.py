"""A machine's card: its figures as words, tables and plots."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..reports.pages import Chapter, Grid, as_text, new_figure
from ..reports.units import Unit, Units
from ..reports.words import three_figures
from .finding import RatedMachine
from .performance import Curve, figures_of, loading_table

_LOADING_ROWS = 9
_NO_PITCH = "It has no blades described, so there is no curve against pitch."
_NO_LOADING = "It has no blades or loading table, so its loading is not known, and a run spreads it evenly."
_HOW_TO_GET_THEM = "Add `blades` to its file, as the catalogue's two-blade has."


def card_chapters(machines: list[RatedMachine], units: Units, draw: bool = True) -> Iterator[Chapter]:
    for number, machine in enumerate(machines):
        for chapter in _chapters(machine, units, draw):
            for picture in chapter.pictures:
                picture.suptitle(as_text(machine.name[:70]), size="medium")
                if len(machines) > 1:
                    picture.set_label(f"{picture.get_label()}-{number + 1}")
            yield chapter


def _chapters(machine: RatedMachine, units: Units, draw: bool) -> Iterator[Chapter]:
    figures = figures_of(machine)
    lines = [_headline(figures, units), _efficiency(figures, units), *(f"Note: {note}" for note in machine.notes)]
    warnings = [f"Warning: {warning}" for warning in machine.warnings]
    yield Chapter(machine.name, lines, tables=[_ratings_table(figures, units)], warnings=warnings)

    if loading := figures["loading"]:
        pictures = [_loading_plot(loading, units)] if draw else []
        yield Chapter("Blade loading", [_source_of_loading(machine)], pictures, [_loading_rows(loading, units)])

    method = (
        "By blade-element momentum theory, which knows nothing of compressibility."
        if machine.fan.blades
        else "By the fan laws: flow goes as the rpm, thrust as its square, and power as its cube. "
        "They hold the figure of merit constant."
    )
    curve = figures["against_rpm"]
    pictures = [_curves_plot(curve, "rpm", "rpm", machine.fan.rpm, units)] if draw else []
    yield Chapter("Against rpm", [method], pictures, [_curves_table(curve, "rpm", "rpm", units)])

    if curve := figures["against_pitch"]:
        line = f"At {machine.fan.rpm:.0f} rpm. Pitch is added to the twist. Figures past the stall are rough."
        pictures = [_curves_plot(curve, "pitch", "pitch (°)", figures["pitch"], units)] if draw else []
        yield Chapter("Against pitch", [line], pictures, [_curves_table(curve, "pitch", "pitch (°)", units)])
    else:
        missing = [_NO_PITCH] if loading else [_NO_LOADING, _NO_PITCH]
        yield Chapter("What this machine cannot give", [*missing, _HOW_TO_GET_THEM])


def _headline(figures: dict[str, Any], units: Units) -> str:
    rated = figures["ratings"]
    return (
        f"At {rated['rpm']:.0f} rpm it gives {units.force.text(rated['thrust'], '.4g')} of thrust "
        f"and moves {units.flow.text(rated['flow'], ',.0f')}, for {units.power.text(rated['power'], '.4g')} "
        f"at the shaft, in still air of {figures['air_density']:.3f} kg/m³."
    )


def _efficiency(figures: dict[str, Any], units: Units) -> str:
    rated = figures["ratings"]
    line = (
        f"That is {units.force_per_power.text(rated['thrust_per_power'])}, "
        f"and a figure of merit of {rated['figure_of_merit']:.2f}, where an ideal rotor has 1."
    )
    if figures["efficiency_is_assumed"]:
        return f"{line} Both follow from the key figure_of_merit, and are no finding. Give both thrust and power."
    return line


def _source_of_loading(machine: RatedMachine) -> str:
    table = loading_table(machine.fan)
    if not table:
        return "Per length of radius, of all the blades together, by blade-element momentum theory."
    line = "Per length of radius, from its loading table, scaled to its ratings."
    return line if table.torque else f"{line} The table has no torque, which is taken to go as radius times thrust."


def _ratings_table(figures: dict[str, Any], units: Units) -> Grid:
    rated = figures["ratings"]
    rows = {
        "diameter": units.length.text(rated["diameter"]),
        "hub height": units.length.text(rated["hub_height"]),
        "tilt": f"{rated['tilt']:g}°",
        "rotor speed": f"{rated['rpm']:.0f} rpm",
        "tip speed": units.speed.text(rated["tip_speed"], ".0f"),
        "thrust": units.force.text(rated["thrust"], ".4g"),
        "flow": units.flow.text(rated["flow"], ",.0f"),
        "ideal jet speed": units.speed.text(rated["jet_speed"]),
        "shaft power": units.power.text(rated["power"], ".4g"),
        "torque": units.torque.text(rated["torque"], ".4g"),
        "fuel": f"{units.fuel.text(rated['fuel_litres_per_hour'])} an hour",
        "Ct": f"{rated['thrust_coefficient']:.3g}",
        "Cq": f"{rated['torque_coefficient']:.3g}",
    }
    return [["rating", "value"], *map(list, rows.items())]


def _in_units(curve: Curve, columns: dict[str, tuple[str, Unit]]) -> dict[str, Any]:
    """By their labels."""
    return {unit.label(quantity): unit(np.array(curve[key])) for key, (quantity, unit) in columns.items()}


def _loading_columns(loading: Curve, units: Units) -> dict[str, Any]:
    columns = {
        "radius": ("radius", units.length),
        "thrust": ("thrust", units.force_per_length),
        "torque": ("torque", units.torque_per_length),
    }
    return _in_units(loading, columns)


def _curve_columns(curve: Curve, units: Units) -> dict[str, Any]:
    columns = {
        "thrust": ("thrust", units.force),
        "flow": ("flow", units.flow),
        "power": ("shaft power", units.power),
        "torque": ("torque", units.torque),
        "thrust_per_power": ("thrust per power", units.force_per_power),
    }
    return _in_units(curve, columns) | {"figure of merit": curve["figure_of_merit"]}


def _as_table(columns: dict[str, Any]) -> Grid:
    rows = zip(*columns.values(), strict=True)
    return [list(columns), *(list(map(three_figures, row)) for row in rows)]


def _loading_rows(loading: Curve, units: Units) -> Grid:
    """Those nearest to evenly spaced radii."""
    radii = np.array(loading["radius"])
    wanted = np.linspace(radii[0], radii[-1], _LOADING_ROWS)
    rows = np.unique(np.abs(wanted[:, None] - radii).argmin(axis=1))
    return _as_table({label: values[rows] for label, values in _loading_columns(loading, units).items()})


def _curves_table(curve: Curve, key: str, label: str, units: Units) -> Grid:
    return _as_table({label: curve[key]} | _curve_columns(curve, units))


def _loading_plot(loading: Curve, units: Units) -> Figure:
    figure = new_figure(3, "loading")
    (radius_label, radii), *loads = _loading_columns(loading, units).items()
    for axes, (label, values) in zip(figure.subplots(1, 2), loads, strict=True):
        axes.plot(radii, values)
        axes.fill_between(radii, values, alpha=0.15)
        axes.set(xlabel=radius_label, ylabel=label, xlim=(0, None), ylim=(min(0, values.min()), None))
        axes.grid(alpha=0.3)
    return figure


def _curves_plot(curve: Curve, key: str, key_label: str, rated: float, units: Units) -> Figure:
    figure = new_figure(4.6, f"against-{key}")
    grid = figure.subplots(2, 3, sharex=True)
    for axes, (label, values) in zip(grid.flat, _curve_columns(curve, units).items(), strict=True):
        axes.plot(curve[key], values)
        marks = axes.plot(rated, np.interp(rated, curve[key], values), "ok", markersize=5, label="rating")
        axes.set(ylabel=label, ylim=(0, 1.1 * max(values)))
        axes.grid(alpha=0.3)
    for axes in grid[-1]:
        axes.set_xlabel(key_label)
        axes.locator_params("x", nbins=5)
    grid[0, 0].legend(handles=marks, loc="lower right", frameon=False, fontsize="small")
    return figure
