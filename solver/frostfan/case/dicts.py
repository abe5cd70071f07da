"""A case that was given as a Python dict, as the document that its YAML would give.

Every value becomes text, as a file's are, so that both meet the very same checks.
"""

import datetime
import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from .document import MAX_DEPTH, MAX_VALUES, Document, Key, tidy_key

PLACE = "<dict>"
"""What an error names, where it would name a file and a line."""


def document_of(given: Mapping[str, Any]) -> Document:
    """It shares nothing with the caller's dict. Its name lies in the current folder, so paths count from there."""
    document = Document("case", places={(): PLACE})
    document.data = _Copier(document).value(given, ())
    return document


class _Copier:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._count = 0

    def value(self, given: Any, key: Key) -> Any:
        self._count += 1
        if len(key) > MAX_DEPTH or self._count > MAX_VALUES:
            limits = f"{MAX_DEPTH} levels or {MAX_VALUES:,} values"
            raise self._document.error(key[:1], f"passes the limit of {limits}. Use fewer, and none that holds itself.")
        self._document.places[key] = PLACE
        if given is None:
            return None
        if isinstance(given, Mapping):
            return self._mapping(given, key)
        if hasattr(given, "units") or hasattr(given, "unit"):  # as an array, it would lose its unit in silence
            raise self._document.error(key, "has a unit of its own. Give plain numbers, or text such as '20 min'.")
        if hasattr(given, "__array__"):
            array = np.asarray(given)
            given = array if array.ndim else array[()]
        if isinstance(given, list | tuple | range | np.ndarray):
            return [self.value(item, (*key, number)) for number, item in enumerate(given)]
        return self._text(given, key)

    def _mapping(self, given: Mapping[Any, Any], key: Key) -> dict[str, Any]:
        copy: dict[str, Any] = {}
        for written, value in given.items():
            name = tidy_key(str(written))
            if name in copy:
                raise self._document.error((*key, name), f"is repeated, as {written!r}. Keep one.")
            copy[name] = self.value(value, (*key, name))
        return copy

    def _text(self, given: Any, key: Key) -> str:
        if isinstance(given, bool | np.bool_):
            return "true" if given else "false"
        if isinstance(given, os.PathLike):
            return os.fsdecode(given)
        # numpy counts a span of time as a whole number.
        if isinstance(given, str | numbers.Real | datetime.date) and not isinstance(given, np.timedelta64):
            return str(given)
        advice = "Give a number, text such as '20 min', a path, a list or a dict."
        raise self._document.error(key, f"is of type {type(given).__name__}, which a case cannot hold. {advice}")
