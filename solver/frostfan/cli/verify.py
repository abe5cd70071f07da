"""frostfan verify and frostfan converge."""

import re
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from ..errors import STOPPED_EARLY, InputError, SolutionError
from . import options


def verify(
    name: Annotated[str | None, typer.Argument(help="One benchmark; all by default.")] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="Coarser meshes and fewer points, to the same limits.")
    ] = False,
    plots: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Draw each benchmark's plot in this folder.")
    ] = None,
    data: Annotated[Path | None, typer.Option(metavar="DIR", help="The folder with Askervein's terrain.")] = None,
    backend: options.BackendOption = options.Backend.auto,
    threads: options.ThreadsOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Run the published benchmarks; exit with 3 if any misses its tolerance."""
    from ..verification import suite

    findings = list(suite.verify(name, quick, backend.value, threads, plots, data))
    width, lines = max(len(finding.name) for finding in findings), []
    for each in findings:
        verdict = (
            "shown only" if each.tolerance is None else f"{'within' if each.passed else 'FAILS'} {each.tolerance:.0%}"
        )
        lines.append(
            f"{each.name:{width}} {each.value:10.4g} for {each.reference:<10.4g} {each.error:+7.2%}  {verdict}"
        )
    # What has no tolerance is no verdict, so it stays out of the list that programs judge.
    judged = [
        asdict(each) | {"error": abs(each.error), "passed": each.passed}
        for each in findings
        if each.tolerance is not None
    ]
    options.show(as_json, judged, lines)
    if not all(finding.passed for finding in findings):
        raise typer.Exit(SolutionError.exit_status)


def converge(
    case: options.CaseArgument,
    output: options.OutputOption = None,
    settings: options.SetOption = None,
    cells: Annotated[str, typer.Option(help="Cells across the rotor, for each mesh.")] = "2,3,4",
    backend: options.BackendOption = options.Backend.auto,
    threads: options.ThreadsOption = None,
    plugins: options.PluginOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Run a case on finer and finer meshes, and print each figure's error against the finest. It resumes by itself."""
    from ..parallel.world import join_world
    from ..registry import load_plugins
    from ..results.folder import safe_name
    from ..running.convergence import FIGURES, compare_meshes, on_meshes
    from ..running.run import run

    if not re.fullmatch(r"[1-9]\d?(\.\d+)?(, ?[1-9]\d?(\.\d+)?)*", cells):
        raise InputError(f"--cells is {cells}, but must be counts with commas between them, such as 2,3,4.")
    comm = join_world()
    comm.together(lambda: load_plugins(plugins or ()))
    cases = comm.from_root(lambda: on_meshes(case, settings or (), [float(count) for count in cells.split(",")]))
    rows = compare_meshes(
        cases,
        output or Path("runs", f"{safe_name(cases[0].name)}-meshes"),
        lambda each, folder: run(each, folder, backend=backend.value, threads=threads, resume=True, progress=True),
    )
    if not rows:
        raise typer.Exit(STOPPED_EARLY)
    lines = [f"{'spacing, m':34}" + "".join(f"{row['spacing']:>18g}" for row in rows)]
    for name in FIGURES:
        errors = ["" if row["errors"][name] is None else f" ({row['errors'][name]:+.0%})" for row in rows[:-1]]
        entries = (f"{row['figures'][name]:.5g}{error}" for row, error in zip(rows, [*errors, ""], strict=True))
        lines.append(f"{name:34}" + "".join(f"{entry:>18}" for entry in entries))
    if comm.is_root:
        options.show(as_json, rows, lines)
