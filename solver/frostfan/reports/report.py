"""A run's self-contained page, and one that sets two runs side by side."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..case.document import differences, dotted
from ..case.loading import case_data
from ..case.schema import Case
from ..results.datasets import Results, open_results
from ..results.folder import RunFolder
from . import maps, plots, trust
from .pages import Chapter, Grid, write_page
from .units import METRIC, Units
from .words import answer, duration_in_words, fan_in_words


def write_report(path: Path, units: Units = METRIC) -> Path:
    folder, results = RunFolder(path), open_results(path)
    with results.fields as fields:
        return write_page(folder.report, results.summary["name"], _chapters(results, fields, folder.read_case(), units))


def _chapters(results: Results, fields: Any, case: Case, units: Units) -> Iterator[Chapter]:
    summary, series, last = results.summary, results.series, fields.isel(time=-1)
    key = (
        "Circles are fans, triangles sensors, and green lines the field. The dashed line encloses more than "
        f"{units.warming.text(0.5)} of warming, and the solid line more than {units.warming.text(1)}."
    )
    unfinished = [f"This run has not finished. {summary.get('message', '')}"] * (summary["status"] != "finished")
    lasting = maps.warming_map(last, case, "mean_warming", units)
    yield Chapter("", list(answer(summary, units)), [lasting], [], key, unfinished)
    if "plants" in summary:
        yield Chapter(
            "Crop loss",
            tables=[_losses(summary, units)],
            caption=(
                "As if the cold of this run lasted "
                f"{duration_in_words(case.plants.exposure if case.plants else 0)} or more. "
                "Critical temperatures vary with the variety and the weather before."
            ),
        )
    if case.fans or case.heaters:
        line = (
            f"At the end, {units.area.text(summary['warming']['area']['0.5'], '.2f')} are warmer by more than "
            f"{units.warming.text(0.5)}. That counts waves in the inversion, which come and go."
        )
        yield Chapter("One moment", [line], [maps.warming_map(last, case, units=units)])
        yield Chapter(
            "The sweep",
            frames=list(maps.frames(fields, series, case, units)),
            caption="Lower output.every for more frames.",
        )
    yield Chapter(
        "Section through the jet",
        [fan_in_words(fan, units) for fan in summary["fans"][:10]],
        [plots.jet_section(last, case, units), plots.profiles_and_reach(fields, case, units)],
        caption="A fan moves heat and adds none. Profiles are means along the section. The band holds 80% of points.",
    )
    yield Chapter("Through time", pictures=[plots.through_time(series, results.probes, case, units)])
    if users := [*summary["fans"], *summary["heaters"]]:
        rows = [
            [
                each["name"],
                duration_in_words(each["running_time"]),
                f"{each['energy'] / 3.6e6:.3g}",
                f"{units.fuel(each['fuel_litres']):.3g}",
            ]
            for each in users
        ]
        yield Chapter("Energy used", tables=[[["", "ran for", "kWh", f"{units.fuel.name} of fuel"], *rows]])
    yield Chapter(
        "How far to trust it",
        tables=[trust.health(case, summary, fields)],
        warnings=list(trust.doubts_about(case, summary, last, series)),
        listing=RunFolder(results.path).case.read_text(encoding="utf-8"),
    )


def _losses(summary: dict[str, Any], units: Units) -> Grid:
    rows = [["", "loss", "unprotected", "coldest bud", "unprotected", "minutes below critical", "unprotected"]]
    for block in summary.get("blocks") or [{"name": "whole domain", "plants": summary["plants"]}]:
        pair = block["plants"], block["plants"]["unprotected"]
        rows.append([block["name"], *(f"{each['loss']:.0%}" for each in pair)])
        rows[-1] += [units.temperature.text(each["minimum"], ".1f") for each in pair]
        rows[-1] += [f"{each['minutes_below_critical']:.1f}" for each in pair]
    return rows


def write_comparison(first: Path, second: Path, page: Path, units: Units) -> Path:
    runs = [open_results(path) for path in (first, second)]
    cases = [RunFolder(path).read_case() for path in (first, second)]
    with runs[0].fields as one, runs[1].fields as other:
        lasts = [fields.isel(time=-1).load() for fields in (one, other)]
    a, b = (last["mean_warming"] for last in lasts)
    lasts[0]["difference"] = b.reindex(x=a["x"], y=a["y"], method="nearest").values - a
    limit = max(maps.colour_limit(each.values) for each in (a, b))
    figures = [_key_figures(run.summary, units) for run in runs]
    area = [units.area.text(run.summary["warming"]["time_mean"]["area"]["0.5"], ".2f") for run in runs]
    line = f"In the mean, B warms {area[1]} by more than {units.warming.text(0.5)}, and A {area[0]}."
    table = [
        ["", f"A: {first}", f"B: {second}"],
        *([name, text, figures[1].get(name, "")] for name, text in figures[0].items()),
    ]
    changes = [
        [dotted(key), str(old)[:80], str(new)[:80]]
        for key, old, new in differences(case_data(cases[0]), case_data(cases[1]))
    ]
    difference = maps.warming_map(lasts[0], cases[0], "difference", units)
    chapters = [Chapter("", [line], [difference], [table], "B minus A.", list(_unlike(runs, lasts)))]
    for name, run, last, case in zip("AB", runs, lasts, cases, strict=True):
        doubts = list(trust.doubts_about(case, run.summary, last, run.series))
        picture = maps.warming_map(last, case, "mean_warming", units, limit)
        chapters.append(Chapter(f"{name}: {case.name}", pictures=[picture], warnings=doubts))
    chapters.append(Chapter("What differs in the cases", tables=[[["key", "A", "B"], *changes[:100]]]))
    return write_page(page, "Two runs compared", chapters)


def _unlike(runs: list[Results], lasts: list[Any]) -> Iterator[str]:
    """What makes the two differ, other than their cases."""
    if len({run.summary["physics"] for run in runs}) > 1:
        yield "They come from releases whose physics differs, so do not rank them. Run the older one again."
    if not all(lasts[0][axis].equals(lasts[1][axis]) for axis in "xyz"):
        yield "Their meshes differ, which alone moves the area. A study gives its runs one mesh."


def _key_figures(summary: dict[str, Any], units: Units) -> dict[str, str]:
    lasting = summary["warming"]["time_mean"]
    figures = {"simulated": duration_in_words(summary["time"]), "most mean warming": units.warming.text(lasting["max"])}
    figures |= {
        f"area over {units.warming.text(float(t))}": units.area.text(a, ".2f") for t, a in lasting["area"].items()
    }
    figures["fuel"] = units.fuel.text(sum(each["fuel_litres"] for each in (*summary["fans"], *summary["heaters"])))
    return figures | ({"expected loss": f"{summary['plants']['loss']:.0%}"} if "plants" in summary else {})
