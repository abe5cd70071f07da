"""frostfan verify and frostfan converge."""

import re
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import STOPPED_EARLY, InputError, SolutionError
from ..verification.findings import Finding, Verdict
from . import options

NOTHING_JUDGED = 4
"""The exit status of `verify` when every figure was shown only."""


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
    """Run the published benchmarks; exit with 3 if a figure misses, or with 4 if all are shown only."""
    from ..verification import suite

    findings = list(suite.verify(name, quick, backend.value, threads, plots, data))
    counts = Counter(finding.verdict for finding in findings)
    width = max(len(finding.name) for finding in findings)
    lines = [_in_words(finding, width) for finding in findings]
    lines.append(
        f"{counts[Verdict.PASSED]} passed, {counts[Verdict.MISSED]} missed, {counts[Verdict.SHOWN_ONLY]} shown only."
    )
    if quick:
        lines.append("--quick leaves out the slow benchmarks and points, and some of those miss.")
    options.show(as_json, [_as_json(finding) for finding in findings], lines)
    if counts[Verdict.MISSED]:
        raise typer.Exit(SolutionError.exit_status)
    if not counts[Verdict.PASSED]:
        raise typer.Exit(NOTHING_JUDGED)


def _in_words(finding: Finding, width: int) -> str:
    figures = f"{finding.name:{width}} {finding.value:10.4g} for {finding.reference:<10.4g} {finding.error:+7.2%}"
    if finding.verdict is Verdict.SHOWN_ONLY:
        return f"{figures}  shown only"
    if finding.verdict is Verdict.MISSED:
        return f"{figures}  MISSED: over {finding.tolerance:.0%}"
    return f"{figures}  passed: within {finding.tolerance:.0%}"


def _as_json(finding: Finding) -> dict[str, Any]:
    passed = {Verdict.PASSED: True, Verdict.MISSED: False, Verdict.SHOWN_ONLY: None}[finding.verdict]
    return asdict(finding) | {"error": abs(finding.error), "passed": passed, "verdict": finding.verdict.value}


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
        entries = [_with_its_error(row["figures"][name], row["errors"][name]) for row in rows[:-1]]
        entries.append(_with_its_error(rows[-1]["figures"][name], None))
        lines.append(f"{name:34}" + "".join(f"{entry:>18}" for entry in entries))
    if comm.is_root:
        options.show(as_json, rows, lines)


def _with_its_error(value: float, error: float | None) -> str:
    return f"{value:.5g}" if error is None else f"{value:.5g} ({error:+.0%})"
