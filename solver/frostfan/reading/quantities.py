"""Read named columns of quantities from a small table in which every cell must be right."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice

from ..errors import InputError
from .table import Column, Table
from .text import plain_number
from .units import Kind

MAX_ROWS = 20_000


@dataclass(frozen=True)
class Wanted:
    """A column whose name, in lower case and without its unit, matches the pattern."""

    pattern: str
    kind: Kind
    optional: bool = False


def read_quantities(table: Table, wanted: Mapping[str, Wanted]) -> dict[int, dict[str, float]]:
    """Each row's values in their kinds' own units, by its line number."""
    columns = {noun: column for noun, each in wanted.items() if (column := _find(table, noun, each, wanted))}
    has_decimal_commas = any(re.fullmatch(r"[+-]?\d+,\d\d?", cell) for row in table.sample for cell in row)
    rows = {}
    for line, *cells in islice((row for frame in table.batches() for row in frame.itertuples()), MAX_ROWS + 1):
        place, cells = f"{table.path}:{line}", list(map(plain_number, cells))
        if not re.search(r"\d", "".join(cells[1:])) and not re.match(r"\s*[+-]?[.\d]", cells[0]):
            continue  # a footnote
        for cell in (cells[column.index] for column in columns.values()):
            if has_decimal_commas and re.fullmatch(r"[+-]?[1-9]\d{0,2}\.\d{3}", cell):
                raise InputError(f"{place}: {cell} is ambiguous among decimal commas. Use no thousands separator.")
        rows[line] = {n: _number(place, n, cells[c.index], c.unit, wanted[n].kind) for n, c in columns.items()}
    if not 2 <= len(rows) <= MAX_ROWS:
        problem = "fewer than two rows" if len(rows) < 2 else f"over {MAX_ROWS:,} rows"
        raise table.error(f"has {problem} under its header. Is it the right file?")
    return rows


def read_columns(table: Table, wanted: Mapping[str, Wanted]) -> dict[str, list[float]]:
    """Sorted by the first that is wanted."""
    rows = sorted(read_quantities(table, wanted).values(), key=lambda row: row[next(iter(wanted))])
    return {name: [row[name] for row in rows] for name in rows[0]}


def _find(table: Table, noun: str, each: Wanted, wanted: Mapping[str, Wanted]) -> Column | None:
    found = [column for column in table.columns if re.fullmatch(each.pattern, column.stem)]
    if len(found) > 1:
        raise table.error(f"both {found[0].name} and {found[1].name} could be the {noun}. Keep one.")
    if not found and not each.optional:
        header = ", ".join(name for name, other in wanted.items() if not other.optional)
        raise table.error(f"has no header for the {noun}. Name the columns: {header}")
    return found[0] if found else None


def _number(place: str, noun: str, cell: str, unit: str, kind: Kind) -> float:
    # Within a cell a comma can only be decimal, unless it could group thousands.
    text = cell if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", cell) else cell.replace(",", ".")
    try:
        return kind(f"{text} {unit}" if text[-1:].isdigit() and unit.strip("-") else text)
    except ValueError as error:
        raise InputError(f"{place}: the {noun} {error}") from None
