"""The XDMF file through which ParaView reads fields.nc."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from ..diagnostics.variables import MAP, VOLUME, Variable
from ..formats import FORMAT_VERSION
from ..mesh import Mesh

_GROUP = "terrain_following"


@dataclass(frozen=True)
class _Shown:
    """The volumes if there are any, or else the maps."""

    dimensions: tuple[str, ...]
    names: list[str]
    lines: dict[str, Any]  # of cell centres, along x, y and z

    @staticmethod
    def of(mesh: Mesh, variables: dict[str, Variable], crop_height: float) -> "_Shown":
        has_volumes = any(variable.dimensions == VOLUME for variable in variables.values())
        dimensions = VOLUME if has_volumes else MAP
        names = [name for name, variable in variables.items() if variable.dimensions == dimensions]
        heights = mesh.z.centres if has_volumes else np.array([crop_height])
        return _Shown(dimensions, names, {"x": mesh.x.centres, "y": mesh.y.centres, "z": heights})

    @property
    def points(self) -> list[int]:
        return [len(self.lines[axis]) for axis in "zyx"]

    @property
    def vectors(self) -> dict[str, list[str]]:
        """Any three names that differ in a word u, v or w, such as volume_u, make one, such as volume_velocity."""

        def with_word(name: str, word: str) -> str:
            return "_".join(word if each == "u" else each for each in name.split("_"))

        eastward = [name for name in self.names if name.split("_").count("u") == 1]
        vectors = {with_word(name, "velocity"): [with_word(name, axis) for axis in "uvw"] for name in eastward}
        return {name: parts for name, parts in vectors.items() if set(parts) <= set(self.names)}


def store_points(file: Any, mesh: Mesh, variables: dict[str, Variable], crop_height: float) -> None:
    """Over terrain three lines do not give the mesh. A group keeps its points out of other readers' way."""
    x, y, heights = _Shown.of(mesh, variables, crop_height).lines.values()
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
    shown = _Shown.of(mesh, variables, crop_height)
    stored = [len(shown.lines[axis]) for axis in shown.dimensions]

    def add_values(parent: Element, name: str, index: int) -> None:
        slab = SubElement(parent, "DataItem", ItemType="HyperSlab", Dimensions=_words(shown.points))
        start = [index] + [0] * len(stored)
        stride = [1] * len(start)
        count = [1, *stored]
        selection = SubElement(slab, "DataItem", Dimensions=f"3 {len(start)}", Format="XML", NumberType="Int")
        selection.text = _words([*start, *stride, *count])
        _floats(slab, [len(times), *stored], np.dtype(dtype).itemsize, "HDF").text = f"{file_name}:/{name}"

    root = Element("Xdmf", Version="2.0")
    SubElement(root, "Information", Name="format_version", Value=str(FORMAT_VERSION))
    domain = SubElement(root, "Domain")
    series = SubElement(domain, "Grid", Name="frostfan", GridType="Collection", CollectionType="Temporal")
    add_mesh = _add_lines if mesh.elevation is None else _add_points
    for index, time in enumerate(times):
        grid = SubElement(series, "Grid", Name=f"t{index}", GridType="Uniform")
        SubElement(grid, "Time", Value=repr(time))
        add_mesh(grid, shown, file_name)
        for name in shown.names:
            add_values(SubElement(grid, "Attribute", Name=name, Center="Node"), name, index)
        for name, parts in shown.vectors.items():
            vector = SubElement(grid, "Attribute", Name=name, AttributeType="Vector", Center="Node")
            shape = _words([*shown.points, 3])
            joined = SubElement(vector, "DataItem", ItemType="Function", Function="JOIN($0, $1, $2)", Dimensions=shape)
            for part in parts:
                add_values(joined, part, index)
    indent(root, " ")
    return tostring(root, encoding="unicode", xml_declaration=False) + "\n"


def _add_lines(grid: Element, shown: _Shown, file_name: str) -> None:
    SubElement(grid, "Topology", TopologyType="3DRectMesh", Dimensions=_words(shown.points))
    geometry = SubElement(grid, "Geometry", GeometryType="VXVYVZ")
    for axis, line in shown.lines.items():
        if axis in shown.dimensions:
            _floats(geometry, [len(line)], 8, "HDF").text = f"{file_name}:/{axis}"
        else:
            _floats(geometry, [len(line)], 8, "XML").text = _words(line.tolist())


def _add_points(grid: Element, shown: _Shown, file_name: str) -> None:
    SubElement(grid, "Topology", TopologyType="3DSMesh", Dimensions=_words(shown.points))
    geometry = SubElement(grid, "Geometry", GeometryType="XYZ")
    _floats(geometry, [*shown.points, 3], 4, "HDF").text = f"{file_name}:/{_GROUP}/points"


def _floats(parent: Element, shape: list[int], itemsize: int, source: str) -> Element:
    attributes = {"Dimensions": _words(shape), "NumberType": "Float", "Precision": str(itemsize), "Format": source}
    return SubElement(parent, "DataItem", attributes)


def _words(numbers: Iterable[float]) -> str:
    return " ".join(map(str, numbers))
