"""frostfan check, frostfan new and frostfan schema."""

from pathlib import Path
from typing import Annotated

import typer

from ..case.bundled import bundled_cases, bundled_studies
from ..errors import InputError
from . import options


def check(
    case: options.CaseArgument,
    settings: options.SetOption = None,
    nodes: Annotated[int, typer.Option(min=1, help="Plan for this many machines like this one.")] = 1,
    plugins: options.PluginOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Validate a case; print its mesh, memory and rough run time, and any doubtful choice."""
    from ..case.loading import load_case
    from ..parallel.world import usable_cores
    from ..registry import load_plugins
    from ..reports.words import duration_in_words
    from ..running.origin import origin_of
    from ..running.plan import PROCESS_BYTES, Plan, available_memory

    load_plugins(plugins or ())
    plan = Plan.of(load_case(case, settings or ()))
    memory = plan.field_bytes(plan.mesh.shape) + nodes * PROCESS_BYTES
    cores = nodes * len(usable_cores())
    plan.require_memory(memory, nodes * available_memory(), "this machine" if nodes == 1 else "that cluster")
    origin_of(plan.case, plan.mesh)
    seconds = plan.rough_seconds(cores)
    result = {
        "name": plan.case.name,
        "cells": plan.mesh.cells,
        "shape": plan.mesh.shape,
        "memory": round(memory),
        "run_time": seconds,
        "notes": plan.case.notes,
        "warnings": plan.warnings,
    }
    lines = [
        f"{plan.case.name} is a valid case.",
        f"Mesh: {plan.mesh}",
        f"Memory: about {memory / 1e9:.2g} GB",
        f"Run time: roughly {duration_in_words(seconds)} on {cores} CPU core{'s' if cores > 1 else ''}",
        *(f"Note: {note}" for note in plan.case.notes),
        *(f"Warning: {warning}" for warning in plan.warnings),
    ]
    options.show(as_json, result, lines)


def new(
    name: Annotated[str, typer.Argument(help="The file to write. A bundled case's name copies it.")] = "case",
    list_only: Annotated[bool, typer.Option("--list", help="Only list the bundled cases.")] = False,
    as_json: options.JsonOption = False,
) -> None:
    """Write a commented case to start from, and list the bundled ones."""
    cases = bundled_cases() | bundled_studies()
    about = {key: path.read_text(encoding="utf-8").split("\n")[0].lstrip("# ") for key, path in cases.items()}
    lines = ["Bundled cases, then studies. `frostfan new NAME` copies one:"]
    lines += [f"  {key:15} {text}" for key, text in about.items()]
    target = None if list_only else Path(name if name.lower().endswith((".yaml", ".yml")) else f"{name}.yaml")
    if target:
        try:
            with target.open("xb") as file:
                file.write(cases.get(name, cases["starter"]).read_bytes())
        except FileExistsError:
            raise InputError(f"{target}: exists already. Give another name: frostfan new NAME") from None
        lines = [
            f"Wrote {target}. Edit it, then: frostfan {'study' if name in bundled_studies() else 'run'} {target}",
            "",
            *lines,
        ]
    options.show(as_json, {"file": target and str(target), "bundled": about}, lines)


def schema(
    markdown: Annotated[bool, typer.Option("--markdown", help="As the manual's reference page.")] = False,
    as_json: options.JsonOption = False,
) -> None:
    """Print the JSON Schema of a case file, for editors."""
    from ..case import reference
    from ..diagnostics import catalogue

    if markdown and not as_json:
        print(reference.markdown(), catalogue.markdown(), sep="\n\n")
    else:
        options.show(True, reference.json_schema(), [])
