"""All that decides one fan's footprint, and the jet's own scales."""

import math
from dataclasses import dataclass

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.leaves import EXTINCTION

from ..case.air import Air
from ..case.fan import Fan
from ..case.schema import Case
from ..case.site import Block
from ..case.sky import glow
from ..mesh import Mesh

_NEAR = 100.0  # m; the trees and the slope within this of a fan are its own
_PROFILE = (0.0, 0.5, 1.0, 2.0, 4.0)  # in hub heights

Vector = tuple[float, float]
"""East and north."""


@dataclass(frozen=True)
class Surroundings:
    roughness: float
    crop_height: float
    tree_height: float = 0.0
    leaf_area_index: float = 0.0
    tree_drag: float = 0.0  # the drag coefficient times that index
    fall: Vector = (0.0, 0.0)  # of the ground, in m for each m
    unevenness: float = 0.0  # the ground's rms distance from that plane, in m

    @staticmethod
    def among(blocks: list[tuple[Block, float]], case: Case, fall: Vector, unevenness: float) -> "Surroundings":
        """Each block comes with the share of the ground that it covers."""
        leaves = np.array([share * block.leaf_area_index for block, share in blocks])
        return Surroundings(
            roughness=case.boundaries.ground.roughness,
            crop_height=case.output.crop_height,
            tree_height=float(np.average([b.height or 0 for b, _ in blocks], weights=leaves)) if leaves.any() else 0.0,
            leaf_area_index=float(leaves.sum()),
            tree_drag=float(leaves @ [block.drag for block, _ in blocks]),
            fall=fall,
            unevenness=unevenness,
        )

    @staticmethod
    def of(case: Case, mesh: Mesh, position: Vector) -> "Surroundings":
        is_near = mesh.distances_from(position) < _NEAR
        x, y = np.meshgrid(mesh.x.centres, mesh.y.centres)
        points = np.column_stack([x[is_near], y[is_near]])
        plane = ((0.0, 0.0), 0.0) if mesh.elevation is None else fitted_plane(points, mesh.elevation[is_near])
        return Surroundings.among(_trees_near(case, position), case, *plane)


def fitted_plane(points: Array, elevation: Array) -> tuple[Vector, float]:
    """Its fall, and the ground's rms distance from it."""
    terms = np.column_stack([points - points.mean(axis=0), np.ones(len(points))])
    plane = np.linalg.lstsq(terms, elevation)[0]
    east, north = (-plane[:2]).round(6).tolist()
    return (east, north), float(np.std(elevation - terms @ plane))


def _trees_near(case: Case, position: Vector) -> list[tuple[Block, float]]:
    if not case.has_leaves:
        return []
    import shapely  # slow to load

    from ..case.outlines import polygon_of, without_overlaps

    blocks = sorted((block for block in case.blocks if block.height), key=lambda block: -block.leaf_area_index)
    shapes = without_overlaps([polygon_of(block.outline, block.holes) for block in blocks])
    near = shapely.Point(position).buffer(_NEAR)
    return [(block, near.intersection(shape).area / near.area) for block, shape in zip(blocks, shapes, strict=True)]


@dataclass(frozen=True)
class Conditions:
    """In SI units. Temperatures are potential ones."""

    momentum: float  # the thrust over the air's density
    diameter: float
    hub_height: float
    tilt: float
    period: float
    turning: int  # 1 for a clockwise sweep, and -1 for the other
    rises: tuple[float, ...]
    """Over the air at crop height: of the ground, and of the air at a half, one, two and four hub heights."""
    buoyancy: float  # for each kelvin
    wind: Vector  # at the hub
    leaf_cooling: float  # the heat that the leaves lose to the sky, in K·m/s
    around: Surroundings

    @staticmethod
    def of(fan: Fan, air: Air, around: Surroundings) -> "Conditions":
        assert fan.sweep
        profile = air.temperature.potential
        east, north = air.wind_at(fan.hub_height).tolist()
        hidden = -math.expm1(-EXTINCTION * around.leaf_area_index)
        return Conditions(
            momentum=fan.thrust / air.density,
            diameter=fan.diameter,
            hub_height=fan.hub_height,
            tilt=fan.tilt,
            period=fan.sweep.period,
            turning=1 if fan.sweep.direction == "clockwise" else -1,
            rises=tuple((profile(fan.hub_height * np.array(_PROFILE)) - profile(around.crop_height)).tolist()),
            buoyancy=air.buoyancy_per_kelvin,
            wind=(east, north),
            leaf_cooling=hidden * float(glow(air.screen_temperature) - air.sky) / air.heat_capacity if air.sky else 0.0,
            around=around,
        )

    @property
    def inversion(self) -> float:
        """From the crop's height to the hub's."""
        return self.rises[2]

    @property
    def froude(self) -> float:
        """The jet's momentum against the weight of the cold air that it must lift."""
        return math.sqrt(self.momentum / (self.buoyancy * self.inversion * self.hub_height**3))


def conditions_in(case: Case, mesh: Mesh) -> list[Conditions]:
    """Of each fan."""
    return [Conditions.of(fan, case.air, Surroundings.of(case, mesh, fan.position)) for fan in case.fans]
