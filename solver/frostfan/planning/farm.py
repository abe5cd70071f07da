"""A plan's file, read and checked: the field in metres, its crop, and the machine."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from frostfan_kernels.backends import Array

from ..case.crops import critical_temperatures
from ..case.document import Document, Key, Override, dotted, read_document
from ..case.geography import Placing, local_crs, transformer
from ..case.loading import case_of
from ..case.outlines import polygon_of
from ..case.schema import Case
from ..case.section import listed, validate
from ..case.site import Origin
from ..errors import InputError
from ..formats import FORMAT_VERSION, check_version
from .assumptions import with_defaults
from .schema import PlanFile

_LEAST = "weather: record.csv, field: field.geojson and crop: apple"
_AREAS = (0.05e4, 150e4)  # m²
_WIDEST = 4000.0  # m
_SHAPE_KEYS = {"field": "outline", "keep_out": "outline", "houses": "position"}
_SHORT_FOR = {"weather": "file", "terrain": "file", "machine": "machine"}
_IN_A_CASE: dict[Key, Key] = {
    ("fans", 0, "machine"): ("machine",),
    ("fans", 0): ("machine",),
    ("site", "terrain"): ("terrain",),
    ("output", "crop_height"): ("buds", "height"),
    ("blocks", 0, "height"): ("trees", "height"),
}


@dataclass(frozen=True)
class Farm:
    plan: PlanFile
    document: Document
    origin: Origin

    @staticmethod
    def load(path: Path, overrides: Sequence[str] = ()) -> "Farm":
        if not path.is_file():
            raise InputError(f"{path}: no such plan file. The least one has three lines: {_LEAST}.")
        document = read_document(path)
        check_version(path, document.data.get("format_version") or FORMAT_VERSION)
        for setting in overrides:
            override = Override.parse(setting, f"{path}: --set {setting}")
            section = str(override.key[0])
            if section in _SHORT_FOR and isinstance(short := document.data.get(section), str):
                document.data[section] = {_SHORT_FOR[section]: short}
            document.override(override)
        for key in (key for key in ("weather", "field", "crop") if not document.data.get(key)):
            raise document.error((key,), f"is missing. The least plan has three lines: {_LEAST}.")
        origin = _place(document, path.parent)
        plan = validate(PlanFile, document).with_defaults(name=path.stem)
        try:
            crop = critical_temperatures(plan.crop, None)[0]
        except LookupError as error:
            raise document.error(("crop",), error.args[1]) from None
        farm = Farm(with_defaults(plan.model_copy(update={"crop": crop}), document), document, origin)
        farm._check()
        return farm

    def _check(self) -> None:
        if not _AREAS[0] <= self.field.area <= _AREAS[1]:
            advice = "Check its file, or plan each part by itself."
            span = f"{_AREAS[0] / 1e4:g} to {_AREAS[1] / 1e4:g} ha"
            raise self.document.error(("field",), f"has {self.hectares:.3g} ha, and a plan takes {span}. {advice}")
        if np.ptp(self.bounds, axis=0).max() > _WIDEST:
            raise self.document.error(("field",), f"spans over {_WIDEST / 1e3:g} km. Plan each part by itself.")
        if self.allowed.area < 1:
            key = ("keep_out",) if self.plan.keep_out else ("fans", "from_edge")
            raise self.document.error(key, "leaves no room for a fan. Lower fans.from_edge, or shrink any keep_out.")

    @property
    def path(self) -> Path:
        return Path(self.document.name)

    @cached_property
    def field(self) -> Any:
        return shapely.union_all([polygon_of(part.outline, part.holes).buffer(0) for part in self.plan.field])

    @property
    def hectares(self) -> float:
        return float(self.field.area) / 1e4

    @property
    def bounds(self) -> Array:
        """The south-west corner, and the north-east."""
        return np.reshape(self.field.bounds, (2, 2))

    @cached_property
    def closed(self) -> Any:
        return shapely.union_all([zone.shape for zone in self.plan.keep_out])

    @cached_property
    def allowed(self) -> Any:
        """Where a fan may stand."""
        shape = self.field.buffer(-self.plan.fans.from_edge).difference(self.closed)
        shapely.prepare(shape)
        return shape

    def in_degrees(self, points: Array) -> Array:
        """Rows of longitude and latitude."""
        return np.column_stack(transformer(local_crs(self.origin), "EPSG:4326")(*np.reshape(points, (-1, 2)).T))

    def case(self, data: dict[str, Any], mesh_key: Key = ()) -> Case:
        """Its files are found from the plan's folder, and its faults are told by the plan's lines."""
        keys = _IN_A_CASE | {("mesh",): mesh_key, (): ()}
        places = {ours: self.document.place(theirs) for ours, theirs in keys.items()}
        with in_a_plans_words():
            return case_of(Document(self.document.name, deepcopy(data), places), self.path)


@contextmanager
def in_a_plans_words() -> Iterator[None]:
    """For what a case raises of the keys that it has from a plan."""
    try:
        yield
    except InputError as error:
        message = str(error)
        for ours, theirs in _IN_A_CASE.items():
            message = message.replace(dotted(ours), dotted(theirs))
        raise InputError(message.replace("site.origin", "the field")) from None


def _place(document: Document, folder: Path) -> Origin:
    """Turn its shapes into metres from the field's middle. A file's name alone stands for the shapes in it."""
    data = document.data
    if isinstance(data["field"], list) and all(isinstance(each, dict) and "latitude" in each for each in data["field"]):
        data["field"] = [{"outline": data["field"]}]
    placing = Placing(document, folder)
    for name, shape_key in _SHAPE_KEYS.items():
        if data.get(name):
            data[name] = [{shape_key: each} if isinstance(each, str) else each for each in listed(data[name])]
            placing.place_all(data, (name,))
        if not placing.origin:
            advice = "Name a file of its outline, or list its corners as {longitude: …, latitude: …}."
            raise document.error(("field",), f"is nowhere on the Earth. {advice}")
    placing.place_position(data, ("weather",))
    assert placing.origin
    return placing.origin
