"""Hand a process or a diagnostic the parts that it names, and no others."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

T = TypeVar("T")


class Parts:
    """The flow's own, and those that processes have provided so far."""

    def __init__(self, parts: Mapping[str, Any]) -> None:
        self._parts = dict(parts)
        self._missed: dict[str, object] = {}

    def build(self, make: Callable[..., T]) -> T:
        """Call it with the part of each keyword-only parameter's name. One with a default may go without."""
        parameters = inspect.signature(make).parameters.values()
        wanted = [each.name for each in parameters if each.kind == each.KEYWORD_ONLY]
        self._missed |= {name: make for name in wanted if name not in self._parts}
        return make(**{name: self._parts[name] for name in wanted if name in self._parts})

    def with_more(self, more: Mapping[str, Any]) -> "Parts":
        return Parts({**self._parts, **more})

    def add(self, provided: Mapping[str, Any]) -> None:
        for name in provided:
            if name in self._parts:
                raise TypeError(f"{name} is provided twice")
            if name in self._missed:
                raise TypeError(f"{self._missed[name]} needs {name}, so it must be of a later stage than its provider")
        self._parts |= provided
