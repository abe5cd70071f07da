"""frostfan report, frostfan export and frostfan hold."""

from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError, SolutionError
from . import options

FolderArgument = Annotated[Path, typer.Argument(metavar="DIR", help="A run's folder.")]


class UnitSystem(StrEnum):
    metric = "metric"
    us = "us"


class MapFormat(StrEnum):
    geotiff = "geotiff"
    geojson = "geojson"
    kml = "kml"
    csv = "csv"


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A run's or a study's folder.")],
    other: Annotated[Path | None, typer.Argument(metavar="[OTHER]", help="A run to set beside it.")] = None,
    units: Annotated[UnitSystem, typer.Option(case_sensitive=False, help="Of a run's page.")] = UnitSystem.metric,
    as_json: options.JsonOption = False,
) -> None:
    """Write the self-contained HTML page of a run or a study, or one that compares two runs."""
    from ..analysis.report import write_comparison, write_report
    from ..analysis.units import METRIC, US
    from ..studies.record import RECORD

    shown = US if units == UnitSystem.us else METRIC
    if other:
        path = write_comparison(folder, other, folder / "comparison.html", shown)
    elif (folder / RECORD).exists():
        from ..studies.telling import write_study_report

        path = write_study_report(folder)
    else:
        path = write_report(folder, shown)
    options.show(as_json, {"report": str(path)}, [f"Report: {path}"])


def export(
    folder: FolderArgument,
    kind: Annotated[MapFormat, typer.Option("--format", case_sensitive=False)] = MapFormat.geotiff,
    origin: Annotated[str | None, typer.Option(metavar="LON,LAT", help="Of x = y = 0, in place of the case's.")] = None,
    as_json: options.JsonOption = False,
) -> None:
    """Write a run's last maps for GIS into its folder; or into a study's, those of its top run."""
    from ..analysis.export import export as export_maps
    from ..case.site import Origin
    from ..studies.record import RECORD, read_record

    place, run = options.position("--origin", origin) if origin else None, folder
    if (folder / RECORD).exists():
        if "best" not in (record := read_record(folder)):
            raise InputError(f"{folder}: none of its settings has finished. Give one of the folders under runs/.")
        run = folder / "runs" / record["best"]["runs"][0]
    path = export_maps(run, kind.value, Origin(longitude=place[0], latitude=place[1]) if place else None, folder)
    options.show(as_json, {"file": str(path)}, [f"Wrote {path}"])


def hold(
    folder: FolderArgument,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The stored figures, in YAML.")],
    write: Annotated[bool, typer.Option("--write", help="First store the run's figures in a new FILE.")] = False,
    tolerance: Annotated[float, typer.Option(min=0, max=1, help="The relative tolerance that --write stores.")] = 0.02,
    as_json: options.JsonOption = False,
) -> None:
    """Hold a run to stored figures; exit with 3 if any has moved. For your own CI."""
    from ..analysis import holding
    from ..output.results import open_results

    summary = open_results(folder).summary
    if summary["status"] != "finished":
        raise InputError(f"{folder}: the run is {summary['status']}, not finished. Finish it with --resume.")
    if write:
        holding.store_figures(summary, file, tolerance)
    verdicts = holding.hold(summary, file)
    moved = [verdict for verdict in verdicts if not verdict.passed]
    lines = [f"{each.name} is {each.value:.6g}, not {each.stored:.6g} ± {each.allowed:.2g}." for each in moved]
    lines.append(f"{len(verdicts) - len(moved)} of {len(verdicts)} figures hold to {file}.")
    options.show(as_json, list(map(asdict, verdicts)), lines)
    if moved:
        raise typer.Exit(SolutionError.exit_status)
