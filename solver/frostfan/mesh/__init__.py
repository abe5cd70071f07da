"""The rectilinear mesh: its lines, and how a case asks for them."""

from .building import build_mesh, grid_lines
from .lines import Axis, Mesh, same_values

__all__ = ["Axis", "Mesh", "build_mesh", "grid_lines", "same_values"]
