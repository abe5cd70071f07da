"""The XDMF file through which ParaView reads fields.nc."""

from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from ..diagnostics.variables import MAP, VOLUME, Variable
from ..formats import FORMAT_VERSION
from ..mesh import Mesh

_GROUP = "terrain_following"


def _shown(mesh: Mesh, variables: dict[str, Variable], crop_height: float) -> tuple[tuple[str, ...], list[Any]]:
    """The dimensions of the variables that it shows, and their lines along x, y and z."""
    dimensions = VOLUME if any(variable.dimensions == VOLUME for variable in variables.values()) else MAP
    heights = mesh.z.centres if dimensions == VOLUME else np.array([crop_height])
    return dimensions, [mesh.x.centres, mesh.y.centres, heights]


def store_points(file: Any, mesh: Mesh, variables: dict[str, Variable], crop_height: float) -> None:
    """Over terrain three lines do not give the mesh. A group keeps its points out of other readers' way."""
    _, (x, y, heights) = _shown(mesh, variables, crop_height)
    group = file.create_group(_GROUP)
    group.dimensions = {"level": len(heights), "row": len(y), "column": len(x), "axis": 3}
    points = group.create_variable("points", tuple(group.dimensions), np.float32)
    points.attrs.update({"long_name": "east, north and up of each cell's centre", "units": "m"})
    for level, height in enumerate(heights):
        points[level] = np.stack([*np.meshgrid(x, y), mesh.elevation + height], axis=-1)


def xdmf_text(
    file_name: str, mesh: Mesh, times: list[float], variables: dict[str, Variable], crop_height: float, dtype: Any
) -> str:
    """A time series of the volumes if there are any, or else of the maps. Values lie on cell centres."""
    dimensions, lines = _shown(mesh, variables, crop_height)
    points = [len(line) for line in reversed(lines)]
    stored = points[-len(dimensions) :]
    root = Element("Xdmf", Version="2.0")
    SubElement(root, "Information", Name="format_version", Value=str(FORMAT_VERSION))
    domain = SubElement(root, "Domain")
    series = SubElement(domain, "Grid", Name="frostfan", GridType="Collection", CollectionType="Temporal")
    for index, time in enumerate(times):
        grid = SubElement(series, "Grid", Name=f"t{index}", GridType="Uniform")
        SubElement(grid, "Time", Value=repr(time))
        if mesh.elevation is None:
            SubElement(grid, "Topology", TopologyType="3DRectMesh", Dimensions=_words(points))
            geometry = SubElement(grid, "Geometry", GeometryType="VXVYVZ")
            for name, line in zip("xyz", lines, strict=True):
                inline = name not in dimensions
                item = _floats(geometry, [len(line)], 8, "XML" if inline else "HDF")
                item.text = _words(line.tolist()) if inline else f"{file_name}:/{name}"
        else:
            SubElement(grid, "Topology", TopologyType="3DSMesh", Dimensions=_words(points))
            geometry = SubElement(grid, "Geometry", GeometryType="XYZ")
            _floats(geometry, [*points, 3], 4, "HDF").text = f"{file_name}:/{_GROUP}/points"
        for name in (name for name, variable in variables.items() if variable.dimensions == dimensions):
            attribute = SubElement(grid, "Attribute", Name=name, Center="Node")
            slab = SubElement(attribute, "DataItem", ItemType="HyperSlab", Dimensions=_words(points))
            selection = SubElement(slab, "DataItem", Dimensions=f"3 {len(stored) + 1}", Format="XML", NumberType="Int")
            selection.text = _words([index, *[0] * len(stored), *[1] * (len(stored) + 1), 1, *stored])
            _floats(slab, [len(times), *stored], np.dtype(dtype).itemsize, "HDF").text = f"{file_name}:/{name}"
    indent(root, " ")
    return tostring(root, encoding="unicode", xml_declaration=False) + "\n"


def _floats(parent: Element, shape: list[int], itemsize: int, source: str) -> Element:
    attributes = {"Dimensions": _words(shape), "NumberType": "Float", "Precision": str(itemsize), "Format": source}
    return SubElement(parent, "DataItem", attributes)


def _words(numbers: Iterable[float]) -> str:
    return " ".join(map(str, numbers))
