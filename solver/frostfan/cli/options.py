"""Arguments that several commands share, and the printing of results."""

import re
from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError
from ..formats import json_text


class Backend(StrEnum):
    auto = "auto"
    cpu = "cpu"
    gpu = "gpu"


CaseArgument = Annotated[str, typer.Argument(metavar="CASE", help="A case file, or the name of a bundled case.")]
OutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="DIR", help="The run's folder; runs/NAME by default.")
]
SetOption = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a key, such as fans.0.tilt=12.")
]
BackendOption = Annotated[Backend, typer.Option(case_sensitive=False, help="auto takes a GPU if one works.")]
ThreadsOption = Annotated[int | None, typer.Option(min=1, help="CPU threads for each rank; its cores by default.")]
WallTimeOption = Annotated[
    str | None, typer.Option(metavar="TIME", help="Stop with a checkpoint within this time, such as 4h.")
]
PluginOption = Annotated[
    list[Path] | None, typer.Option("--plugin", metavar="FILE.py", help="Run this Python file's physics too.")
]
SbatchOption = Annotated[list[str] | None, typer.Option(help="Another Slurm option, such as --sbatch=--qos=long.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]


def wall_seconds(option: str, text: str) -> float:
    """A time with a unit, or Slurm's [days-]hours:minutes:seconds."""
    from ..reading.units import DURATION

    clock = re.fullmatch(r"(?:(\d+)-)?(\d+):(\d\d):(\d\d)", text)
    try:
        units = (86400, 3600, 60, 1)
        value = (
            sum(int(n) * unit for n, unit in zip(clock.groups("0"), units, strict=True)) if clock else DURATION(text)
        )
    except ValueError as error:
        raise InputError(f"{option} {error}") from None
    if value <= 0:
        raise InputError(f"{option} is {text}, but must be more than 0.")
    return value


def slurm_seconds(text: str) -> float:
    if text.isdecimal():
        raise InputError(f"--time {text} is minutes to Slurm, but seconds to frostfan. Add a unit, as in {text}min.")
    return wall_seconds("--time", text)


def quantity(option: str, text: str, kind: Callable[[str], float], least: float, most: float) -> float:
    try:
        value = kind(text)
    except ValueError as error:
        raise InputError(f"{option} {error}") from None
    if not least <= value <= most:
        raise InputError(f"{option} is {text}, but must be from {least:g} to {most:g} in SI units. Check its unit.")
    return value


def position(option: str, text: str) -> tuple[float, float]:
    found = re.fullmatch(r"(-?\d+\.?\d*), ?(-?\d+\.?\d*)", text)
    if not found or abs(float(found[1])) > 180 or abs(float(found[2])) > 89:
        raise InputError(f"{option} is {text}, but must be longitude and then latitude, such as -120.5,46.6.")
    return float(found[1]), float(found[2])


def pairs(option: str, given: list[str] | None, keys: list[str]) -> dict[str, str]:
    """From KEY=VALUE, as often as the option was given."""
    found = {}
    for text in given or ():
        key, _, value = text.partition("=")
        key = re.sub(r"[ -]", "_", key.strip().lower())
        key = "speed" if key in ("wind", "wind_speed") else key
        if key not in keys or not value:
            raise InputError(f"{option} {text}: write it as KEY=VALUE. The keys are: {', '.join(keys)}.")
        found[key] = value.strip()
    return found


def show(as_json: bool, result: Any, lines: list[str]) -> None:
    print(json_text(result) if as_json else "\n".join(lines))
