"""YAML as plain lists, mappings and text, with the line that each key came from.

Scalars stay text, and the schema decides what they mean. PyYAML's own guesses would read `1e-3`
as text, `22:30` as 1350 and `no` as false. Merge keys and repeated keys are handled in the same walk,
since a library's loader neither counts what aliases expand to, nor knows `First Layer` for `first_layer`.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

import yaml

from ..errors import InputError
from ..reading.text import read_text

Key: TypeAlias = tuple[str | int, ...]

MAX_DEPTH = 20
MAX_VALUES = 200_000  # with every alias expanded
_NULL = "tag:yaml.org,2002:null"
_MERGE = "tag:yaml.org,2002:merge"
_REPLACES = {"bearing": "sweep", "sweep": "bearing"}


def dotted(key: Key) -> str:
    return ".".join(map(str, key))


def differences(old: Any, new: Any, key: Key = ()) -> Iterator[tuple[Key, Any, Any]]:
    """Keys that only one side has are from another release, and no change."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in new:
            if name in old:
                yield from differences(old[name], new[name], (*key, name))
    elif isinstance(old, list) and isinstance(new, list) and any(isinstance(item, dict) for item in old + new):
        if len(old) != len(new):
            yield key, f"a list of {len(old)}", f"a list of {len(new)}"
        for number, (old_item, new_item) in enumerate(zip(old, new, strict=False)):
            yield from differences(old_item, new_item, (*key, number))
    elif old != new:
        yield key, old, new


@dataclass
class Document:
    name: str
    data: dict[str, Any] = field(default_factory=dict)
    places: dict[Key, str] = field(default_factory=dict)

    def place(self, key: Key) -> str:
        """Where the key, or else its nearest parent, was given."""
        parents = (key[:length] for length in range(len(key), -1, -1))
        return next((self.places[parent] for parent in parents if parent in self.places), f"{self.name}:1")

    def describe(self, key: Key, problem: str) -> str:
        return f"{self.place(key)}: {dotted(key) or 'the file'} {problem}"

    def error(self, key: Key, problem: str) -> InputError:
        return InputError(self.describe(key, problem))

    def override(self, override: "Override") -> None:
        key = override.key
        place = override.place
        holder: Any = self.data
        for depth, part in enumerate(key):
            _require_way_into(holder, part, dotted(key[:depth]), place)
            if isinstance(holder, list) and part == len(holder):
                holder.append(None)
            if isinstance(holder, dict):
                holder.setdefault(part, None)
                if len(key) > 2 and depth == 2 and key[0] == "fans":
                    holder.pop(_REPLACES.get(str(part), ""), None)
            if depth == len(key) - 1:
                holder[part] = deepcopy(override.value)
            elif key[: depth + 1] == ("mesh",) and isinstance(holder[part], str):
                holder[part] = {"preset": holder[part]}
            elif holder[part] is None:
                holder[part] = {}
                self.places[key[: depth + 1]] = place
            holder = holder[part]
        self.places = {other: where for other, where in self.places.items() if other[: len(key)] != key}
        self.places[key] = place


def _require_way_into(holder: Any, part: str | int, parent: str, place: str) -> None:
    if isinstance(holder, list) and not (isinstance(part, int) and part <= len(holder)):
        raise InputError(f"{place}: {parent} is a list of {len(holder)}; follow it with a number from 0.")
    if not isinstance(holder, list | dict):
        raise InputError(f"{place}: {parent} is a single value. Set it whole, as {parent}=VALUE.")
    if isinstance(holder, dict) and isinstance(part, int):
        raise InputError(f"{place}: the file has no list at {parent}. Set it whole, as {parent}=[…].")


@dataclass(frozen=True)
class Override:
    key: Key
    value: Any  # None for the default
    place: str  # where it was given

    @staticmethod
    def parse(setting: str, place: str) -> "Override":
        """From KEY=VALUE, with a dotted key and a YAML value."""
        path, equals, text = setting.partition("=")
        if not equals or not all(path.strip().split(".")):
            raise InputError(f"{place}: write it as KEY=VALUE, such as fans.0.tilt=12.")
        key = tuple(int(part) if part.isdecimal() else tidy_key(part) for part in path.strip().split("."))
        return Override(key, _Reader(place, lines=False).read(text), place)


def read_document(path: Path) -> Document:
    reader = _Reader(str(path))
    data = reader.read(read_text(path))
    if not isinstance(data, dict):
        problem = "is empty" if data is None else "has no `key: value` lines at its top level"
        raise InputError(f"{path}:1: the file {problem}. `frostfan new` writes a case to start from.")
    return Document(str(path), data, reader.places)


def tidy_key(key: str) -> str:
    return re.sub(r"[ -]+", "_", key.strip().lower())


class _Reader:
    def __init__(self, name: str, lines: bool = True) -> None:
        self.name = name
        self.lines = lines
        self.places: dict[Key, str] = {}
        self.values = 0

    def read(self, text: str) -> Any:
        # YAML forbids tabs in most places where people type them.
        if "\n " not in text:
            text = re.sub(r"(?m)^\t+", lambda tabs: "  " * len(tabs[0]), text)
        text = re.sub(r"(?m)^\s*$|(?<=\S)[ \t]+", lambda gap: gap[0].replace("\t", " "), text)
        self._require_few_values(text)
        try:
            nodes = [node for node in yaml.compose_all(text, yaml.SafeLoader) if node.tag != _NULL]
        except yaml.MarkedYAMLError as error:
            raise self._syntax_error(error) from None
        except yaml.reader.ReaderError as error:
            place = self._place(text.count("\n", 0, error.position))
            raise InputError(f"{place}: has a control character, code {error.character}. Delete it.") from None
        except RecursionError:
            raise InputError(f"{self.name}: is nested more than {MAX_DEPTH} deep. Flatten it.") from None
        if len(nodes) > 1:
            raise InputError(f"{self._place(nodes[1].start_mark.line)}: a second document starts. Remove the `---`.")
        return self._value(nodes[0], ()) if nodes else None

    def _require_few_values(self, text: str) -> None:
        """The fast parser counts them in a moment, before the one with the better messages builds them all."""
        with suppress(yaml.YAMLError):
            events = yaml.parse(text, yaml.CSafeLoader) if len(text) > MAX_VALUES else ()
            scalars = (event for event in events if isinstance(event, yaml.ScalarEvent))
            for event in islice(scalars, MAX_VALUES, None):
                place = self._place(event.start_mark.line if event.start_mark else 0)
                raise InputError(f"{place}: the file passes the limit of {MAX_VALUES:,} values. Use fewer.")

    def _place(self, line: int) -> str:
        return f"{self.name}:{line + 1}" if self.lines else self.name

    def _syntax_error(self, error: yaml.MarkedYAMLError) -> InputError:
        unclosed = error.context_mark if re.search("flow|quoted|simple key", error.context or "") else None
        mark = unclosed or error.problem_mark
        advice = "Check the indentation, that brackets and quotes close, and that a space follows each colon."
        if "'\\t'" in str(error.problem):
            advice = "This file indents with both tabs and spaces; use spaces alone."
        return InputError(f"{self._place(mark.line if mark else 0)}: is not valid YAML ({error.problem}). {advice}")

    def _value(self, node: yaml.Node, key: Key) -> Any:
        self.values += 1
        place = self._place(node.start_mark.line)
        if len(key) > MAX_DEPTH or self.values > MAX_VALUES:
            limits = f"{MAX_DEPTH} levels or {MAX_VALUES:,} values"
            raise InputError(f"{place}: the file passes the limit of {limits}. Check its aliases.")
        if not re.fullmatch(r"tag:yaml\.org,2002:\w+", node.tag):
            raise InputError(f"{place}: {dotted(key)} has the YAML tag {node.tag}. Remove the tag.")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, key)
        if isinstance(node, yaml.SequenceNode):
            self.places |= {(*key, n): self._place(item.start_mark.line) for n, item in enumerate(node.value)}
            return [self._value(item, (*key, n)) for n, item in enumerate(node.value)]
        return None if node.tag == _NULL else node.value

    def _mapping(self, node: yaml.MappingNode, key: Key) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for name_node, value_node in node.value:
            place = self._place(name_node.start_mark.line)
            if not isinstance(name_node, yaml.ScalarNode):
                raise InputError(f"{place}: a key must be a plain name. Check for doubled brackets.")
            if name_node.tag == _MERGE:
                sources = self._value(value_node, (*key, "<<"))
                for source in sources if isinstance(sources, list) else [sources]:
                    if not isinstance(source, dict):
                        raise InputError(f"{place}: `<<` merges mappings only. Point it at one.")
                    merged = source | merged
                continue
            name = tidy_key(name_node.value)
            if name in own:
                first = self.places[(*key, name)]
                raise InputError(f"{place}: {dotted((*key, name))} is repeated; it is also at {first}. Keep one.")
            self.places[(*key, name)] = place
            own[name] = self._value(value_node, (*key, name))
        return merged | own
