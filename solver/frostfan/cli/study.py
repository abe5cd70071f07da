"""frostfan study."""

import logging
import math
import time
from typing import Annotated

import typer

from ..errors import STOPPED_EARLY, InputError, SolutionError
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
    sbatch: options.SbatchOption = None,
    plugins: options.PluginOption = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only give the cost, and any job script.")] = False,
    as_json: options.JsonOption = False,
) -> None:
    """Run a sweep, an optimisation or a placement. The same line resumes it, and works under mpirun."""
    from ..clusters.slurm import Job
    from ..parallel.communicator import Communicator
    from ..parallel.world import join_world, usable_cores
    from ..registry import load_plugins
    from ..reports.pages import as_lines
    from ..reports.words import duration_in_words
    from ..results.folder import RunFolder
    from ..running.options import Options
    from ..running.stopping import StopMonitor
    from ..studies import study_page
    from ..studies.cost import Cost
    from ..studies.design import Design, find_study
    from ..studies.machine_table import machines_compared
    from ..studies.record import is_kept_study
    from ..studies.run_study import run_study
    from ..studies.workers import PooledWorkers, RunRequest, runs_that_fit

    comm = join_world()
    limit = options.wall_seconds("--wall-time", wall_time) if wall_time else None
    loaded = comm.together(lambda: load_plugins(plugins or ()))
    design = comm.from_root(lambda: Design.load(file, settings or []))
    cost = comm.from_root(lambda: Cost.of(design))
    own_folder = design.folder if is_kept_study(find_study(file)) else None
    folder = (output or own_folder or RunFolder.default(design.study.name, reuse=True).path).resolve()
    is_local = comm.size == 1 and not slurm
    count = jobs or (runs_that_fit(cost.largest, backend.value, len(usable_cores()) // threads) if is_local else 50)
    count = min(count if comm.size == 1 else comm.size, cost.runs)
    array = None
    if slurm:
        from ..studies.arrays import SlurmWorkers

        gpus = int(backend == "gpu")
        seconds = options.slurm_seconds(job_time)
        needed = cost.largest.host_bytes(cost.largest.mesh.shape, bool(gpus))
        job = Job(1, 1, threads, gpus, seconds, 0, partition, account, None, tuple(sbatch or ()), needed)
        array = SlurmWorkers(folder / "slurm", count, job)
    elif sbatch:
        raise InputError("--sbatch is for --slurm. Add that, or leave it out.")
    seconds = cost.core_seconds / count / threads**0.85
    line = (
        f"{cost.runs} runs of {cost.largest.mesh.cells:,} cells, {count} at once: "
        f"roughly {duration_in_words(seconds)} on CPUs."
    )
    if dry_run:
        figures = {"runs": cost.runs, "cells": cost.largest.mesh.cells, "run_time": seconds}
        script = array.script(min(design.most_at_once, cost.runs)) if array else None
        if comm.is_root:
            options.show(as_json, figures | {"script": script}, [line, *filter(None, [script])])
        return
    log.info(line)
    for warning in cost.largest.warnings:
        log.warning(warning)
    how = Options(backend.value, threads, resume=True, report=False, shared=folder / "shared")
    template = RunRequest(cost.largest.case, folder, how, limit and time.time() + limit, loaded)
    with StopMonitor(Communicator(), limit, math.inf) as monitor, comm.farm() as ranks:
        if not comm.is_root:
            return
        record = run_study(design, cost, folder, array or PooledWorkers(count, ranks), template, monitor)
    report = study_page.write_study_report(folder)
    top = "Best run" if record.get("lead_is_clear") else "Top run"
    lines = [*study_page.answer(record), *(f"Warning: {doubt}" for doubt in study_page.doubts(record))]
    if machines := machines_compared(folder, record, draw=False):
        lines += ["", *as_lines([machines]), ""]
    lines += [f"{top}: {folder / 'runs' / name}" for name in record.get("best", {}).get("runs", ())]
    options.show(as_json, record, [*lines, f"Table: {folder / 'results.csv'}", f"Report: {report}"])
    if record["status"] != "finished":
        raise typer.Exit(STOPPED_EARLY)
    if record["failed"]:
        raise typer.Exit(SolutionError.exit_status)
