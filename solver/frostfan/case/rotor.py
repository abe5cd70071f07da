"""A rotor's blades and airfoils, or a table of its loading."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from frostfan_kernels.constants import AIR_VISCOSITY

from ..aerodynamics.airfoil import Polar, section_table
from ..aerodynamics.elements import Elements
from ..reading.units import Angle, ForcePerLength, Height, NotNegative, Number, PositiveNumber, Size, Speed, Twisting
from .section import Section, listed, problem

_ANNULI = 24


class PolarTable(Section):
    reynolds: PositiveNumber = 1e6
    angles: tuple[Annotated[Angle, Field(gt=-90, lt=90)], ...]
    lift: tuple[Number, ...]
    drag: tuple[Annotated[Number, NotNegative], ...]

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        self.require_same_length("angles", "lift", "drag")
        self.require_rising("angles")
        if not self.angles[0] < 0 < self.angles[-1]:
            raise problem(("angles",), "must run from below 0° to above it, for the extrapolation past stall.")
        return self


class Airfoil(Section):
    """Polars, inline or in `files`; or else the model cl = slope (α − α0), cd = drag + rise (α − α0)², in radians."""

    files: Annotated[tuple[str, ...], BeforeValidator(listed)] = ()
    polars: tuple[PolarTable, ...] = ()
    lift_slope: PositiveNumber = 5.75
    zero_lift_angle: Annotated[Angle, Field(ge=-10, le=10)] = 0.0
    drag: Annotated[Number, NotNegative] = 0.0113
    drag_rise: Annotated[Number, NotNegative] = 1.25
    stall_angle: Annotated[Angle, Field(gt=10, le=45)] = 14.0  # either side of zero lift

    @classmethod
    def _expand(cls, data: Any) -> Any:
        return {"files": data} if isinstance(data, str) else data

    def curves(self) -> list[Polar]:
        if self.polars:
            return [Polar(p.reynolds, np.radians(p.angles), np.array(p.lift), np.array(p.drag)) for p in self.polars]
        attack = np.radians(np.linspace(-self.stall_angle, self.stall_angle, 241))
        angles = attack + np.radians(self.zero_lift_angle)
        return [Polar(1.0, angles, self.lift_slope * attack, self.drag + self.drag_rise * attack**2)]


class Blades(Section):
    """Stations from root to tip. One chord, twist or airfoil serves them all."""

    count: Annotated[int, Field(ge=1, le=100)] = 2
    file: str | None = None
    radius: tuple[Size, ...] = ()
    chord: Annotated[tuple[Size, ...], BeforeValidator(listed)] = ()
    twist: Annotated[tuple[Angle, ...], BeforeValidator(listed)] = (0.0,)
    pitch: Angle = 0.0
    airfoil: Annotated[tuple[Airfoil, ...], BeforeValidator(listed), Field(min_length=1)] = (Airfoil(),)
    tip_loss: bool = True

    @model_validator(mode="after")
    def _stations_agree(self) -> Self:
        if self.file:
            return self.require_absent("file", "radius", "chord", "twist")
        if self.radius and (fault := self.fault()):
            raise problem(fault[:1], fault[1])
        return self

    def fault(self) -> tuple[str, str] | None:
        """The key, and the rest of a sentence. Blades with no radii are only a change to a machine's own."""
        if not self.radius:
            return "radius", "is missing, and this machine has no blades to change. Give them, or machine: two-blade."
        if len(self.radius) < 2 or (np.diff(self.radius) <= 0).any():
            return "radius", "needs two or more values, each above the one before. Sort them, and drop repeats."
        for key in ("chord", "twist", "airfoil"):
            count = len(getattr(self, key))
            if count not in (1, len(self.radius)):
                return key, f"has {count} values for {len(self.radius)} radii. Give one, or one for each."
        return None

    def changed_by(self, other: "Blades") -> "Blades":
        """Blades with radii of their own are new ones. Any other keys change these."""
        if other.radius:
            return other
        return self.model_copy(update={key: getattr(other, key) for key in other.model_fields_set})

    def elements(self, rpm: float) -> Elements:
        """Annuli are finer toward the tip, where the load falls steeply."""
        root = self.radius[0]
        tip = self.radius[-1]
        rotor_speed = rpm * np.pi / 30
        edges = root + (tip - root) * np.sin(np.linspace(0, np.pi / 2, _ANNULI + 1))
        radii = (edges[1:] + edges[:-1]) / 2

        def along(values: Any) -> Any:
            return np.interp(radii, self.radius, np.broadcast_to(values, len(self.radius)))

        chord = along(self.chord)
        reynolds_numbers = rotor_speed * radii * chord / AIR_VISCOSITY
        sections = 0.0
        aspect_ratio = tip / np.average(chord, weights=np.diff(edges))
        for airfoil, stations in zip(self.airfoil, np.eye(len(self.airfoil)), strict=True):
            curves = airfoil.curves()
            tables = [section_table(curves, number, aspect_ratio) for number in reynolds_numbers]
            sections += along(stations)[:, None, None] * np.array(tables)
        pitch = np.radians(along(self.twist) + self.pitch)
        return Elements(self.count, edges, chord, pitch, np.asarray(sections), rotor_speed, self.tip_loss)


class Loading(Section):
    """Rows of thrust and torque per metre of radius; with `inflow`, a curve for each speed of the oncoming air."""

    file: str | None = None
    radius: tuple[Height, ...] = ()
    thrust: tuple[ForcePerLength, ...] = ()
    torque: tuple[Twisting, ...] = ()
    inflow: tuple[Speed, ...] = ()

    @model_validator(mode="after")
    def _rows_agree(self) -> Self:
        if self.file:
            return self.require_absent("file", "radius", "thrust", "torque", "inflow")
        self.require_same_length("radius", "thrust", *(key for key in ("torque", "inflow") if getattr(self, key)))
        if not self.radius:
            raise problem((), "is empty. Give radius and thrust, or a file.")
        for inflow, (radius, _, _) in self.curves().items():
            if len(radius) < 2 or not np.diff(radius).all():
                raise problem(("radius",), f"needs two or more values, each once, at inflow {inflow:g} m/s.")
        if self.totals()[0] <= 0 or (self.torque and self.totals()[1] <= 0):
            raise problem((), "adds up to no thrust or no torque in still air. Check the signs.")
        return self

    def curves(self) -> dict[float, Any]:
        """By rising inflow: radii, with the thrust and the torque at each. A missing torque goes as r · thrust."""
        torque = self.torque or np.multiply(self.thrust, self.radius)
        inflows = self.inflow or [0.0] * len(torque)
        rows = np.array(sorted(zip(inflows, self.radius, self.thrust, torque, strict=True)))
        return {float(inflow): rows[rows[:, 0] == inflow, 1:].T for inflow in np.unique(rows[:, 0])}

    def totals(self) -> tuple[float, float]:
        """Thrust and torque in still air."""
        curves = self.curves()
        sums = np.array([np.trapezoid(loads, radius) for radius, *loads in curves.values()])
        return float(np.interp(0, list(curves), sums[:, 0])), float(np.interp(0, list(curves), sums[:, 1]))
