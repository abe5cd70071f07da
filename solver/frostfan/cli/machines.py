"""frostfan doctor and frostfan submit."""

import math
from dataclasses import asdict
from typing import Annotated

import typer

from ..errors import SolutionError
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
    plugins: options.PluginOption = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the job script, and do nothing else.")] = False,
    as_json: options.JsonOption = False,
) -> None:
    """Send a case or a study to Slurm. At the time limit the job saves a checkpoint, requeues and resumes."""
    from ..case.loading import load_case
    from ..output.checkpoint import Checkpoint
    from ..output.folder import RunFolder
    from ..parallel.decomposition import decompose
    from ..registry import load_plugins
    from ..running import slurm
    from ..running.origin import origin_of
    from ..running.plan import Plan
    from ..running.resuming import as_it_began, require_resumable
    from ..studies.cost import Cost
    from ..studies.design import Design, find_study, is_study

    job = slurm.Job(
        ranks=ranks or gpus or nodes,
        nodes=nodes,
        threads=threads,
        gpus_per_node=math.ceil(gpus / nodes),
        time_limit=options.slurm_seconds(time),
        requeues=requeues,
        partition=partition,
        account=account,
        mpi=mpi,
        sbatch_options=tuple(sbatch or ()),
    )
    flags, loaded = [f"--plugin={path}" for path in load_plugins(plugins or ())], None
    if is_study(case):
        Cost.of(design := Design.load(case, settings or []))
        name, command = design.study.name, ["study", str(find_study(case).resolve()), f"--threads={threads}"]
        flags += [f"--set={setting}" for setting in settings or ()]
    else:
        plan = Plan.of(loaded := load_case(case, settings or ()))
        decompose(loaded, plan.mesh, job.ranks)
        name, command = loaded.name, list(slurm.RUN_COMMAND)
    folder = RunFolder(output) if output else RunFolder.default(name, resume)
    origin = None
    if loaded and resume and folder.checkpoint.exists():
        plan = as_it_began(plan, checkpoint := Checkpoint.open(folder.checkpoint))
        loaded, origin = plan.case, require_resumable(plan, checkpoint)
    elif loaded:
        origin = origin_of(loaded, plan.mesh)
    script = slurm.job_script(name, [*command, *flags], job)
    number = None if dry_run else slurm.submit(script, loaded, origin, folder, resume)
    line = script.rstrip() if dry_run else f"Submitted job {number}. Its log and results go to {folder.path}."
    options.show(as_json, {"job": number, "folder": str(folder.path), "script": script}, [line])
