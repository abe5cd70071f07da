"""frostfan run."""

from typing import Annotated

import typer

from ..errors import STOPPED_EARLY, InputError
from . import options


def run(
    case: options.CaseArgument,
    output: options.OutputOption = None,
    settings: options.SetOption = None,
    backend: options.BackendOption = options.Backend.auto,
    threads: options.ThreadsOption = None,
    resume: Annotated[bool, typer.Option("--resume", help="Continue from the folder's checkpoint, if any.")] = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier run in the folder.")] = False,
    wall_time: options.WallTimeOption = None,
    report: Annotated[bool, typer.Option(help="Write report.html at the end.")] = True,
    plugins: options.PluginOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Simulate a case. The same line works under mpirun and srun."""
    from ..case.loading import load_case
    from ..parallel.world import join_world
    from ..registry import load_plugins
    from ..reports.words import answer, fan_in_words
    from ..results.replacing import home_of
    from ..running.run import run as run_case

    comm = join_world()
    if resume and overwrite:
        raise InputError("--resume continues a run and --overwrite replaces it. Give one of the two.")
    limit = None if wall_time is None else options.wall_seconds("--wall-time", wall_time)
    comm.together(lambda: load_plugins(plugins or ()))
    loaded = comm.from_root(lambda: load_case(case, settings or ()))
    results = run_case(
        loaded,
        output,
        backend=backend.value,
        threads=threads,
        resume=resume,
        overwrite=overwrite,
        wall_time=limit,
        progress=True,
        report=report,
    )
    summary = results.summary
    stopped = results.summary["status"] == "stopped"
    last = f"Report: {results.path / 'report.html'}" if report else f"Results: {results.path}"
    if stopped:
        last = f"{summary['message']} To continue, run again with: -o {home_of(results.path)} --resume"
    if comm.is_root:
        options.show(as_json, summary, [*answer(summary), *map(fan_in_words, summary["fans"]), last])
    if stopped:
        raise typer.Exit(STOPPED_EARLY)
