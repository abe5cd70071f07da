"""frostfan report, frostfan export and frostfan hold."""

import logging
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import InputError, SolutionError
from . import options

if TYPE_CHECKING:
    from ..reports.pages import Chapter
    from ..reports.units import Units

log = logging.getLogger(__name__)

FolderArgument = Annotated[Path, typer.Argument(metavar="DIR", help="A run's or a study's folder.")]


class UnitSystem(StrEnum):
    metric = "metric"
    us = "us"

    @property
    def shown(self) -> "Units":
        from ..reports.units import METRIC, US

        return US if self == UnitSystem.us else METRIC


UnitsOption = Annotated[UnitSystem, typer.Option(case_sensitive=False, help="Of words, tables and pictures.")]


class MapFormat(StrEnum):
    geotiff = "geotiff"
    geojson = "geojson"
    kml = "kml"
    csv = "csv"


def report(
    folder: FolderArgument,
    other: Annotated[Path | None, typer.Argument(metavar="[OTHER]", help="A run to set beside it.")] = None,
    units: UnitsOption = UnitSystem.metric,
    as_json: options.JsonOption = False,
) -> None:
    """Write the self-contained HTML page of a run or a study, or one that compares two runs."""
    from ..reports.pages import write_page
    from ..reports.report import write_report
    from ..results.folder import STUDY_RECORD

    if other:
        chapters = chapters_of_two_runs(folder, other, units.shown)
        path = write_page(folder / "comparison.html", "Two runs compared", chapters)
    elif (folder / STUDY_RECORD).exists():
        from ..studies.study_page import write_study_report

        path = write_study_report(folder, units.shown)
    else:
        path = write_report(folder, units.shown)
    options.show(as_json, {"report": str(path)}, [f"Report: {path}"])


def chapters_of_two_runs(first: Path, second: Path, units: "Units") -> list["Chapter"]:
    from ..reports.two_runs import ComparedRun, comparison_chapters
    from ..studies.setting_names import run_in_words

    a, b = (ComparedRun.read(folder, run_in_words(folder)) for folder in (first, second))
    return list(comparison_chapters(a, b, units))


def export(
    folder: FolderArgument,
    kind: Annotated[MapFormat, typer.Option("--format", case_sensitive=False)] = MapFormat.geotiff,
    origin: Annotated[str | None, typer.Option(metavar="LON,LAT", help="Of x = y = 0, in place of the case's.")] = None,
    as_json: options.JsonOption = False,
) -> None:
    """Write a run's last maps for GIS into its folder; or into a study's, those of its top run."""
    from ..case.site import Origin
    from ..reports.export import export as export_maps
    from ..results.folder import STUDY_RECORD
    from ..studies.record import read_record

    place = None
    if origin:
        longitude, latitude = options.position("--origin", origin)
        place = Origin(longitude=longitude, latitude=latitude)
    run = folder
    if (folder / STUDY_RECORD).exists():
        if "best" not in (record := read_record(folder)):
            raise InputError(f"{folder}: none of its settings has finished. Give one of the folders under runs/.")
        run = folder / "runs" / record["best"]["runs"][0]
    path = export_maps(run, kind.value, place, folder)
    options.show(as_json, {"file": str(path)}, [f"Wrote {path}"])


def hold(
    folder: FolderArgument,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The stored figures, in YAML.")],
    write: Annotated[bool, typer.Option("--write", help="First store the figures in a new FILE.")] = False,
    update: Annotated[bool, typer.Option("--update", help="First store them anew, with FILE's tolerances.")] = False,
    tolerance: Annotated[float, typer.Option(min=0, max=1, help="The tolerance of newly stored figures.")] = 0.02,
    junit: Annotated[Path | None, typer.Option(metavar="FILE.xml", help="Write the verdicts as JUnit XML.")] = None,
    as_json: options.JsonOption = False,
) -> None:
    """Hold a run or a study to stored figures and maps; exit with 3 if any has moved. For your own CI."""
    from ..regression import held_file
    from ..regression.run_figures import of_a_run
    from ..results.folder import STUDY_RECORD
    from ..studies.held_figures import of_a_study

    is_a_study = (folder / STUDY_RECORD).exists()
    found = of_a_study(folder, tolerance) if is_a_study else of_a_run(folder, tolerance)
    if write or update:
        held_file.store(found, file, update)
    held = held_file.read_held(file)
    if held.format_version == 1:
        log.warning("%s holds no maps, probes or air temperatures. Add them with --update.", file)
    verdicts = held_file.hold(found, held)
    if junit:
        held_file.write_junit(verdicts, file.stem, junit)
    moved = [verdict.message for verdict in verdicts if not verdict.passed]
    last = f"{len(verdicts) - len(moved)} of {len(verdicts)} figures hold to {file}."
    options.show(as_json, list(map(asdict, verdicts)), [*moved, last])
    if moved:
        raise typer.Exit(SolutionError.exit_status)
