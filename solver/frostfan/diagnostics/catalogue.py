"""Every diagnostic that there is, and what follows from their declarations."""

import pkgutil
from collections.abc import Iterator, Mapping
from functools import cache
from importlib import import_module
from typing import Any

from ..case.schema import Case
from ..formats import numeric_columns
from .contract import Diagnostic
from .variables import Figure, Variable, declaration_of

_CLOCK = {"time": Figure("time since the start", "s"), "steps": Figure("steps taken", "1")}


@cache
def every_kind() -> list[type[Diagnostic]]:
    """Found by looking, so that there is no list to leave one out of. Those that others ask for come first."""
    package = import_module(__package__)
    kinds: list[type[Diagnostic]] = [
        each
        for found in pkgutil.iter_modules(package.__path__, f"{__package__}.")
        for each in vars(import_module(found.name)).values()
        if isinstance(each, type) and each.__module__ == found.name and Diagnostic in each.__bases__
    ]
    return sorted(kinds, key=lambda kind: kind.part_name is None)


def wanted_by(case: Case) -> list[type[Diagnostic]]:
    return [kind for kind in every_kind() if kind.is_wanted(case)]


def every_figure() -> dict[str, Figure]:
    return _CLOCK | {name: figure for kind in every_kind() for name, figure in kind.figures.items()}


def measured_figures(summary: Mapping[str, Any]) -> dict[str, float]:
    """Those of a summary that a diagnostic declared, a plugin's too, by their dotted paths."""
    declared = declared_figures(summary)
    return {name: value for name, value in numeric_columns(summary) if declaration_of(name, declared)}


def declared_figures(summary: Mapping[str, Any]) -> dict[str, Figure]:
    return every_figure() | {name: Figure(**about) for name, about in summary["plugin_figures"].items()}


def markdown() -> str:
    """For the manual's reference page."""
    figures = [f"| `{name}` | {each.units} | {_escaped(each.meaning)} |" for name, each in every_figure().items()]
    lines = ["## Figures of `summary.json` and `series.csv`", "", "A `*` stands for a name, a number or a threshold."]
    lines += ["", "| figure | units | meaning |", "|---|---|---|", *figures]
    for file, section in (("fields.nc", "variables"), ("statistics.nc", "statistics")):
        lines += ["", f"## Variables of `{file}`", "", "| variable | dimensions | units | meaning | with |"]
        lines += ["|---|---|---|---|---|", *_rows(section)]
    return "\n".join(lines)


def _rows(section: str) -> Iterator[str]:
    for kind in every_kind():
        declared: dict[str, Variable] = getattr(kind, section)
        keys = " or ".join(f"`output.{key}`" for key in kind.keys)
        for name, each in declared.items():
            dimensions = _escaped(", ".join(each.dimensions))
            yield f"| `{name}` | {dimensions} | {each.units} | {_escaped(each.meaning)} | {keys} |"


def _escaped(text: str) -> str:
    return text.replace("*", r"\*")
