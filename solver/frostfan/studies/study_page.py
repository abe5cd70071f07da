"""A study's record in words, and as a page."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..reports import maps
from ..reports.pages import Chapter, as_text, new_figure, write_page
from ..reports.words import NOT_YET
from ..results.datasets import open_results
from ..results.folder import RunFolder
from .chance import judged
from .record import read_record
from .schema import split_quantity

_MOST_ROWS, _MOST_PANELS = 200, 9
_MOST_TIES, _MOST_DOUBTS = 8, 12


def _named(setting: dict[str, Any]) -> str:
    if "layout" in (values := setting["values"]):
        places = ", ".join(f"({east:.0f}, {north:.0f})" for east, north in values["positions"])
        fans = "one fan" if values["fans"] == 1 else f"{values['fans']} fans"
        return f'"{values["layout"]}": {fans} at {places} m, sweeps {values["sweeps"]}'
    return ", ".join(f"{key} = {value}" for key, value in values.items())


def answer(record: dict[str, Any]) -> Iterator[str]:
    objective = record["objective"]
    if record["lasting"] is False:
        yield f"There is no lasting figure yet, so this ranks only how the runs start. {NOT_YET}"
    if "best" not in record:
        yield "No setting has finished within the limits."
    elif record["lead_is_clear"]:
        yield f"The best setting is {_named(record['best'])}, with {record['best']['score']:.3g} {objective}."
    else:
        tied = [record["best"], *record["ties"]]
        yield f"There is no winner: {len(tied)} settings are as close as chance would put them, in {objective}."
        yield from (f"{each['score']:.3g} for {_named(each)}." for each in tied[:_MOST_TIES])
    if "lead" in record:
        source = "Repeats scatter" if record.get("scatter") == record["noise"] else "Chance moves one run"
        yield (
            f"Against {_named(record['rival'])}, the top score leads by {record['lead']:.2g} {objective}. "
            f"{source} by about {record['noise']:.2g}.{'' if record['lead_is_clear'] else ' More repeats may tell.'}"
        )
    if placement := record.get("placement"):
        pairs = [
            (each["values"]["screened"], each["score"]) for each in _finished(record) if "screened" in each["values"]
        ]
        if errors := [screened - score for screened, score in pairs]:
            yield (
                f"The screening was off by {min(errors):+.2g} to {max(errors):+.2g} {record['objective']}. "
                f"The field has {placement['hectares']:.3g} ha."
            )
        if placement["coverage"] and not placement["is_covered"]:
            yield f"No layout covered {placement['coverage']:.0%} of it. Raise place.most_fans."
    if record["failed"]:
        yield f"{record['failed']} of {record['runs']} runs failed; results.csv says why."
    if record["status"] != "finished":
        yield "The study has not finished. Run the same command to go on."


def doubts(record: dict[str, Any]) -> list[str]:
    found = record["doubts"]
    lines = [f"In {each['runs']} of {record['runs']} runs: {each['text']}" for each in found[:_MOST_DOUBTS]]
    return lines + [f"results.csv has {len(found) - _MOST_DOUBTS} more."] * (len(found) > _MOST_DOUBTS)


def _finished(record: dict[str, Any]) -> list[dict[str, Any]]:
    return [each for each in record["settings"] if each["score"] is not None]


def write_study_report(folder: Path) -> Path:
    record = read_record(folder)
    record |= judged(record)
    settings = _finished(record)
    pictures = list(_responses(settings, record["objective"])) if settings and "placement" not in record else []
    meshes = f"{'Meshes' if len(record['meshes']) > 1 else 'Mesh'}: {'; '.join(record['meshes'][:_MOST_TIES])}."
    caption = f"{meshes} `frostfan converge` gives a mesh's error. Crosses are repeats, or past a limit."
    chapters = [Chapter("", list(answer(record)), pictures, caption=caption, warnings=doubts(record))]
    for key in (key for key in ("best", "rival") if key in record):
        results = open_results(folder / "runs" / record[key]["runs"][0])
        with results.fields as fields:
            picture = maps.warming_map(fields.isel(time=-1), RunFolder(results.path).read_case(), "mean_warming")
        for ring in record.get("placement", {}).get("keep_out", ()):
            picture.axes[0].fill(*np.transpose(ring), fill=False, hatch="///", linewidth=0.5)
        chapters.append(Chapter("The top score" if key == "best" else "Its rival", [_named(record[key])], [picture]))
    keys = list(dict.fromkeys(key for each in record["settings"] for key in each["values"]))
    rows = [
        [
            *(str(each["values"].get(key, "")) for key in keys),
            str(each["repeat"]),
            "" if each["score"] is None else f"{each['score']:.4g}",
            each["message"],
        ]
        for each in record["settings"][:_MOST_ROWS]
    ]
    chapters.append(Chapter("All settings", tables=[[[*keys, "repeat", record["objective"], "note"], *rows]]))
    return write_page(folder / "report.html", record["name"], chapters)


def _axis(settings: list[dict[str, Any]], key: str) -> tuple[Any, str]:
    """Numbers if all have one unit; else the values as words."""
    quantities = [split_quantity(each["values"].get(key)) for each in settings]
    numbers = list(filter(None, quantities))
    if len(numbers) == len(quantities) and len({unit for _, unit in numbers}) == 1:
        return np.array([number for number, _ in numbers]), as_text(f"{key} {numbers[0][1]}")
    return np.array([as_text(str(each["values"].get(key, "default"))[:24]) for each in settings]), as_text(key)


def _responses(settings: list[dict[str, Any]], label: str) -> Iterator[Figure]:
    """A curve for each key, through the settings that differ in it alone; and for two keys, a map."""
    keys = list(dict.fromkeys(key for each in settings for key in each["values"]))[:_MOST_PANELS]
    scores = np.array([each["score"] for each in settings])
    is_main = np.array([each["allowed"] and not each["repeat"] for each in settings])
    for key in keys:
        axes, (values, name) = (figure := new_figure(3)).subplots(), _axis(settings, key)
        others = np.array([", ".join(str(v) for k, v in each["values"].items() if k != key) for each in settings])
        for other in (groups := list(dict.fromkeys(others))):
            own = np.flatnonzero(is_main & (others == other))
            own = own[np.argsort(values[own])] if values.dtype.kind == "f" else own
            axes.plot(
                values[own], scores[own], "o-", label=as_text(other[:30]), color="C0" if len(groups) > 8 else None
            )
        axes.plot(values[~is_main], scores[~is_main], "kx")
        axes.set(xlabel=name, ylabel=label)
        if 1 < len(groups) <= 8:
            axes.legend(title=as_text(", ".join(k for k in keys if k != key)), fontsize="small")
        yield figure
    if len(keys) == 2:
        axes, ((x, x_name), (y, y_name)) = (
            (figure := new_figure(3.6)).subplots(),
            (_axis(settings, key) for key in keys),
        )
        figure.colorbar(axes.scatter(x[is_main], y[is_main], 400, scores[is_main], marker="s"), label=label)
        axes.set(xlabel=x_name, ylabel=y_name)
        axes.margins(0.15)
        yield figure
