"""A run's last maps for GIS: a raster, contours, or a table, placed on the Earth."""

import csv
import io
import json
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import contourpy
import numpy as np
import pandas as pd
import pyogrio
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
_KML_COLOURS = ("ffc86450", "ff963c50", "f05a1e50", "c8000050")  # red, green, blue, alpha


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
        case = RunFolder(folder).read_case()
        last = fields.isel(time=-1)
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


def _features(maps: _Maps) -> Any:
    """A frame with a row for each, and its shape in longitude and latitude."""
    features = pd.DataFrame(_shapes(maps), columns=["name", "kind", "shape", "threshold"])
    to_degrees = maps.to("EPSG:4326")
    shapes = shapely.transform(features["shape"], lambda points: np.column_stack(to_degrees(*points.T)).round(8))
    return features.assign(shape=shapely.orient_polygons(shapes))


def _shapes(maps: _Maps) -> Iterator[tuple[str, str, Any, float]]:
    case = maps.case
    for kind in (each for each in ("warming", "mean_warming") if each in maps.layers):
        contours = contourpy.contour_generator(maps.x, maps.y, maps.layers[kind], fill_type="OuterOffset")
        for level in sorted({0.5, 1.0, *case.output.thresholds}):
            rings = [np.split(points, ends[1:-1]) for points, ends in zip(*contours.filled(level, 1e9), strict=True)]
            if polygons := [shapely.Polygon(outer, holes) for outer, *holes in rings]:
                yield f"{kind.replace('_', ' ')} over {level:g} K", kind, shapely.MultiPolygon(polygons), level
    yield from ((block.name, "block", polygon_of(block.outline, block.holes), np.nan) for block in case.blocks)
    yield from ((fan.name, "fan", shapely.Point(fan.position), np.nan) for fan in case.fans)
    yield from ((probe.name, "probe", shapely.Point(probe.position), np.nan) for probe in case.output.probes)


def _geojson(maps: _Maps, path: Path) -> None:
    version = json.dumps({"format_version": FORMAT_VERSION})
    options = {"RFC7946": "YES", "COORDINATE_PRECISION": 8, "FOREIGN_MEMBERS_COLLECTION": version}
    _write_vectors(path, _features(maps), driver="GeoJSON", layer="warming", layer_options=options)


def _kml(maps: _Maps, path: Path) -> None:
    """GDAL makes each placemark's style and visibility from the fields of those names."""
    features = _features(maps)
    features["name"] = features["name"].map(_kml_text)
    features["OGR_STYLE"] = [_kml_style(level) for level in features["threshold"]]
    features["visibility"] = (features["kind"] != "warming").astype("int32")
    features["format_version"] = np.int32(FORMAT_VERSION)
    _write_vectors(
        path, features, driver="LIBKML", layer="warming", dataset_options={"NAME": _kml_text(maps.case.name)}
    )


def _kml_text(name: str) -> str:
    """libkml wraps a name in CDATA as it stands, where these three marks would end it."""
    return name.replace("]]>", "]] >")


def _kml_style(level: float) -> str:
    colour = _KML_COLOURS[int(np.clip(level, 0, 3))] if level > 0 else "00000000"
    return f"BRUSH(fc:#{colour})"


def _write_vectors(path: Path, features: Any, **how: Any) -> None:
    """Through memory, as GDAL would take a name that does not end in .kml for a folder's."""
    shapes = shapely.to_wkb(features["shape"])
    names = list(features.columns.drop("shape"))
    columns = [features[name].to_numpy() for name in names]
    file = io.BytesIO()
    pyogrio.raw.write(file, shapes, columns, names, crs="EPSG:4326", geometry_type="Unknown", **how)
    path.write_bytes(file.getvalue())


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
