"""Time means in every cell, with variances, fluxes of momentum and turbulent energy.

Whatever departs from the mean counts as resolved turbulence, the sweep of a jet included.
"""

from collections.abc import Mapping
from functools import partial

from frostfan_kernels.grid import Diffusivity, Grid, Vector, at_centre
from frostfan_kernels.language import AXES, Cell, Field, Sampled, Value, Z, total
from frostfan_kernels.means import Quantity, evaluate
from frostfan_kernels.terms import Sink

from ..case.schema import Case
from ..flow.ambient import Ambient
from ..flow.fields import Pressure, Transported, Velocity
from ..flow.halos import Halos
from ..flow.process import Step
from ..flow.subdomain import Subdomain
from .baseline import Baseline
from .contract import Diagnostic
from .gathering import Gatherer
from .time_means import TimeMeans, fields_for
from .variables import AIR, OVER_THE_SWEEPS, PRESSURE, VELOCITY, VOLUME, Slabs, Variable

_PAIRS = (("u", "v"), ("u", "w"), ("v", "w"))
_MEANS = AIR | {"pressure": PRESSURE, "viscosity": Variable("eddy viscosity", "m2 s-1")}
_OTHERS = {
    **{f"variance_{name}": (f"variance of the {each.meaning}", "m2 s-2") for name, each in VELOCITY.items()},
    "variance_temperature": ("variance of the temperature", "K2"),
    **{f"resolved_flux_{a}{b}": (f"covariance of {a} and {b}", "m2 s-2") for a, b in _PAIRS},
    **{f"modelled_flux_{a}{b}": (f"what the closure adds to that of {a} and {b}", "m2 s-2") for a, b in _PAIRS},
    "resolved_energy": ("resolved turbulent kinetic energy", "m2 s-2"),
    "modelled_energy": ("turbulent kinetic energy of the closure", "m2 s-2"),
}
_DERIVED = ("mean_warming", "resolved_energy")


class Moments(Diagnostic):
    keys = ("statistics",)
    statistics = {f"mean_{name}": each.on(VOLUME).averaged() for name, each in _MEANS.items()}
    statistics |= {name: Variable(*about, VOLUME, OVER_THE_SWEEPS) for name, about in _OTHERS.items()}

    @classmethod
    def fields(cls, case: Case) -> float:
        return fields_for(case, len(cls.statistics) - len(_DERIVED))

    def __init__(
        self,
        *,
        case: Case,
        subdomain: Subdomain,
        ambient: Ambient,
        halos: Halos,
        velocity: Velocity,
        pressure: Pressure,
        temperature: Transported,
        viscosity: Field,
        modelled_energy: Sampled,
        baseline: Baseline,
        scratch: Field,
        ground_drag: Sink | None = None,
    ) -> None:
        self._block = subdomain.block
        self._gather = Gatherer(subdomain, ambient)
        self._density = case.air.density
        self._baseline = baseline
        self._scratch = scratch
        self._refresh = halos.of(velocity=True)
        quantities: dict[str, Quantity] = {
            **{f"mean_{'uvw'[axis]}": partial(at_centre, velocity.cartesian, axis=axis) for axis in AXES},
            "mean_temperature": temperature.value.__getitem__,
            "mean_pressure": pressure.value.__getitem__,
            "mean_viscosity": viscosity.__getitem__,
            "modelled_energy": modelled_energy.__getitem__,
        }
        covariances = {f"variance_{name}": [f"mean_{name}"] * 2 for name in (*VELOCITY, "temperature")}
        for a, b in _PAIRS:
            axes = "uvw".index(a), "uvw".index(b)
            flux = partial(_modelled_flux, subdomain.grid, velocity.cartesian, viscosity, ground_drag, axes)
            quantities[f"modelled_flux_{a}{b}"] = flux
            covariances[f"resolved_flux_{a}{b}"] = [f"mean_{a}", f"mean_{b}"]
        self._means = TimeMeans(case, subdomain.block, quantities, covariances)
        self.state = self._means.state("moments_")

    def after_step(self, step: Step) -> None:
        self._refresh()
        self._means.add(step)

    def measure_statistics(self, time: float) -> Mapping[str, Slabs]:
        means = self._means.at(time)
        gather = self._gather

        def resolved_energy(cell: Cell) -> Value:
            return 0.5 * total(means[f"variance_{name}"][cell] for name in VELOCITY)

        temperature = means["mean_temperature"]
        return {name: gather.of(field) for name, field in means.items()} | {
            "mean_temperature": gather.reading(temperature),
            "mean_warming": gather.warming(temperature, self._baseline, "mean_temperature", time, is_a_statistic=True),
            "mean_pressure": gather.of(means["mean_pressure"], self._density),
            "resolved_energy": gather.of(
                self._scratch, fill=self._block.bind(evaluate(resolved_energy, self._scratch))
            ),
        }


def _modelled_flux(
    grid: Grid, velocity: Vector, viscosity: Field, ground_drag: Sink | None, axes: tuple[int, int], cell: Cell
) -> Value:
    """The mean of the solver's own on the cell's four edges. On rough ground, that is its drag."""
    a, b = axes
    edges = [cell.shift(a, m).shift(b, n) for m in (0, 1) for n in (0, 1)]
    fluxes = [-Diffusivity(viscosity).on_side(edge, a, b) * grid.shearing(velocity, edge, a, b) for edge in edges]
    if ground_drag and b == Z:
        fluxes += [grid.width(cell, Z) * ground_drag.gain(face, velocity[a][face], a) for face in (cell, cell.next(a))]
    return 0.25 * total(fluxes)
