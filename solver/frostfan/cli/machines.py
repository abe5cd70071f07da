"""frostfan doctor and frostfan submit."""

import math
from dataclasses import asdict
from typing import Annotated

import typer

from ..errors import InputError, SolutionError
from . import options


def doctor(as_json: options.JsonOption = False) -> None:
    """Show which backends, GPUs and MPI are here, and test each against the CPU."""
    from ..running.doctor import examine

    findings, lines = list(examine()), []
    for finding in findings:
        verdict = {None: "not found", True: "passed", False: "FAILED"}[finding.passed]
        error = "" if finding.error is None else f"; figures differ by {finding.error:.1e}"
        lines.append(f"{finding.name}: {verdict}: {finding.detail}{error}")
    options.show(as_json, [asdict(finding) for finding in findings], lines)
    if any(finding.passed is False for finding in findings):
        raise typer.Exit(SolutionError.exit_status)


def submit(
    case: options.CaseArgument,
    output: options.OutputOption = None,
    settings: options.SetOption = None,
    ranks: Annotated[int | None, typer.Option(min=1, help="MPI ranks; by default one for each GPU or node.")] = None,
    nodes: Annotated[int, typer.Option(min=1, help="Nodes.")] = 1,
    threads: Annotated[int, typer.Option(min=1, help="CPU cores for each rank.")] = 1,
    gpus: Annotated[int, typer.Option(min=0, help="GPUs in all, spread evenly over the nodes.")] = 0,
    time: Annotated[str, typer.Option(help="Each job's time limit, such as 4h or 04:00:00.")] = "1h",
    requeues: Annotated[int, typer.Option(min=0, help="How often the job may requeue itself to resume.")] = 20,
    partition: Annotated[str | None, typer.Option(help="Slurm partition.")] = None,
    account: Annotated[str | None, typer.Option(help="Slurm account.")] = None,
    mpi: Annotated[str | None, typer.Option(help="For srun --mpi, such as pmi2 or pmix.")] = None,
    sbatch: Annotated[list[str] | None, typer.Option(help="Another option, such as --sbatch=--qos=long.")] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Continue the run in the folder.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the job script, and do nothing else.")] = False,
    as_json: options.JsonOption = False,
) -> None:
    """Send a case to Slurm. At the time limit the job saves a checkpoint, requeues and resumes."""
    from ..case.loading import load_case
    from ..output.folder import RunFolder
    from ..parallel.decomposition import decompose
    from ..running import slurm
    from ..running.plan import Plan
    from ..running.resuming import checkpoint_to_resume

    if time.isdecimal():
        raise InputError(f"--time {time} is minutes to Slurm, but seconds to frostfan. Add a unit, as in {time}min.")
    job = slurm.Job(
        ranks=ranks or gpus or nodes,
        nodes=nodes,
        threads=threads,
        gpus_per_node=math.ceil(gpus / nodes),
        time_limit=options.wall_seconds("--time", time),
        requeues=requeues,
        partition=partition,
        account=account,
        mpi=mpi,
        sbatch_options=tuple(sbatch or ()),
    )
    plan = Plan.of(load_case(case, settings or ()))
    decompose(plan.case, plan.mesh, job.ranks)
    folder = RunFolder(output) if output else RunFolder.default(plan.case.name, resume)
    if resume and folder.checkpoint.exists():
        checkpoint_to_resume(plan, folder)
    script = slurm.job_script(plan.case, job)
    number = None if dry_run else slurm.submit(plan.case, job, folder, resume)
    line = script.rstrip() if dry_run else f"Submitted job {number}. Its log and results go to {folder.path}."
    options.show(as_json, {"job": number, "folder": str(folder.path), "script": script}, [line])
