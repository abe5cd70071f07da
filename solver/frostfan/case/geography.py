"""Turn longitudes, latitudes and files of shapes into metres east and north, before a case is validated."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from .document import Document, Key
from .misplaced import crosses_itself, is_in_degrees
from .section import validate
from .site import Origin, Terrain

if TYPE_CHECKING:
    from ..reading.shapes import Kind

_FARTHEST = 50_000.0  # m
_FILE_KINDS: "dict[str, Kind]" = {"position": "Point", "positions": "Point", "outline": "Polygon", "line": "LineString"}
_DEGREE_KEYS = {"longitude", "latitude", "lon", "lng", "long", "lat"}  # Origin asks for the short ones in full
_NAMED = ("fans", "blocks", "probes", "houses")


def local_crs(origin: Origin) -> Any:
    """Metres east and north of the origin, true to scale and to north there."""
    from pyproj import CRS

    return CRS.from_dict({"proj": "tmerc", "lon_0": origin.longitude, "lat_0": origin.latitude, "datum": "WGS84"})


def transformer(source: Any, target: Any) -> Any:
    """A function of x and y, or of longitude and latitude."""
    from pyproj import Transformer

    return Transformer.from_crs(source, target, always_xy=True).transform


class Placing:
    """With no `site.origin`, the first place that is given becomes it."""

    def __init__(self, document: Document, folder: Path, origin: Origin | None = None) -> None:
        self._document = document
        self._folder = folder
        self.origin = origin

    def place_all(self, holder: Any, key: Key) -> None:
        """Place the items of a list. One that names a file becomes an item for each of the file's shapes."""
        items = holder.get(key[-1]) if isinstance(holder, dict) else None
        if not isinstance(items, list):
            return
        placed = [(source, new) for source, item in enumerate(items) for new in self._placed(item, (*key, source))]
        for source, new in placed:
            if isinstance(new, dict) and new.get("outline") and crosses_itself(new["outline"]):
                advice = "Give its corners in their order round it, and each part of a field by itself."
                raise self._document.error((*key, source, "outline"), f"crosses itself. {advice}")
        holder[key[-1]] = [new for _, new in placed]
        self._renumber(key, [source for source, _ in placed])

    def place_position(self, holder: Any, key: Key) -> None:
        """Of one section."""
        section = holder.get(key[-1]) if isinstance(holder, dict) else None
        if isinstance(section, dict):
            first, *others = self._placed(section, key)
            if others:
                raise self._document.error((*key, "position"), "names a file of several points. Keep one.")
            holder[key[-1]] = first

    def _renumber(self, key: Key, sources: list[int]) -> None:
        """So that an error in a new item names the line of the item that it came from."""
        places = self._document.places
        depth = len(key)
        below: dict[object, dict[Key, str]] = defaultdict(dict)
        for each in [each for each in places if each[:depth] == key and len(each) > depth]:
            below[each[depth]][each[depth + 1 :]] = places.pop(each)
        for number, source in enumerate(sources):
            places |= {(*key, number, *rest): place for rest, place in below[source].items()}

    def _placed(self, item: Any, key: Key) -> Iterator[Any]:
        if not isinstance(item, dict):
            yield item
            return
        for shape_key in _FILE_KINDS:
            if self.origin and is_in_degrees(item.get(shape_key), self.origin):
                advice = "Write each point as {longitude: …, latitude: …}; or if it is in metres, add its unit, m."
                raise self._document.error((*key, shape_key), f"looks like degrees, but a pair is in metres. {advice}")
        item = {name: self._in_metres(value, (*key, name)) for name, value in item.items()}
        name = next((name for name in _FILE_KINDS if isinstance(item.get(name), str)), None)
        if name is None or not Path(item[name]).suffix[1:].isalpha():
            yield item
            return
        from ..reading.shapes import read_shapes

        shapes = read_shapes(self._folder / item[name], _FILE_KINDS[name])
        rings = [[self._project(ring, (*key, name)) for ring in shape.rings] for shape in shapes]
        if name == "positions":
            yield item | {name: [each[0][0] for each in rings]}
            return
        titles = [" ".join(shape.name.split())[:180] or item.get("name") for shape in shapes]
        for number, (title, (outer, *holes)) in enumerate(zip(titles, rings, strict=True)):
            own = {name: outer[0] if name == "position" else outer}
            if holes:
                own["holes"] = holes
            if len(shapes) == 1:
                title = item.get("name") or title
            if title and key[-2] in _NAMED:
                own["name"] = f"{title} {number + 1}" if titles.count(title) > 1 else title
            yield item | own

    def _in_metres(self, value: Any, key: Key) -> Any:
        if isinstance(value, list):
            return [self._in_metres(each, (*key, n)) for n, each in enumerate(value)]
        if isinstance(value, dict) and value.keys() & _DEGREE_KEYS:
            point = validate(Origin, self._document, key, value)
            return self._project(np.array([[point.longitude, point.latitude]]), key)[0]
        if isinstance(value, dict):
            return {name: self._in_metres(each, (*key, name)) for name, each in value.items()}
        return value

    def _project(self, degrees: Any, key: Key) -> Any:
        if self.origin is None:
            longitude, latitude = ((degrees.min(axis=0) + degrees.max(axis=0)) / 2).tolist()
            self.origin = validate(Origin, self._document, key, {"longitude": longitude, "latitude": latitude})
        metres = np.column_stack(self._to_metres(*degrees.T))
        if not np.abs(metres).max() <= _FARTHEST:
            origin = f"longitude {self.origin.longitude:.5f}, latitude {self.origin.latitude:.5f}"
            advice = "Check that longitude and latitude are not swapped, and that a file holds one site only."
            raise self._document.error(key, f"lies over {_FARTHEST / 1e3:g} km from the origin at {origin}. {advice}")
        return metres.round(3).tolist()

    @cached_property
    def _to_metres(self) -> Any:
        assert self.origin
        return transformer("EPSG:4326", local_crs(self.origin))


def place_on_site(document: Document, folder: Path) -> None:
    data = document.data
    site = data.get("site") or {}
    if not isinstance(site, dict):
        return
    given = validate(Origin, document, ("site", "origin"), site["origin"]) if site.get("origin") else None
    terrain = validate(Terrain, document, ("site", "terrain"), site["terrain"]) if site.get("terrain") else None
    if terrain and terrain.centre and not given:
        given = terrain_origin(terrain, folder)
    placing = Placing(document, folder, given)
    for section in ("fans", "blocks", "heaters", "sprinklers", "windbreaks", "obstacles"):
        placing.place_all(data, (section,))
    for section in ("probes", "lines", "sections"):
        placing.place_all(data.get("output"), ("output", section))
    placing.place_position(data.get("air"), ("air", "record"))
    if origin := placing.origin or (terrain and terrain_origin(terrain, folder)):
        data["site"] = site | {"origin": origin.model_dump()}


def terrain_origin(terrain: Terrain, folder: Path) -> Origin | None:
    """Where on the Earth its `centre` is, or else its middle. None if its file does not say."""
    if not terrain.file or terrain.is_a_runs_own:
        return None
    from ..reading.rasters import crs_of, open_raster

    with open_raster(folder / terrain.file) as raster:
        crs = crs_of(folder / terrain.file, raster, terrain.crs)
        centre = terrain.centre or raster.transform @ (raster.width / 2, raster.height / 2)
    if not crs or crs.is_engineering:
        return None
    longitude, latitude = transformer(crs, "EPSG:4326")(*centre)
    if not (abs(longitude) <= 180 and abs(latitude) <= 89):
        raise InputError(f"{folder / terrain.file}: its middle is nowhere on the Earth. Check site.terrain.crs.")
    return Origin(longitude=longitude, latitude=latitude)
