"""The case of a stored run, to describe that run by. It need not pass today's checks, and needs none of its files."""

from typing import Any, TypeVar, get_args

from pydantic import ValidationError

from .schema import Case
from .section import Section

S = TypeVar("S", bound=Section)


def as_stored(data: dict[str, Any]) -> Case:
    return _section(Case, data)


def _section(model: type[S], data: dict[str, Any]) -> S:
    """Keys that are no longer known are left out, and values that are no longer allowed are kept."""
    fields = {key: info for name, info in model.model_fields.items() for key in (name, info.alias or name)}
    known = {key: value for key, value in data.items() if key in fields and value is not None}
    try:
        return model.model_validate(known)
    except ValidationError:
        return model.model_construct(**{key: _value(fields[key].annotation, value) for key, value in known.items()})


def _value(annotation: Any, value: Any) -> Any:
    if isinstance(value, list):
        return tuple(_value(annotation, each) for each in value)
    if isinstance(value, dict) and (model := _section_in(annotation)):
        return _section(model, value)
    return value


def _section_in(annotation: Any) -> type[Section] | None:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return annotation
    return next(filter(None, map(_section_in, get_args(annotation))), None)
