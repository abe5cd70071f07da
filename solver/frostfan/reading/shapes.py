"""Points, lines and polygons from GeoJSON, KML and KMZ files."""

import json
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
from defusedxml import DefusedXmlException, ElementTree
from numpy.typing import NDArray

from ..errors import InputError
from .text import read_text, readable

MAX_BYTES = 20_000_000
Kind = Literal["Point", "LineString", "Polygon"]
_DEPTHS: dict[Kind, int] = {"Point": 2, "LineString": 1, "Polygon": 0}  # of nesting short of a list of rings


@dataclass(frozen=True)
class Shape:
    kind: Kind
    name: str
    rings: list[NDArray[np.float64]]  # longitudes and latitudes in rows; a polygon's first ring is its outside


def read_shapes(path: Path, kind: Kind) -> list[Shape]:
    text = _text(path).strip()
    try:
        shapes = list(_from_kml(text) if text.startswith("<") else _from_geojson(json.loads(text)))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}:{error.lineno}: is neither GeoJSON nor KML ({error.msg}). Export it again.") from None
    except ElementTree.ParseError as error:
        raise InputError(f"{path}:{error.position[0]}: is not valid KML ({error}). Export it again.") from None
    except DefusedXmlException:
        raise InputError(
            f"{path}: declares XML entities, which are not loaded. Export it again as plain KML."
        ) from None
    except (AttributeError, LookupError, TypeError, ValueError, RuntimeError, OverflowError):
        raise InputError(f"{path}: has a geometry or a crs that cannot be read. Export it again, in WGS 84.") from None
    if kind == "LineString" and not any(shape.kind == kind for shape in shapes):
        shapes = [Shape(kind, each.name, each.rings[:1]) for each in shapes if each.kind == "Polygon"]
    if not (shapes := [shape for shape in shapes if shape.kind == kind]):
        raise InputError(f"{path}: holds no {kind}. Check that it is the right file and layer.")
    for ring in (ring for shape in shapes for ring in shape.rings):
        if not (np.abs(ring) <= (180, 90)).all():
            raise InputError(
                f"{path}: has {ring[0].tolist()}, which is no longitude and latitude. Export it in WGS 84."
            )
    return shapes


def _text(path: Path) -> str:
    with readable(path):
        if not zipfile.is_zipfile(path):
            return read_text(path, MAX_BYTES)
    try:
        with zipfile.ZipFile(path) as archive:
            member = next(each for each in archive.infolist() if each.filename.lower().endswith(".kml"))
            with archive.open(member) as file:
                return file.read(MAX_BYTES).decode("utf-8-sig", errors="replace")
    except (StopIteration, zipfile.BadZipFile, RuntimeError):
        raise InputError(f"{path}: is an archive with no readable KML. Export it as GeoJSON or KML.") from None


def _rings(coordinates: Any) -> list[NDArray[np.float64]]:
    return [np.array([(float(point[0]), float(point[1])) for point in ring]).reshape(-1, 2) for ring in coordinates]


def _from_geojson(top: Any) -> Iterator[Shape]:
    crs = ((top.get("crs") or {}).get("properties") or {}).get("name")
    for shape in _geojson_node(top, ""):
        if crs:
            from pyproj import Transformer

            to_degrees = Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform
            shape = Shape(shape.kind, shape.name, [np.column_stack(to_degrees(*ring.T)) for ring in shape.rings])
        yield shape


def _geojson_node(node: Any, name: str) -> Iterator[Shape]:
    named = {key.lower(): value for key, value in (node.get("properties") or {}).items()}
    name, kind = str(named.get("name") or name), node["type"].removeprefix("Multi")
    if kind in _DEPTHS:
        for part in node["coordinates"] if node["type"].startswith("Multi") else [node["coordinates"]]:
            for _ in range(_DEPTHS[kind]):
                part = [part]
            if part and part[0]:
                yield Shape(kind, name, _rings(part))
    for child in filter(None, [*node.get("features", ()), *node.get("geometries", ()), node.get("geometry")]):
        yield from _geojson_node(child, name)


def _from_kml(text: str) -> Iterator[Shape]:
    root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text))  # its encoding no longer holds
    for placemark in root.iterfind(".//{*}Placemark"):
        for kind in _DEPTHS:
            for geometry in placemark.iterfind(f".//{{*}}{kind}"):
                lists = [re.sub(r"\s*,\s*", ",", each.text or "") for each in geometry.iterfind(".//{*}coordinates")]
                if rings := [[point.split(",") for point in each.split()] for each in lists if each.strip()]:
                    yield Shape(kind, (placemark.findtext("{*}name") or "").strip(), _rings(rings))
