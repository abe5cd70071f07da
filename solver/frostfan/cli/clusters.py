"""frostfan doctor and frostfan submit."""

from dataclasses import asdict
from typing import Annotated

import typer

from ..errors import SolutionError
from . import options


def doctor(as_json: options.JsonOption = False) -> None:
    """Show which backends, GPUs and MPI are here, and test each against the CPU."""
    from ..clusters.doctor import examine

    findings = list(examine())
    lines = []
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
    sbatch: options.SbatchOption = None,
    resume: Annotated[bool, typer.Option("--resume", help="Continue the run in the folder.")] = False,
    plugins: options.PluginOption = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the job script, and do nothing else.")] = False,
    as_json: options.JsonOption = False,
) -> None:
    """Send a case or a study to Slurm. At the time limit the job saves a checkpoint, requeues and resumes."""
    from ..case.loading import load_case
    from ..clusters import slurm
    from ..registry import load_plugins
    from ..studies.design import Design, is_study
    from .slurm_jobs import case_submission, study_submission

    ranks = ranks or gpus or nodes
    job = slurm.Job(
        ranks=ranks,
        nodes=nodes,
        threads=threads,
        gpus_per_node=slurm.gpus_per_node(gpus, ranks, nodes),
        time_limit=options.slurm_seconds(time),
        requeues=requeues,
        partition=partition,
        account=account,
        mpi=mpi,
        sbatch_options=tuple(sbatch or ()),
    )
    loaded = load_plugins(plugins or ())
    if is_study(case):
        work = study_submission(Design.load(case, settings or []), job, output, resume)
    else:
        work = case_submission(load_case(case, settings or ()), job, output, resume)
    flags = [f"--plugin={slurm.plugin_copies(loaded)[path]}" for path in loaded]
    folder = work.folder
    script = slurm.job_script(work.name, [*work.command, *flags], work.job)
    number = None if dry_run else slurm.submit(script, work.keep, loaded, folder, resume)
    line = script.rstrip() if dry_run else f"Submitted job {number}. Its log and results go to {folder.path}."
    options.show(as_json, {"job": number, "folder": str(folder.path), "script": script}, [line])
