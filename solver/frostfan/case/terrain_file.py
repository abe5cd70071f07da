"""Where a case lies in a raster, and how high its origin is there."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..reading.rasters import crs_of, open_raster, window_around
from .document import Key
from .geography import local_crs, terrain_origin, transformer
from .schema import Case
from .site import HIGHEST_LAND, LOWEST_LAND, Terrain

Values = NDArray[np.float64]


def window_at(case: Case, source: Terrain, key: Key, x: Values, y: Values) -> tuple[Values, Values]:
    """The file's values round these points of the case, and each point as [row, column] among them."""
    path = Path(source.file or "")
    terrain = case.site.terrain
    # The terrain's centre says where x = y = 0 is in its file, whatever site.origin says, and other maps go with it.
    origin = (terrain_origin(terrain, Path()) if terrain and terrain.centre else None) or case.site.origin
    with open_raster(path) as raster:
        crs: Any = crs_of(path, raster, source.crs)
        if crs and origin and not crs.is_engineering:
            x, y = transformer(local_crs(origin), crs)(x, y)
        elif raster.res[0] < 0.01:
            raise case.error(key, f"names {path.name}, whose cells look like degrees. Add crs: EPSG:4326.")
        else:
            centre = source.centre or raster.transform @ (raster.width / 2, raster.height / 2)
            x = x + centre[0]
            y = y + centre[1]
        if not np.isfinite([x, y]).all():
            raise case.error(key, f"names {path.name}, which is far from site.origin. Check both.")
        return window_around(raster, np.asarray(x), np.asarray(y))


def elevation_at_origin(case: Case, terrain: Terrain) -> float:
    """In m above the sea: the median of the pixels near x = y = 0 that could be land, or else 0."""
    if terrain.is_a_runs_own:
        return 0.0
    values, _ = window_at(case, terrain, ("site", "terrain"), np.zeros((1, 1)), np.zeros((1, 1)))
    heights = terrain.scale * values[values != terrain.no_data]
    heights = heights[(heights >= LOWEST_LAND) & (heights <= HIGHEST_LAND)]
    return float(np.median(heights)) if heights.size else 0.0
