"""Points, lines and polygons from GeoJSON, KML, KMZ, GeoPackage and shapefiles, in any coordinate system."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pyogrio
import shapely
from pyproj import Transformer

from ..errors import InputError
from .hints import spelt
from .text import read_text, start_of

MAX_BYTES = 20_000_000
Kind = Literal["Point", "LineString", "Polygon"]


@dataclass(frozen=True)
class Shape:
    kind: Kind
    name: str
    rings: list[Any]  # longitudes and latitudes in rows; a polygon's first ring is its outside


def read_shapes(path: Path, kind: Kind) -> list[Shape]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of heights, styles and open rings
            shapes = [shape for source in _sources(path) for shape in _shapes_in(path, source)]
    except (RuntimeError, ValueError, zipfile.BadZipFile, shapely.errors.ShapelyError):
        raise InputError(f"{path}: is damaged, or is no file of shapes. Export it again, as GeoJSON or KML.") from None
    if kind == "LineString" and not any(shape.kind == kind for shape in shapes):
        shapes = [Shape(kind, each.name, each.rings[:1]) for each in shapes if each.kind == "Polygon"]
    if not (shapes := [shape for shape in shapes if shape.kind == kind]):
        raise InputError(f"{path}: holds no {kind}. Check that it is the right file and layer.")
    return shapes


def _sources(path: Path) -> list[Any]:
    """Paths for GDAL, or the bytes of text."""
    start = start_of(path, 4)
    if start in (b"SQLi", b"\0\0\x27\x0a"):  # a GeoPackage, or a shapefile
        return [path]
    if start == b"PK\x03\x04":
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
            if inside := [f"/vsizip/{{{path.resolve()}}}/{name}" for name in names if name.lower().endswith(".shp")]:
                return inside
            texts = [archive.open(name).read(MAX_BYTES) for name in names if name.lower().endswith(".kml")]
    else:
        text = spelt("quoted_coordinate").sub(r"\1", read_text(path, MAX_BYTES).strip())
        texts = [re.sub(r"^<\?xml[^>]*>", "", text).strip().encode()]
    if any(spelt("names_other_files").search(text.decode("latin-1")) for text in texts):
        raise InputError(f"{path}: has XML entities or links, which are not loaded. Export it again without them.")
    if any(not re.search(rb"^\W*?\{|<kml", text) for text in texts):
        raise ValueError(path)
    return texts


def _shapes_in(path: Path, source: Any) -> Iterator[Shape]:
    for layer in (number for number, (_, kind) in enumerate(pyogrio.list_layers(source)) if kind):
        about, _, geometries, columns = pyogrio.raw.read(source, layer=layer, force_2d=True)
        is_json = isinstance(source, bytes) and b"<kml" not in source
        if is_json and list(geometries).count(None) > len(re.findall(rb'"geometry"\s*:\s*null', source)):
            raise InputError(f"{path}: has a shape whose type or coordinates cannot be read. Export it again.")
        names = dict(zip(map(str.lower, about["fields"]), columns, strict=True)).get("name", [""] * len(geometries))
        to_degrees = Transformer.from_crs(about["crs"] or "EPSG:4326", "EPSG:4326", always_xy=True).transform
        for name, geometry in zip(names, shapely.from_wkb(geometries, on_invalid="fix"), strict=True):
            for part in filter(None, shapely.get_parts(shapely.get_parts(geometry))):
                lines = shapely.get_rings(part) if part.geom_type == "Polygon" else [part]
                rings = [np.column_stack(to_degrees(*shapely.get_coordinates(line).T)) for line in lines]
                if not (np.abs(np.vstack(rings)) <= (180, 90)).all():
                    problem = f"has {shapely.get_coordinates(part)[0].tolist()}, which is no longitude and latitude"
                    raise InputError(f"{path}: {problem}. Export it in WGS 84, or with its .prj file.")
                yield Shape(part.geom_type, str(name or "").strip(), rings)
