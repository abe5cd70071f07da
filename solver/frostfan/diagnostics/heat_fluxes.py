"""The time-mean heat flux through every face, as the solver itself takes it, in three parts."""

from collections.abc import Mapping
from functools import partial

from frostfan_kernels.language import AXES, Cell, Field, Scalar, Value
from frostfan_kernels.means import Quantity, evaluate
from frostfan_kernels.scalars import Fluxes

from ..case.schema import Case
from ..flow.ambient import Ambient
from ..flow.halos import Halos
from ..flow.process import Step
from ..flow.subdomain import Subdomain
from ..parallel.halo import Bounded, Halo
from .contract import Diagnostic
from .gathering import Gatherer
from .time_means import TimeMeans, fields_for
from .variables import OVER_THE_SWEEPS, VOLUME, Coordinate, Slabs, Variable

PARTS = {
    "advected": "by the mean flow, from the starting potential temperature at crop height",
    "resolved": "by resolved turbulence and the sweep",
    "modelled": "by the closure",
}


def _on_faces(axis: str) -> tuple[str, ...]:
    return tuple(f"{name}_face" if name == axis else name for name in VOLUME)


class HeatFluxes(Diagnostic):
    keys = ("statistics", "heat_budget")
    runs_without_fans = False
    part_name = "mean_heat_fluxes"
    statistics = {
        f"{part}_heat_flux_{axis}": Variable(f"heat flux along {axis} {how}", "W m-2", _on_faces(axis), OVER_THE_SWEEPS)
        for part, how in PARTS.items()
        for axis in "xyz"
    }

    @classmethod
    def fields(cls, case: Case) -> float:
        return fields_for(case, 4 * len(AXES))

    def __init__(
        self, *, case: Case, subdomain: Subdomain, ambient: Ambient, halos: Halos, heat_fluxes: Fluxes, scratch: Field
    ) -> None:
        self._block = subdomain.block
        self._gather = Gatherer(subdomain, ambient)
        self._heat_capacity = case.air.heat_capacity
        self._scratch = scratch
        self.zero = Scalar(float(case.air.temperature.potential(case.output.crop_height)))
        """The temperature that carried heat is measured from."""
        self._refresh = halos.of(heat_fluxes.value, velocity=True)
        quantities: dict[str, Quantity] = {}
        for axis in AXES:
            quantities[f"speed_{axis}"] = partial(heat_fluxes.speed, axis=axis)
            quantities[f"value_{axis}"] = partial(heat_fluxes.face_value, axis=axis)
            quantities[f"modelled_{axis}"] = partial(heat_fluxes.with_diffusion, axis=axis)
        covariances = {f"resolved_{axis}": (f"speed_{axis}", f"value_{axis}") for axis in AXES}
        self.means = TimeMeans(case, subdomain.block, quantities, covariances)
        self.refresh_means = Halo(subdomain.block, list(map(Bounded, self.means.all_fields)))
        self.state = self.means.state("heat_flux_")
        self.coordinates = {
            f"{name}_face": Coordinate(axis.faces[:-1], {"long_name": f"{name} of each cell's low face", "units": "m"})
            for name, axis in zip("xyz", subdomain.mesh.axes, strict=True)
        }

    def after_step(self, step: Step) -> None:
        self._refresh()
        self.means.add(step)

    def flux(self, means: Mapping[str, Field], part: str, axis: int, face: Cell) -> Value:
        """In K·m/s."""
        if part == "advected":
            return means[f"speed_{axis}"][face] * (means[f"value_{axis}"][face] - self.zero)
        return means[f"{part}_{axis}"][face]

    def measure_statistics(self, time: float) -> Mapping[str, Slabs]:
        fluxes = {}
        for part in PARTS:
            for axis in AXES:
                fill = self._block.bind(evaluate(partial(self.flux, self.means.at(time), part, axis), self._scratch))
                fluxes[f"{part}_heat_flux_{'xyz'[axis]}"] = self._gather.of(self._scratch, self._heat_capacity, fill)
        return fluxes
