"""A run's last maps for GIS: a raster, contours, or a table, placed on the Earth."""

import csv
import json
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ElementTree, SubElement

import contourpy
import numpy as np
import rasterio
import shapely
from scipy.interpolate import RegularGridInterpolator

from ..case.geography import local_crs, transformer
from ..case.outlines import polygon_of
from ..case.schema import Case
from ..case.site import Origin
from ..errors import InputError
from ..formats import FORMAT_VERSION, as_json
from ..results.datasets import open_results
from ..results.files import aside, commit
from ..results.folder import RunFolder

_LAYERS = ("warming", "mean_warming", "temperature", "mean_temperature", "plant_minimum", "unprotected_plant_minimum")
_MOST_PIXELS_ALONG = 3000
_KML_COLOURS = ("5064c8ff", "503c96ff", "501e5af0", "500000c8")  # alpha, blue, green, red


@dataclass(frozen=True)
class _Maps:
    case: Case
    origin: Origin | None
    x: Any
    y: Any
    layers: dict[str, Any]

    def to(self, crs: str) -> Any:
        assert self.origin
        return transformer(local_crs(self.origin), crs)


def export(folder: Path, kind: str, origin: Origin | None = None, into: Path | None = None) -> Path:
    """Where a solid stands, the maps have no value."""
    with open_results(folder).fields as fields:
        case, last = RunFolder(folder).read_case(), fields.isel(time=-1)
        is_air = last["solid"].values == 0 if "solid" in last else True
        layers = {name: np.where(is_air, last[name].values.astype(float), np.nan) for name in _LAYERS if name in last}
        maps = _Maps(case, origin or case.site.origin, fields["x"].values, fields["y"].values, layers)
    if kind != "csv" and not maps.origin:
        raise InputError(f"{folder}: its case has no site.origin, so it is nowhere on the Earth. Add --origin LON,LAT.")
    if kind != "csv" and min(len(maps.x), len(maps.y)) < 2:
        raise InputError(f"{folder}: its mesh is one cell wide, which makes no map. Use --format csv.")
    suffix, write = _FORMATS[kind]
    path = (into or folder) / f"warming.{suffix}"
    if path.exists() and path not in RunFolder(path.parent).made_on_request():
        raise InputError(f"{path}: is not an export of ours, and would be replaced. Rename it first.")
    write(maps, aside(path))
    commit(path)
    return path


def _geotiff(maps: _Maps, path: Path) -> None:
    """Square pixels in the site's UTM zone, with a band for each map."""
    assert maps.origin
    crs = f"EPSG:{(32601 if maps.origin.latitude >= 0 else 32701) + int((maps.origin.longitude + 180) // 6) % 60}"
    domain = maps.case.domain
    east, north = maps.to(crs)(*np.meshgrid(domain.x, domain.y))
    size = max(maps.case.mesh.spacing, max(np.ptp(east), np.ptp(north)) / _MOST_PIXELS_ALONG)
    width, height = (math.ceil(np.ptp(along) / size) for along in (east, north))
    centres = np.meshgrid(east.min() + size * (np.arange(width) + 0.5), north.max() - size * (np.arange(height) + 0.5))
    x, y = transformer(crs, local_crs(maps.origin))(*centres)
    inside = shapely.contains_xy(shapely.box(domain.x[0], domain.y[0], domain.x[1], domain.y[1]), x, y)
    places = np.clip(y, maps.y[0], maps.y[-1]), np.clip(x, maps.x[0], maps.x[-1])
    profile = {"crs": crs, "transform": rasterio.Affine(size, 0, east.min(), 0, -size, north.max()), "nodata": np.nan}
    with rasterio.open(
        path, "w", "GTiff", width, height, len(maps.layers), dtype="float32", compress="deflate", **profile
    ) as raster:
        raster.update_tags(format_version=FORMAT_VERSION)
        for band, (name, values) in enumerate(maps.layers.items(), 1):
            raster.write(np.where(inside, RegularGridInterpolator((maps.y, maps.x), values)(places), np.nan), band)
            raster.set_band_description(band, name)
            raster.set_band_unit(band, "K" if "warming" in name else "degC")


def _features(maps: _Maps) -> Iterator[tuple[dict[str, Any], Any]]:
    """Properties, and shapes in longitude and latitude."""
    to_degrees, case = maps.to("EPSG:4326"), maps.case

    def placed(name: str, kind: str, shape: Any, level: float | None = None) -> tuple[dict[str, Any], Any]:
        in_degrees = shapely.transform(shape, lambda points: np.column_stack(to_degrees(*points.T)).round(8))
        return {"name": name, "kind": kind, "threshold": level}, shapely.orient_polygons(in_degrees)  # RFC 7946

    for kind in ("warming", "mean_warming"):
        contours = contourpy.contour_generator(maps.x, maps.y, maps.layers[kind], fill_type="OuterOffset")
        for level in sorted({0.5, 1.0, *case.output.thresholds}):
            rings = [np.split(points, ends[1:-1]) for points, ends in zip(*contours.filled(level, 1e9), strict=True)]
            if polygons := [shapely.Polygon(outer, holes) for outer, *holes in rings]:
                yield placed(f"{kind.replace('_', ' ')} over {level:g} K", kind, shapely.MultiPolygon(polygons), level)
    yield from (placed(block.name, "block", polygon_of(block.outline, block.holes)) for block in case.blocks)
    yield from (placed(fan.name, "fan", shapely.Point(fan.position)) for fan in case.fans)
    yield from (placed(probe.name, "probe", shapely.Point(probe.position)) for probe in case.output.probes)


def _geojson(maps: _Maps, path: Path) -> None:
    features = [
        {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(shape)}
        for properties, shape in _features(maps)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "format_version": FORMAT_VERSION, "features": features}))


def _kml(maps: _Maps, path: Path) -> None:
    def below(parent: Element, names: str, text: str | None = None) -> Element:
        for name in names.split("/"):
            parent = SubElement(parent, name)
        parent.text = text
        return parent

    def coordinates(shape: Any) -> str:
        return " ".join(f"{east},{north}" for east, north in shapely.get_coordinates(shape).tolist())

    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    below(document := below(root, "Document"), "name", maps.case.name)
    below(SubElement(below(document, "ExtendedData"), "Data", name="format_version"), "value", str(FORMAT_VERSION))
    for properties, shape in _features(maps):
        below(mark := below(document, "Placemark"), "name", properties["name"])
        below(mark, "visibility", str(int(properties["kind"] != "warming")))
        if shape.geom_type == "Point":
            below(mark, "Point/coordinates", coordinates(shape))
            continue
        level = properties["threshold"]
        below(mark, "Style/PolyStyle/color", _KML_COLOURS[int(np.clip(level, 0, 3))] if level else "00000000")
        parts = below(mark, "MultiGeometry")
        for part in (part for part in shapely.get_parts(shape) if part.geom_type == "Polygon"):
            polygon = below(parts, "Polygon")
            for number, ring in enumerate(shapely.get_rings(part)):
                below(polygon, f"{'inner' if number else 'outer'}BoundaryIs/LinearRing/coordinates", coordinates(ring))
    ElementTree(root).write(path, "utf-8", xml_declaration=True)


def _csv(maps: _Maps, path: Path) -> None:
    """A row for each column of the mesh."""
    x, y = np.meshgrid(maps.x, maps.y)
    columns = {"x": x.round(3), "y": y.round(3)}
    if maps.origin:
        columns |= dict(zip(("longitude", "latitude"), np.round(maps.to("EPSG:4326")(x, y), 8), strict=True))
    columns |= {name: values.round(4) for name, values in maps.layers.items()}
    with path.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*columns, "format_version"])
        rows = zip(*(as_json(each.ravel()) for each in columns.values()), strict=True)
        writer.writerows([*row, FORMAT_VERSION] for row in rows)


_FORMATS: dict[str, tuple[str, Callable[[_Maps, Path], None]]] = {
    "geotiff": ("tif", _geotiff),
    "geojson": ("geojson", _geojson),
    "kml": ("kml", _kml),
    "csv": ("csv", _csv),
}
