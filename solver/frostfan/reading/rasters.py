"""Grids of values from GeoTIFF and ESRI ASCII files."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from numpy.typing import NDArray
from pyproj import CRS, exceptions
from rasterio.windows import Window

from ..errors import InputError
from .text import read_text, start_of

MAX_PIXELS = 16_000_000  # that are read; a larger window is thinned
_MAX_TEXT_BYTES = 300_000_000
_MARGIN = 12  # pixels, for filling holes and smoothing


@contextmanager
def open_raster(path: Path) -> Iterator[Any]:
    """Only these two formats, as some that GDAL knows can name other files and addresses."""
    is_tiff = start_of(path, 2) in (b"II", b"MM")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.open(path, driver="GTiff") if is_tiff else _ascii_grid(path) as raster:
                yield raster
    except rasterio.errors.NotGeoreferencedWarning:
        raise InputError(f"{path}: is a picture with no cell size or position. Export it as a GeoTIFF.") from None
    except rasterio.errors.RasterioError:
        raise InputError(f"{path}: is damaged, or is no GeoTIFF or ESRI ASCII grid. Export it again.") from None


def _ascii_grid(path: Path) -> Any:
    """GDAL reads a word that it cannot parse as 0, so the text is checked first."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", read_text(path, _MAX_TEXT_BYTES)).lstrip().lower()
    body = re.sub(r"^(?:(?:n(?:col|row)s|[xy]llc\w+|cellsize|d[xy]|nodata_value)\s+\S+\s+)*", "", text, count=1)
    sizes = re.findall(r"n(?:col|row)s\s+(\d+)\s", text.removesuffix(body))
    if len(sizes) != 2:
        raise rasterio.errors.RasterioError
    if word := re.search(r"(?<!\S)(?!(?:[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|-?nan)(?!\S))\S+", body):
        line = text.count("\n", 0, len(text) - len(body) + word.start()) + 1
        raise InputError(f"{path}:{line}: {word[0][:20]} is not a number. Mend it, or make it the no-data value.")
    if (count := len(body.split())) != int(sizes[0]) * int(sizes[1]):
        raise InputError(f"{path}: has {count:,} values for {' × '.join(sizes)} cells. Export it again.")
    return rasterio.open(io.BytesIO(text.encode()), driver="AAIGrid")


def crs_of(path: Path, raster: Any, given: str | None) -> Any:
    """None where nothing says."""
    beside = path.with_suffix(".prj")
    text = given or (raster.crs and raster.crs.to_wkt()) or (beside.is_file() and read_text(beside))
    try:
        return CRS.from_user_input(text) if text else None
    except exceptions.CRSError:
        raise InputError(f"{path}: its crs, {str(text)[:40]}, is not known. Give one such as EPSG:32631.") from None


def metres_per_unit(path: Path, given_crs: str | None) -> float | None:
    """Of its heights. None where only its lengths along the ground are known to be in another unit."""
    with open_raster(path) as raster:
        crs, unit = crs_of(path, raster, given_crs), (raster.units[0] or "").lower()
    factors = {axis.direction: axis.unit_conversion_factor for axis in crs.axis_info} if crs else {}
    if "up" in factors or unit.startswith(("m", "f", "us")):
        return float(factors.get("up", 1.0 if unit.startswith("m") else 0.3048))
    return None if crs and crs.is_projected and factors.get("east", 1) != 1 else 1.0


def window_around(
    raster: Any, x: NDArray[np.float64], y: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The values near these points, with NaN for no data, and the points as [row, column] among them."""
    places = np.array(~raster.transform @ (x, y))[::-1]
    start = [int(np.clip(along.min() - _MARGIN, 0, size - 1)) for along, size in zip(places, raster.shape, strict=True)]
    stop = [int(np.clip(along.max() + _MARGIN, 1, size)) for along, size in zip(places, raster.shape, strict=True)]
    spans = np.subtract(stop, start)
    shape = np.ceil(spans / max(1.0, np.sqrt(spans.prod() / MAX_PIXELS))).astype(int)
    window = Window.from_slices(*zip(start, stop, strict=True))
    values = raster.read(1, window=window, out_shape=tuple(shape), masked=True).astype(float).filled(np.nan)
    places = (places - np.reshape(start, (2, 1, 1))) * (shape / spans)[:, None, None] - 0.5
    return values * raster.scales[0] + raster.offsets[0], places
