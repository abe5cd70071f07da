"""How to read a weather file that does not explain itself: the flags of `site`, as a section or a file of their own."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import yaml

from ..errors import InputError
from ..formats import FORMAT_VERSION, check_version
from ..reading.hints import Hints
from ..reading.units import Number
from .document import read_document
from .section import Section, suggestion, validate

if TYPE_CHECKING:
    from ..reading.record import Record


class Layout(Section):
    """Each key is the flag of that name."""

    format_version: int = FORMAT_VERSION
    columns: dict[str, str] = {}
    units: dict[str, str] = {}
    dates: str | None = None
    zone: str | None = None
    missing: tuple[Number, ...] = ()
    separator: str | None = None
    sheet: str | None = None

    @staticmethod
    def read(path: Path) -> "Layout":
        document = read_document(path)
        check_version(path, document.data.get("format_version", FORMAT_VERSION))
        return validate(Layout, document)

    def under(self, flags: "Layout") -> "Layout":
        merged = {"columns": self.columns | flags.columns, "units": self.units | flags.units}
        return self.model_copy(update=flags.model_dump(exclude_defaults=True) | merged)

    def save(self, path: Path) -> None:
        if path.exists():
            raise InputError(f"{path}: exists already. Give --save-layout another name.")
        data = {"format_version": FORMAT_VERSION} | self.model_dump(mode="json", exclude_defaults=True)
        path.write_text(yaml.safe_dump(data, sort_keys=False, allow_unicode=True), encoding="utf-8")

    def record_in(self, path: Path, place: str, about_flags: str) -> "Record":
        """For a layout within a file, whose user has no flags to give: `about_flags` follows any advice of one."""
        from ..reading.record import read_record
        from ..reading.station import open_weather

        try:
            return read_record(*open_weather(path, self.hints(place)))
        except InputError as error:
            if " --" not in str(error):
                raise
            raise InputError(f"{error}\n{about_flags}") from None

    def hints(self, place: str) -> Hints:
        """`place` stands before a key in a message."""
        from ..reading.channels import QUANTITIES  # pandas is slow to load
        from ..reading.station import DATE_ORDERS
        from ..reading.zones import zone_of

        try:
            clock = zone_of(self.zone) if self.zone else None
        except ValueError:
            advice = "Write it like UTC, -08:00 or Europe/Madrid."
            raise InputError(f"{place}zone {self.zone} is not known. {advice}") from None
        separator = "\t" if self.separator in ("tab", r"\t") else self.separator
        if separator and (len(separator) > 1 or separator in '"\r\n'):
            raise InputError(
                f"{place}separator is {separator!r}, but must be one character, such as ; or the word tab."
            )
        if self.dates and self.dates not in DATE_ORDERS:
            raise InputError(f"{place}dates is {self.dates}, but must be {' or '.join(DATE_ORDERS)}.")
        named = _by_quantity(f"{place}columns", self.columns, ["time", "name", *QUANTITIES])
        columns = {what: ["none"] if text.lower() == "none" else text.split(",") for what, text in named.items()}
        units = _by_quantity(f"{place}units", self.units, list(QUANTITIES))
        return Hints(columns, units, DATE_ORDERS.get(self.dates or ""), clock, self.missing, separator, self.sheet)


def _by_quantity(place: str, given: Mapping[str, str], known: list[str]) -> dict[str, str]:
    named = {what.strip().lower().replace("-", "_").replace(" ", "_"): text.strip() for what, text in given.items()}
    named = {"speed" if what in ("wind", "wind_speed") else what: text for what, text in named.items()}
    for what in named.keys() - known:
        raise InputError(f"{place} has {what}, which is not known. {suggestion(what, known, 'quantities')}")
    return named
