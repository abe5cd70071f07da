"""A user's own layout file: the flags for a logger or a network, saved so that they need be typed only once."""

from pathlib import Path

import yaml

from ..case.document import read_document
from ..case.section import Section, validate
from ..errors import InputError
from ..formats import FORMAT_VERSION, check_version
from ..reading.units import Number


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
