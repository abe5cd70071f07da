"""The base of every part of the schema, and validation that speaks in files and lines."""

import math
import re
from collections.abc import Mapping
from difflib import get_close_matches
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal, Self, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails, PydanticCustomError

from ..errors import InputError
from ..reading.text import as_choice
from .document import Document, Key

DERIVED = math.nan
"""The default of a key whose value follows from other keys. No loaded case still holds it."""


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", populate_by_name=True, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _tidy(cls, data: Any) -> Any:
        """Refuse unknown keys, take an empty key for its default, and choices in any letter case."""
        data = cls._expand(data)
        if not isinstance(data, dict):
            return data
        fields = {info.alias or name: info for name, info in cls.model_fields.items()}
        tidy = {}
        for key, value in data.items():
            if key not in fields and key not in cls.model_fields:
                raise problem((key,), _unknown_key(str(key), list(fields)))
            if key in fields and isinstance(value, str) and _is_choice(fields[key].annotation):
                value = re.sub(r"^(counter|anti)-?", "anti", as_choice(value))
            if value is not None:
                tidy[key] = value
        return tidy

    @classmethod
    def _expand(cls, data: Any) -> Any:
        """Write out a short form."""
        return data

    def given(self, name: str) -> bool:
        return name in self.model_fields_set

    def with_defaults(self, **defaults: object) -> Self:
        """A copy with these values for the keys that were not given."""
        return self.model_copy(update={key: value for key, value in defaults.items() if not self.given(key)})

    def require_same_length(self, first: str, *others: str) -> None:
        for key in others:
            count = len(getattr(self, key))
            wanted = len(getattr(self, first))
            if count != wanted:
                raise problem((key,), f"has {count} values, but {first} has {wanted}. Give as many of each.")

    def require_rising(self, key: str) -> None:
        values = getattr(self, key)
        if len(values) < 2 or any(low >= high for low, high in pairwise(values)):
            raise problem((key,), "needs two or more values, each above the one before. Sort them, and drop repeats.")

    def require_absent(self, key: str, *others: str) -> Self:
        for other in others:
            if self.given(other):
                raise problem((key,), f"is given beside {other}. Keep one of the two.")
        return self


def listed(given: Any) -> Any:
    """For a key that takes a list, or one item alone."""
    return given if isinstance(given, list | tuple) else [given]


def _is_choice(annotation: Any) -> bool:
    return get_origin(annotation) is Literal or any(get_origin(option) is Literal for option in get_args(annotation))


def problem(key: Key, text: str) -> PydanticCustomError:
    """An error at a key below the section that raises it. `text` continues a sentence about that key."""
    return PydanticCustomError("problem", "{text}", {"key": key, "text": text})


def suggestion(word: str, known: list[str], noun: str) -> str:
    close = get_close_matches(word, known, 1) or [name for name in known if word and word in name]
    return f"Did you mean {close[0]}?" if close else f"The {noun} are: {', '.join(known)}."


def _unknown_key(key: str, known: list[str]) -> str:
    if re.match(r"\d", key):
        return "is not a key. If this is a decimal comma, write a decimal point."
    if ":" in key:
        return "is not a key. Put a space after the colon."
    return f"is not a known key. {suggestion(key, known, 'keys here')}"


S = TypeVar("S", bound=Section)


def validate(model: type[S], document: Document, below: Key = (), data: Any = None) -> S:
    """The whole document, or the data that stands below a key of it."""
    try:
        return model.model_validate(data if below else document.data)
    except ValidationError as error:
        found = {(*below, *key): text for key, text in map(_explain, error.errors())}
        parents = {key[:length] for key in found for length in range(len(key))}
        innermost = [key for key in found if key not in parents]
        raise InputError("\n".join(document.describe(key, found[key]) for key in innermost[:10])) from None


def with_columns(section: S, path: Path, columns: Mapping[str, Any]) -> S:
    """The section with the columns of its `file` inline, so that a stored case does not need that file."""
    given = {key: getattr(section, key) for key in section.model_fields_set - {"file"}}
    return validate(type(section), Document(str(path), given | dict(columns)))


_LIMITS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}


def _explain(details: ErrorDetails) -> tuple[Key, str]:
    key = details["loc"]
    context = details.get("ctx", {})
    given = details["input"]
    shown = {dict: "a mapping", list: "a list", type(None): "empty"}.get(type(given), str(given)[:60])
    for name, words in _LIMITS.items():
        if name in context:
            return key, f"is {shown}, but must be {words} {context[name]:g}. Check its sign and unit."
    match details["type"]:
        case "problem":
            return (*key, *context["key"]), context["text"]
        case "value_error":
            return key, str(context["error"])
        case "missing":
            return key, "is missing. Add it; `frostfan new` writes an example."
        case "literal_error":
            choices = re.findall(r"'([^']*)'", context["expected"])
            return key, f"is {shown}, which is not a choice here. {suggestion(shown, choices, 'choices')}"
        case "model_type" | "dict_type":
            return key, f"is {shown}, but must be a mapping, such as {{key: value}}."
        case "tuple_type":
            return key, f"is {shown}, but must be a list, such as [first, second]."
        case "too_long":
            advice = "Check for decimal commas." if context["max_length"] <= 3 else "Use fewer."
            return key, f"has {len(given):,} items, but takes {context['max_length']:,} at most. {advice}"
        case "too_short":
            return key, f"has {len(given)} items, but needs {context['min_length']} or more."
        case "bool_parsing" | "bool_type":
            return key, f"is {shown}, but must be true or false."
        case "int_parsing" | "int_type" | "int_from_float":
            return key, f"is {shown}, but must be a whole number."
    return key, f"is {shown}. {details['msg']}."
