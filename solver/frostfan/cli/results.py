"""frostfan report and frostfan hold."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError, SolutionError
from . import options

FolderArgument = Annotated[Path, typer.Argument(metavar="DIR", help="A run's folder.")]


def report(folder: FolderArgument, as_json: options.JsonOption = False) -> None:
    """Write a run's self-contained HTML page."""
    from ..analysis.report import write_report

    path = write_report(folder)
    options.show(as_json, {"report": str(path)}, [f"Report: {path}"])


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
