"""A study's record in words, and as a page."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..reports.footprint import footprint_of_run
from ..reports.maps import warming_map
from ..reports.pages import Chapter, write_page
from ..reports.units import METRIC, Units
from ..reports.words import NOT_YET
from ..results.datasets import open_results
from ..results.folder import RunFolder
from .chance import judged
from .machine_table import machines_compared
from .record import read_record
from .responses import response_plots
from .setting_names import setting_in_words

_MOST_ROWS = 200
_MOST_TIES = 8
_MOST_MESHES = 8
_MOST_DOUBTS = 12


def _named(setting: dict[str, Any]) -> str:
    return setting_in_words(setting["values"])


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
    if record.get("placement"):
        yield from _of_a_placement(record)
    if record["failed"]:
        yield f"{record['failed']} of {record['runs']} runs failed; results.csv says why."
    if record["status"] != "finished":
        yield "The study has not finished. Run the same command to go on."


def _of_a_placement(record: dict[str, Any]) -> Iterator[str]:
    placement = record["placement"]
    screened = [each for each in _finished(record) if "screened" in each["values"]]
    if errors := [each["values"]["screened"] - each["score"] for each in screened]:
        yield (
            f"The screening was off by {min(errors):+.2g} to {max(errors):+.2g} {record['objective']}. "
            f"The field has {placement['hectares']:.3g} ha."
        )
    if placement["coverage"] and not placement["is_covered"]:
        reached = record["best"]["score"] / placement["hectares"] if "best" in record else 0.0
        yield (
            f"No layout covered {placement['coverage']:.0%} of it; the best covers {reached:.0%}. "
            "Ask for no more than that, or let `frostfan plan` say how many fans pay."
        )


def doubts(record: dict[str, Any]) -> list[str]:
    found = record["doubts"]
    lines = [f"In {each['runs']} of {record['runs']} runs: {each['text']}" for each in found[:_MOST_DOUBTS]]
    if len(found) > _MOST_DOUBTS:
        lines.append(f"results.csv has {len(found) - _MOST_DOUBTS} more.")
    return lines


def _finished(record: dict[str, Any]) -> list[dict[str, Any]]:
    return [each for each in record["settings"] if each["score"] is not None]


def write_study_report(folder: Path, units: Units = METRIC) -> Path:
    return write_page(folder / "report.html", read_record(folder)["name"], study_chapters(folder, units))


def study_chapters(folder: Path, units: Units = METRIC) -> Iterator[Chapter]:
    """The units are those of maps and machines. Scores stay in the study's own."""
    record = read_record(folder)
    record |= judged(record)
    yield _opening(record)
    if machines := machines_compared(folder, record, units):
        yield machines
    if "best" in record:
        yield _mapped(folder, record, "best", "The top score", units)
    if "rival" in record:
        yield _mapped(folder, record, "rival", "Its rival", units)
    yield _all_settings(record)


def _opening(record: dict[str, Any]) -> Chapter:
    pictures = [] if "placement" in record else list(response_plots(_finished(record), record["objective"]))
    meshes = f"{'Meshes' if len(record['meshes']) > 1 else 'Mesh'}: {'; '.join(record['meshes'][:_MOST_MESHES])}."
    caption = f"{meshes} `frostfan converge` gives a mesh's error. Crosses are repeats, or past a limit."
    return Chapter("", list(answer(record)), pictures, caption=caption, warnings=doubts(record))


def _mapped(folder: Path, record: dict[str, Any], place: str, title: str, units: Units) -> Chapter:
    run = folder / "runs" / record[place]["runs"][0]
    with open_results(run).fields as fields:
        footprint = footprint_of_run(fields.isel(time=-1), RunFolder(run).read_case())
    layout = replace(footprint.layout, keep_out_outlines=record.get("placement", {}).get("keep_out", ()))
    picture = warming_map(replace(footprint, layout=layout), place, "Mean warming", units)
    return Chapter(title, [_named(record[place])], [picture])


def _all_settings(record: dict[str, Any]) -> Chapter:
    keys = list(dict.fromkeys(key for each in record["settings"] for key in each["values"]))
    rows = [[*keys, "repeat", record["objective"], "folder in runs/", "note"]]
    for setting in record["settings"][:_MOST_ROWS]:
        values = [str(setting["values"].get(key, "")) for key in keys]
        score = "" if setting["score"] is None else f"{setting['score']:.4g}"
        rows.append([*values, str(setting["repeat"]), score, " ".join(setting["runs"]), setting["message"]])
    return Chapter("All settings", tables=[rows])
