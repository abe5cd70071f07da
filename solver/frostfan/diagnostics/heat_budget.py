"""Where the heat in the air under a height came from, as maps and for each block, in time means."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import AXES, Cell, Scalar, Value, X, Y, Z, total
from frostfan_kernels.means import Quantity, column_sums
from frostfan_kernels.scalars import Fluxes
from frostfan_kernels.terms import Sink, total_gain

from ..case.schema import Case
from ..flow.fields import Transported
from ..flow.process import Step
from ..flow.processes import Processes
from ..flow.subdomain import Subdomain
from ..parallel.assembly import whole_plane
from .contract import Diagnostic
from .heat_fluxes import HeatFluxes
from .patches import Patches
from .time_means import TimeMeans
from .variables import MAP, OVER_THE_SWEEPS, Figure, Variable

_BY_FLUX = {"advection": "advected", "resolved_turbulence": "resolved", "modelled_turbulence": "modelled"}
_SOURCES = ("ground", "leaves", "heaters", "fog", "record", "other")
_TERMS = {
    "storage": "heat that the air gained",
    "advection": "heat that came with the mean flow, and through the domain's open sides",
    "resolved_turbulence": "heat that came with resolved turbulence and the sweep",
    "modelled_turbulence": "heat that came by the closure",
    "ground": "heat that came from the ground",
    "leaves": "heat that came from the leaves",
    "heaters": "heat that came from heaters",
    "fog": "heat that came from fog, as it formed",
    "record": "heat that came from the forcing of air.record",
    "other": "heat that came from walls and plugins",
    "residual": "heat that the air gained, less all that came",
}


class HeatBudget(Diagnostic):
    """What came by the air's motion is the convergence of the mean fluxes, so the residual is a check on those."""

    keys = ("heat_budget",)
    runs_without_fans = False
    variables = {f"budget_{term}": Variable(meaning, "W m-2", MAP, OVER_THE_SWEEPS) for term, meaning in _TERMS.items()}
    figures = {
        "heat_budget.*.height": Figure("top of the budget's air: the layers' face nearest to output.heat_budget", "m"),
        "heat_budget.*.area": Figure("area of its block, or with none, of the domain", "m2"),
        **{f"heat_budget.*.{term}": Figure(meaning, "W m-2") for term, meaning in _TERMS.items()},
    }

    def __init__(
        self,
        *,
        case: Case,
        subdomain: Subdomain,
        temperature: Transported,
        processes: Processes,
        heat_fluxes: Fluxes,
        mean_heat_fluxes: HeatFluxes,
    ) -> None:
        assert case.output.heat_budget
        self._block = block = subdomain.block
        self._grid = subdomain.grid
        self._heat_capacity = case.air.heat_capacity
        self._mean_fluxes = mean_heat_fluxes
        z = subdomain.mesh.z
        layers = 1 + int(np.abs(z.faces[1:] - case.output.heat_budget).argmin())
        self._height = float(z.faces[layers])
        self._depths = block.line(Z, z.padded(np.where(z.centres < self._height, z.widths, 0.0)))
        self._names = [each.name for each in case.blocks] or ["domain"]
        self._patches = Patches(case, subdomain.mesh, z.centres[layers - 1])
        self._has_blocks = bool(case.blocks)
        self._per_second = Scalar()

        sinks: dict[str, list[Sink]] = defaultdict(list)
        for process in processes:
            sinks[process.heat_term if process.heat_term in _SOURCES else "other"] += process.heat_sinks
        rates: dict[str, Quantity] = {term: partial(self._gain, sinks[term], temperature) for term in _SOURCES}
        rates["storage"] = lambda cell: (temperature.value[cell] - temperature.levels.old[cell]) * self._per_second
        rates["sides"] = partial(self._through_the_sides, heat_fluxes)
        planes = {term: block.plane() for term in rates}
        self._sum_rates = block.bind(column_sums(list(rates.values()), self._depths, list(planes.values())))
        of_planes = {term: plane.__getitem__ for term, plane in planes.items()}
        self._means = TimeMeans(case, block, of_planes, layer=block.plane_layout.box)
        self._convergences = {term: block.plane() for term in _BY_FLUX}
        self._sum_convergences: dict[int, Callable[[], None]] = {}
        self.state = self._means.state("heat_budget_")

    def _gain(self, sinks: Sequence[Sink], temperature: Transported, cell: Cell) -> Value:
        return total_gain(sinks, cell, temperature.value[cell]) * self._grid.is_fluid(cell)

    def _convergence(self, flux: Callable[[int, Cell], Value], axes: Sequence[int], cell: Cell) -> Value:
        return -total(self._grid.net_outflow(cell, a, flux(a, cell), flux(a, cell.next(a))) for a in axes)

    def _through_the_sides(self, fluxes: Fluxes, cell: Cell) -> Value:
        """The mean fluxes lack the far sides' faces, so the sides are counted apart."""

        def flux(axis: int, face: Cell) -> Value:
            carried = fluxes.speed(face, axis) * (fluxes.face_value(face, axis) - self._mean_fluxes.zero)
            return (1.0 - self._grid.open(face, axis)) * carried

        return self._convergence(flux, (X, Y), cell)

    def after_step(self, step: Step) -> None:
        """The mean fluxes have just refreshed the halos."""
        self._per_second.value = 1 / step.duration
        self._sum_rates()
        self._means.add(step)

    def _find_convergences(self, time: float) -> None:
        means = self._mean_fluxes.means.at(time)

        def flux(part: str, axis: int, face: Cell) -> Value:
            return self._grid.open(face, axis) * self._mean_fluxes.flux(means, part, axis, face)

        if id(means) not in self._sum_convergences:  # the running means, or later the whole periods'
            terms = [partial(self._convergence, partial(flux, part), AXES) for part in _BY_FLUX.values()]
            call = column_sums(terms, self._depths, list(self._convergences.values()))
            self._sum_convergences[id(means)] = self._block.bind(call)
        self._mean_fluxes.refresh_means()
        self._sum_convergences[id(means)]()

    def measure_variables(self, time: float) -> Mapping[str, Array]:
        self._find_convergences(time)
        planes = {**self._means.at(time), **self._convergences}
        maps = {term: self._heat_capacity * whole_plane(self._block, plane) for term, plane in planes.items()}
        maps["advection"] += maps.pop("sides")
        maps["residual"] = maps["storage"] - sum(maps[term] for term in (*_BY_FLUX, *_SOURCES))
        return {f"budget_{term}": maps[term] for term in _TERMS}

    def measure_figures(self, time: float, variables: Mapping[str, Any]) -> dict[str, Any]:
        return self._block.comm.from_root(lambda: {"heat_budget": self._budgets(variables)})

    def _budgets(self, maps: Mapping[str, Array]) -> list[dict[str, Any]]:
        patches = self._patches.blocks if self._has_blocks else [self._patches.air]
        return [
            {"name": name, "height": self._height, "area": patch.area()}
            | {term: patch.mean(patch.of(maps[f"budget_{term}"])) for term in _TERMS}
            for name, patch in zip(self._names, patches, strict=True)
        ]
