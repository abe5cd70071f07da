"""Read measured heights and temperatures from a delimited text file."""

import csv
import re
from pathlib import Path

from ..errors import InputError
from .text import read_text
from .units import LENGTH, TEMPERATURE, Kind

_HEIGHT = re.compile(r"(?i)(height|z|level)(?![a-z])")
_TEMPERATURE = re.compile(r"(?i)(air[ _])?(temp|t(?![a-z]))")
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$)")  # but not a spreadsheet's #VALUE! or #N/A
_HEADER_UNIT = re.compile(r"(?i).*[(\[](.+)[)\]]|.*[ _,/](m|cm|ft|feet|(?:°|deg_?)?[cfk])")


def read_profile(path: Path) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Heights in m, rising, and temperatures in °C, from the columns whose headers say so."""
    lines = read_text(path).split("\n")
    header_line, delimiter, header, columns = _find_header(path, lines)
    units = [_unit(header[column]) for column in columns]
    readings: dict[float, float] = {}
    for number, line in enumerate(lines[header_line + 1 :], header_line + 2):
        cells = _split(line, delimiter)
        if not any(cells) or _COMMENT.match(cells[0]) or cells == header:
            continue
        place = f"{path}:{number}"
        if number == header_line + 2 and len(cells) > max(columns) and not re.search(r"[\d#]", line):
            units = [cells[column].strip("()[]-") or unit for column, unit in zip(columns, units, strict=True)]
            continue
        if any(cells[len(header) :]) or len(cells) <= max(columns):
            raise InputError(f"{place}: has {len(cells)} values under {len(header)} headers. Mend or remove the row.")
        height = _number(place, "height", cells[columns[0]], units[0], LENGTH)
        temperature = _number(place, "temperature", cells[columns[1]], units[1], TEMPERATURE)
        if height < 0 or abs(temperature) > 60:
            raise InputError(f"{place}: {temperature:g} °C at {height:g} m is no reading. Check the units, or drop it.")
        if readings.setdefault(height, temperature) != temperature:
            raise InputError(f"{place}: height {height:g} m has a second, different temperature. Keep one.")
    if len(readings) < 2:
        raise InputError(f"{path}:{header_line + 1}: has fewer than two heights under its header. Add more.")
    return tuple(sorted(readings)), tuple(readings[height] for height in sorted(readings))


def _find_header(path: Path, lines: list[str]) -> tuple[int, str, list[str], list[int]]:
    for number, line in enumerate(lines):
        for delimiter in "\t;,| ":
            cells = _split(line.lstrip("# "), delimiter)
            found = [[n for n, cell in enumerate(cells) if name.match(cell)] for name in (_HEIGHT, _TEMPERATURE)]
            below = next((row for row in lines[number + 1 : number + 20] if re.search(r"\d", row)), "")
            if all(found) and any(re.match(r"[+-]?[.\d]", cell) for cell in _split(below, delimiter)):
                if any(len(columns) > 1 for columns in found):
                    raise InputError(f"{path}:{number + 1}: has two height or temperature columns. Keep one of each.")
                return number, delimiter, cells, [columns[0] for columns in found]
    raise InputError(f"{path}:1: has no header above its numbers. Start it with: height (m), temperature (°C)")


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return re.sub(r"\s+(?=[(\[])", "", line).split()
    cells = next(csv.reader([line[: csv.field_size_limit()]], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _unit(header: str) -> str:
    match = _HEADER_UNIT.fullmatch(header)
    return (match[1] or match[2]).replace("_", "") if match else ""


def _number(place: str, name: str, cell: str, unit: str, kind: Kind) -> float:
    # Within a cell a comma can only be decimal, unless it could group thousands.
    text = cell if re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell) else cell.replace(",", ".")
    try:
        return kind(f"{text} {unit}" if text[-1:].isdigit() else text)
    except ValueError as error:
        raise InputError(f"{place}: the {name} {error}") from None
