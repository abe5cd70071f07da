"""The schema for people and editors: a page of every key, and a JSON Schema."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any, Literal, get_args, get_origin

import yaml
from pydantic.fields import FieldInfo
from pydantic.json_schema import GenerateJsonSchema

from ..reading.units import Kind
from .boundaries import Soil
from .bundled import KEYS
from .schema import Case
from .section import Section

_UNITS = {"dimensionless": "number", "degC": "°C", "deg": "°", "N*m/m": "N·m/m"}


@cache
def _meanings() -> Any:
    return yaml.safe_load(KEYS.read_text(encoding="utf-8"))


class _AsTyped(GenerateJsonSchema):
    """A quantity may carry a unit; a section may have a short form; a list may be one item, a file or a place."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def float_schema(self, schema: Any) -> dict[str, Any]:
        return {"type": ["number", "string"]}

    def str_schema(self, schema: Any) -> dict[str, Any]:
        return {"type": ["string", "number"]}

    def tuple_schema(self, schema: Any) -> dict[str, Any]:
        return super().tuple_schema(schema) | {"type": ["array", "number", "string", "object"]}

    def default_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])

    def model_schema(self, schema: Any) -> dict[str, Any]:
        model = schema["cls"]
        described = super().model_schema(schema)
        for key, about in described["properties"].items():
            about["description"] = _meanings()[model.__name__][key]
        if model._expand.__func__ is not Section._expand.__func__:  # type: ignore[attr-defined]
            described["type"] = ["object", "string"]
        if model is Soil:
            described["properties"]["type"] = {"type": "string", "description": "Such as moist-clay."}
        return described


def json_schema() -> dict[str, Any]:
    return {"$schema": _AsTyped.schema_dialect} | Case.model_json_schema(schema_generator=_AsTyped)


def _parts(annotation: Any) -> Iterator[Any]:
    """The type, and all that it is made of."""
    yield annotation
    for part in get_args(annotation) if get_origin(annotation) is not Literal else ():
        yield from _parts(part)


def _sections(model: type[Section], path: str, found: dict[type[Section], str]) -> dict[type[Section], str]:
    found[model] = path
    for name, info in model.model_fields.items():
        for part in _parts(info.annotation):
            if isinstance(part, type) and issubclass(part, Section) and part not in found:
                _sections(part, f"{path}.{name}{'[]' if _is_list(info) else ''}".lstrip("."), found)
    return found


def _is_list(info: FieldInfo) -> bool:
    return any(get_origin(part) is tuple for part in _parts(info.annotation))


def _kind(info: FieldInfo, sections: dict[type[Section], str]) -> str:
    parts = list(_parts(Annotated[info.annotation, *info.metadata, None]))
    kinds = [f"`{sections[part]}`" for part in parts if isinstance(part, type) and part in sections]
    kinds += [", ".join(get_args(part)) for part in parts if get_origin(part) is Literal]
    units = [part.func.unit for part in parts if isinstance(getattr(part, "func", None), Kind)]
    kinds += [_UNITS.get(unit, unit.replace("^2", "²").replace("^3", "³")) for unit in units]
    kinds += [{bool: "true or false", int: "whole number"}[part] for part in parts if part in (bool, int)]
    return ("list of " if _is_list(info) else "") + next(iter(kinds), "text")


def _default(name: str, info: FieldInfo) -> str:
    values = info.default if isinstance(info.default, tuple) else (info.default,)
    if info.is_required():
        return "needed"
    if not all(isinstance(v, str | int) or (isinstance(v, float) and math.isfinite(v)) for v in values) or (
        name == "name" or (name in ("layers", "max_iterations", "points") and not info.default)
    ):
        return ""
    return ", ".join(f"{value:g}" if isinstance(value, float) else str(value).lower() for value in values)


def markdown() -> str:
    lines = [
        "# Reference",
        "",
        "`frostfan schema --markdown` writes this page: the keys of a case, and then what a run stores.",
        "The [guide](case.md) has examples.",
    ]
    meanings = _meanings()
    sections = _sections(Case, "", {})
    for model, path in sections.items():
        lines += [
            "",
            f"## {f'`{path}`' if path else 'Top level'}",
            "",
            "| key | value | default | meaning |",
            "|---|---|---|---|",
        ]
        for name, info in model.model_fields.items():
            key = info.alias or name
            lines.append(
                f"| `{key}` | {_kind(info, sections)} | {_default(name, info)} | {meanings[model.__name__][key]} |"
            )
    return "\n".join(lines)
