"""The machines of a study side by side, by name."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ..case.fan import Fan
from ..machines.performance import fuel_per_hour
from ..reports.pages import Chapter, Grid, new_figure
from ..reports.units import METRIC, Units
from ..reports.words import three_figures
from ..results.folder import RunFolder
from .responses import name_rows
from .setting_names import names_a_machine

_MOST_ROWS = 16
_LONGEST_NAME = 60


@dataclass(frozen=True)
class _Row:
    """Ratings are of all its fans together."""

    name: str
    thrust: float
    flow: float
    power: float
    fuel_per_hour: float
    area: float
    score: float
    note: str


def machines_compared(folder: Path, record: dict[str, Any], units: Units = METRIC, draw: bool = True) -> Chapter | None:
    """None unless the study's settings name machines."""
    finished = [each for each in record["settings"] if each["score"] is not None and not each["repeat"]]
    settings = [each for each in finished if (folder / "runs" / each["runs"][0]).is_dir()]  # users clear some away
    keys = {key for each in settings for key in each["values"]}
    if "placement" in record or not any(map(names_a_machine, keys)):
        return None
    settings.sort(key=lambda each: -each["score"])
    rows = [_row(folder, each) for each in settings[:_MOST_ROWS]]
    columns = _columns(rows, units)
    lines = [
        "Thrust, flow, shaft power and fuel are ratings, of all the fans together. "
        f"The area is that of the whole domain which the mean warms by over {units.warming.text(0.5)}. "
        f"The score is in {record['objective']}."
    ]
    if len(settings[0]["runs"]) > 1:
        lines.append("All but the score are of the first night.")
    if len(settings) > len(rows):
        lines.append(f"These are the top {len(rows)} of {len(settings)} settings.")
    pictures = [_plot(rows, columns)] if draw else []
    return Chapter("Machines compared", lines, pictures, [_table(rows, columns)])


def _row(folder: Path, setting: dict[str, Any]) -> _Row:
    run = RunFolder(folder / "runs" / setting["runs"][0])
    fans = run.read_case().fans
    return _Row(
        name=_name(setting["values"], fans),
        thrust=sum(fan.thrust for fan in fans),
        flow=sum(fan.flow for fan in fans),
        power=sum(fan.power for fan in fans),
        fuel_per_hour=sum(map(fuel_per_hour, fans)),
        area=run.read_summary()["warming"]["time_mean"]["area"]["0.5"],
        score=setting["score"],
        note=setting["message"].strip(),
    )


def _name(values: dict[str, Any], fans: tuple[Fan, ...]) -> str:
    """Its machines as the study names them, and then what else the study varies."""
    machines = [str(value) for key, value in values.items() if names_a_machine(key)]
    if not machines or max(map(len, machines)) > _LONGEST_NAME:  # the case's own, or written out in full
        machines = list(dict.fromkeys(map(_described, fans)))
    others = [f"{key.removeprefix('fans.0.')} {value}" for key, value in values.items() if not names_a_machine(key)]
    return ", ".join([*machines, *others])


def _described(fan: Fan) -> str:
    if isinstance(fan.machine, str):
        return fan.machine
    return f"{fan.name} of {fan.diameter:.3g} m and {METRIC.power.text(fan.power)}"


def _columns(rows: list[_Row], units: Units) -> dict[str, list[float]]:
    return {
        units.force.label("thrust"): [units.force(row.thrust) for row in rows],
        units.flow.label("flow"): [units.flow(row.flow) for row in rows],
        units.power.label("power"): [units.power(row.power) for row in rows],
        f"fuel ({units.fuel.name}/h)": [units.fuel(row.fuel_per_hour) for row in rows],
        units.area.label("area"): [units.area(row.area) for row in rows],
    }


def _table(rows: list[_Row], columns: dict[str, list[float]]) -> Grid:
    table = [["machine", *columns, "score", ""]]
    for row, figures in zip(rows, zip(*columns.values(), strict=True), strict=True):
        table.append([row.name, *map(three_figures, figures), three_figures(row.score), row.note])
    return table


def _plot(rows: list[_Row], columns: dict[str, list[float]]) -> Figure:
    figure = new_figure(1 + 0.45 * len(rows), "machines")
    panels = figure.subplots(1, len(columns), sharey=True)
    for axes, (label, values) in zip(panels, columns.items(), strict=True):
        bars = axes.barh(range(len(rows)), values, 0.6)
        axes.bar_label(bars, list(map(three_figures, values)), padding=2, size="x-small")
        axes.set(xticks=[], xlim=(0, 1.7 * max(values) or 1))
        axes.set_title(label.replace(" (", "\n("), size="small", loc="left")
        axes.spines[["top", "right", "bottom"]].set_visible(False)
        axes.tick_params(left=False)
    name_rows(panels[0], [row.name for row in rows])
    return figure
