"""A stored case has every default filled in, and under `stated` the short case that they follow from.

So an override moves whatever followed from its key, just as it does on the user's own file.
"""

import zlib
from collections.abc import Iterator
from typing import Any

from .document import Key, differences

STATED = "stated"
_AS_ABOVE = "as above"
_LONGEST_REPEATED = 12
_CHECKSUM = "checksum"


def shortened(stated: Any, filled: Any) -> Any:
    """Outlines and tables are written once, in the filled case."""
    if isinstance(stated, list) and len(stated) > _LONGEST_REPEATED and stated == filled:
        return _AS_ABOVE
    return _for_each_part(shortened, stated, filled)


def written_out(stated: Any, filled: Any) -> Any:
    if stated == _AS_ABOVE and isinstance(filled, list):
        return filled
    return _for_each_part(written_out, stated, filled)


def _for_each_part(change: Any, stated: Any, filled: Any) -> Any:
    if isinstance(stated, dict) and isinstance(filled, dict):
        return {key: change(value, filled.get(key)) for key, value in stated.items()}
    if isinstance(stated, list) and isinstance(filled, list):
        return [change(value, filled[n] if n < len(filled) else None) for n, value in enumerate(stated)]
    return stated


def edits(derived: dict[str, Any], written: dict[str, Any]) -> Iterator[tuple[Key, Any]]:
    """What the file says, where its stated case now gives something else: an edit, or an earlier release's default."""
    for key, _, _ in differences(derived, written):
        value = value_at(written, key)
        is_machines_file = key[0] == "fans" and key[2:] == ("machine",) and value is None  # it has no name there
        if not is_machines_file:
            yield key, value


def with_checksum(stated: dict[str, Any]) -> dict[str, Any]:
    """It tells an edit of the stated case from one of the filled case."""
    return stated | {_CHECKSUM: _checksum(stated)}


def without_checksum(stated: Any) -> bool:
    """Take it out, and say whether it held. A migrated case has none."""
    return not isinstance(stated, dict) or stated.pop(_CHECKSUM, None) in (None, _checksum(stated))


def _checksum(stated: dict[str, Any]) -> str:
    return f"c{zlib.crc32(repr(_plain(stated)).encode()):08x}"


def _plain(data: Any) -> Any:
    """The same however a program has written its values, and in whatever order its keys."""
    if isinstance(data, dict):
        return sorted((key, _plain(value)) for key, value in data.items())
    if isinstance(data, list):
        return list(map(_plain, data))
    if data in ("true", "false"):  # it is read back as text
        data = data == "true"
    try:
        return float(data)
    except (TypeError, ValueError):
        return str(data)


def is_stated(stated: Any, key: Key) -> bool:
    try:
        return value_at(stated, key) is not None
    except (LookupError, TypeError):
        return False


def value_at(data: Any, key: Key) -> Any:
    for part in key:
        data = data[part]
    return data
