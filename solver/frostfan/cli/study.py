"""frostfan study."""

import logging
import math
import time
from typing import Annotated

import typer

from ..errors import STOPPED_EARLY, SolutionError
from . import options

log = logging.getLogger(__name__)


def study(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A study file or folder, or a bundled study's name.")],
    output: options.OutputOption = None,
    settings: options.SetOption = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, help="Runs at once; by default, as cores and memory allow.")
    ] = None,
    backend: options.BackendOption = options.Backend.auto,
    threads: Annotated[int, typer.Option(min=1, help="CPU threads for each run.")] = 1,
    wall_time: options.WallTimeOption = None,
    slurm: Annotated[bool, typer.Option("--slurm", help="Send the runs to Slurm as job arrays, and wait.")] = False,
    job_time: Annotated[str, typer.Option("--time", help="With --slurm, each job's time limit.")] = "1h",
    partition: Annotated[str | None, typer.Option(help="Slurm partition.")] = None,
    account: Annotated[str | None, typer.Option(help="Slurm account.")] = None,
    plugins: options.PluginOption = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Give the cost, and do nothing else.")] = False,
    as_json: options.JsonOption = False,
) -> None:
    """Run a sweep, an optimisation or a placement. The same line resumes it, and works under mpirun."""
    from ..analysis.words import duration_in_words
    from ..output.folder import RunFolder
    from ..parallel.joining import join_team, usable_cores
    from ..parallel.team import Team
    from ..registry import load_plugins
    from ..running.options import Options
    from ..running.stopping import Watch
    from ..studies import telling
    from ..studies.conducting import conduct
    from ..studies.cost import Cost
    from ..studies.design import Design, find_study
    from ..studies.record import is_kept_study
    from ..studies.workers import Errand, LocalWorkers, SlurmWorkers, Workers, runs_that_fit

    team, limit = join_team(), options.wall_seconds("--wall-time", wall_time) if wall_time else None
    loaded = team.together(lambda: load_plugins(plugins or ()))
    design = team.by_leader(lambda: Design.load(file, settings or []))
    cost = team.by_leader(lambda: Cost.of(design))
    own_folder = design.folder if is_kept_study(find_study(file)) else None
    folder = (output or own_folder or RunFolder.default(design.study.name, reuse=True).path).resolve()
    is_local = team.size == 1 and not slurm
    count = jobs or (runs_that_fit(cost.largest, backend.value, len(usable_cores()) // threads) if is_local else 50)
    count = min(team.size - 1 or count, cost.runs)
    seconds = cost.core_seconds / count / threads**0.85
    line = (
        f"{cost.runs} runs of {cost.largest.mesh.cells:,} cells, {count} at once: "
        f"roughly {duration_in_words(seconds)} on CPUs."
    )
    if dry_run:
        if team.leads:
            options.show(as_json, {"runs": cost.runs, "cells": cost.largest.mesh.cells, "run_time": seconds}, [line])
        return
    log.info(line)
    for warning in cost.largest.warnings:
        log.warning(warning)
    how = Options(backend.value, threads, resume=True, report=False, shared=folder / "shared")
    template = Errand(cost.largest.case, folder, how, limit and time.time() + limit, loaded)
    with Watch(Team(), limit, math.inf) as watch, team.farm() as ranks:
        if not team.leads:
            return
        workers = Workers(ranks, count) if ranks else LocalWorkers(count)
        if slurm:
            minutes = math.ceil(options.slurm_seconds(job_time) / 60)
            wanted = {"partition": partition, "account": account, "gpus_per_node": int(backend == "gpu")}
            wanted |= {"time": minutes, "cpus_per_task": threads, "signal_delay_s": min(90, 20 * minutes)}
            workers = SlurmWorkers(folder / "slurm", count, **{key: value for key, value in wanted.items() if value})
        record = conduct(design, cost, folder, workers, template, watch)
    report = telling.write_study_report(folder)
    top = "Best run" if record.get("lead_is_clear") else "Top run"
    lines = [*telling.answer(record), *(f"Warning: {doubt}" for doubt in telling.doubts(record))]
    lines += [f"{top}: {folder / 'runs' / name}" for name in record.get("best", {}).get("runs", ())]
    options.show(as_json, record, [*lines, f"Table: {folder / 'results.csv'}", f"Report: {report}"])
    if record["status"] != "finished":
        raise typer.Exit(STOPPED_EARLY)
    if record["failed"]:
        raise typer.Exit(SolutionError.exit_status)
