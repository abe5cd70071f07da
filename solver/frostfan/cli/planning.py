"""frostfan plan and frostfan estimate."""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from ..parallel.launcher import launched_as
from . import options


def plan(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="It names a weather record, a field and a crop.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="The plan's folder; runs/NAME by default.")
    ] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a key, such as fans.price=35000.")
    ] = None,
    confirm: Annotated[
        bool, typer.Option("--confirm", help="Run the layout's worst nights in the flow solver.")
    ] = False,
    backend: options.BackendOption = options.Backend.auto,
    threads: options.ThreadsOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Find how many fans a field needs, where they should stand, and whether they pay."""
    from ..planning import words
    from ..planning.farm import Farm
    from ..planning.flow_runs import FlowRuns
    from ..planning.folder import PAGE
    from ..planning.making import make_plan
    from ..reports.pages import Chapter, as_lines
    from ..results.folder import RunFolder

    _require_one_process("plan")
    farm = Farm.load(file, settings or ())
    folder = output or RunFolder.default(farm.plan.name, reuse=True).path
    record = make_plan(farm, folder, FlowRuns(folder, backend.value, threads), confirm)
    tables = [words.options_table(record), *([words.confirmed_table(record)] if record["confirmed"] else [])]
    reasons = [*words.reasons(record), *words.confirmation(record)]
    warnings = [f"Warning: {warning}" for warning in record["warnings"]]
    lines = as_lines([Chapter(words.answer(record), reasons, tables=tables, warnings=warnings)])
    options.show(as_json, record, [*lines, "", f"Page: {folder / PAGE}"])


def estimate(
    case: options.CaseArgument,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Its folder; runs/NAME-estimate by default.")
    ] = None,
    settings: options.SetOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Estimate a case's lasting warming in a second, from a table of the flow solver's runs."""
    from ..case.loading import load_case
    from ..estimate.estimating import estimate_case
    from ..estimate.storing import in_words, write_estimate
    from ..results.folder import RunFolder

    _require_one_process("estimate")
    found = estimate_case(load_case(case, settings or ()))
    folder = RunFolder(output) if output else RunFolder.default(f"{found.case.name}-estimate", reuse=True)
    summary = write_estimate(found, folder)
    options.show(as_json, summary, [*in_words(summary), f"Results: {folder.path}"])


def _require_one_process(command: str) -> None:
    if launched_as()[1] > 1:
        raise InputError(f"frostfan {command} is one process. Start it without mpirun or srun.")
