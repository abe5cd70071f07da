"""A case's night in one column, far from its fans, hills and buildings, stepped beside the case itself."""

from typing import TYPE_CHECKING, Any

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import AXES, Field, X, Y

from .case.air import Turbulence
from .case.boundaries import Boundaries, Side
from .case.fidelity import NEUTRAL_PRANDTL
from .case.schema import DEVICE_SECTIONS, Case, Domain
from .case.site import Block as Planting
from .flow.clock import to_seconds, to_ticks
from .mesh import Axis, Mesh
from .parallel.block import Block
from .parallel.communicator import Communicator
from .parallel.decomposition import decompose
from .physics.recorded_night import RecordedWind
from .physics.upstream import PUSH

if TYPE_CHECKING:
    from .simulation import Simulation

COLUMN_STEP = 10.0  # s; nothing crosses a lone column, so only the soil's and the mixing's accuracy limits it
_WIDTH = 10_000.0  # m; so wide that the wind's Courant number stays small
_RIM = 0.5  # of the domain's edge; a planting that takes more than this goes on beyond it


class Column:
    """Every rank runs its own, and they agree. A pressure gradient holds its wind at the stated height.

    It runs ahead in whole steps of its own, so that nothing in it depends on the steps of the case.
    """

    def __init__(self, parent: "Simulation") -> None:
        self._parent = parent
        case = _in_a_column(parent.case)
        x, y = (Axis(np.array(span), periodic=True) for span in (case.domain.x, case.domain.y))
        mesh = Mesh(x, y, parent.mesh.z, roughness=_rim_roughness(parent.mesh))
        block = Block(parent.block.backend, Communicator(), decompose(case, mesh, 1))
        self._simulation = type(parent)(case, mesh, block, steering=parent.steering.followed())
        self._starting = self._read(self._simulation.flow.temperature.value)
        self._ahead_by = 0.0  # the time, on its caller's clock, at which its own was 0
        self._profiles: dict[float, dict[str, Array]] = {}  # by the times of its steps

    def begin(self, time: float) -> None:
        """From the start; or where the case carries on from a run that had no such column, from that run's rim."""
        if earlier := self._parent.carried_on_from:
            saved, case = earlier
            theirs = self._parent.stored_fields(tallies=False)
            for name, field in self._simulation.stored_fields(tallies=False).items():
                if source := theirs.get(name.removeprefix("old_")):
                    self._simulation.block.backend.write(field, self._from_the_rim(name, source))
            self._start_the_wind()
            self._simulation.carry_on(saved, case, is_seamless=False)
        else:
            self._simulation.start()
        self._ahead_by = time
        self._note()

    def profiles_at(self, time: float) -> dict[str, Array]:
        """By layer: the wind, the closure's own fields, and the temperature's change since the start."""
        simulation = self._simulation
        while max(self._profiles) < time - 1e-9:
            end = simulation.tick + to_ticks(COLUMN_STEP)
            while simulation.tick < end:
                simulation.step_toward(end)
            self._note()
        times = list(self._profiles)
        weights = [np.interp(time, times, each) for each in np.eye(len(times))]
        noted = list(self._profiles.values())
        return {name: np.dot(weights, [each[name] for each in noted]) for name in noted[0]}

    def forget_before(self, time: float) -> None:
        last_needed = max(each for each in self._profiles if each <= time + 1e-9)
        self._profiles = {each: profiles for each, profiles in self._profiles.items() if each >= last_needed}

    def _note(self) -> None:
        simulation = self._simulation
        flow = simulation.flow
        fields = simulation.stored_fields() | {"viscosity": flow.viscosity, "diffusivity": flow.diffusivity.viscosity}
        profiles = {name: self._read(fields[name]) for name in ("u", "v", *self._parent.flow.ambient.profiles)}
        profiles["warming"] = self._read(flow.temperature.value) - self._starting
        for wind in simulation.processes.of_kind(RecordedWind):
            profiles |= zip(PUSH, wind.push, strict=True)
        self._profiles[self._ahead_by + simulation.time] = profiles

    def _read(self, field: Field) -> Array:
        return self._simulation.block.backend.read(field).ravel().astype(float)

    def _start_the_wind(self) -> None:
        wind = self._simulation.case.air.wind_at(self._simulation.mesh.z.centres)
        for axis in AXES:
            part = wind[axis][:, None, None] if axis in (X, Y) else 0.0
            self._simulation.flow.velocity.set(axis, lambda x, y, z, part=part: part)  # type: ignore[misc]

    def _from_the_rim(self, name: str, field: Field) -> Array:
        """Its mean round the domain's edge, as it would be at the origin's elevation."""
        parent = self._parent
        is_rim = np.ones(parent.mesh.cell_areas.shape, bool)
        is_rim[1:-1, 1:-1] = False
        extent = parent.block.extent
        own = is_rim[extent.start[Y] : extent.stop[Y], extent.start[X] : extent.stop[X]]
        sums = parent.block.backend.read(field)[:, own].sum(axis=1, dtype=float)
        mean = parent.block.comm.stack(sums).sum(axis=0) / is_rim.sum()
        if name.endswith("scalar_temperature") or name.startswith("soil_"):
            ambient = parent.flow.ambient
            heights = parent.mesh.z.centres[:, None] if len(mean) > 1 else np.zeros((1, 1))
            ground = np.broadcast_to(ambient.elevation, is_rim.shape)[is_rim]
            mean -= np.mean(ambient.potential(heights, ground) - ambient.potential(heights, 0.0), axis=1)
        return np.asarray(mean[:, None, None])

    def save(self) -> dict[str, Any]:
        simulation = self._simulation
        read = simulation.block.backend.read
        return {
            "simulation": simulation.save(),
            "fields": {name: read(field).ravel().tolist() for name, field in simulation.stored_fields().items()},
            "ahead_by": self._ahead_by,
            "profiles": [
                [time, {name: values.tolist() for name, values in profiles.items()}]
                for time, profiles in self._profiles.items()
            ],
        }

    def restore(self, saved: dict[str, Any]) -> None:
        self._load(saved)
        self._simulation.restore(saved["simulation"])

    def take_over(self, saved: dict[str, Any], earlier: Case) -> None:
        self._load(saved)
        self._simulation.carry_on(saved["simulation"], earlier, is_seamless=True)
        self._ahead_by += to_seconds(saved["simulation"]["tick"])

    def _load(self, saved: dict[str, Any]) -> None:
        for name, field in self._simulation.stored_fields().items():
            if name in saved["fields"]:
                self._simulation.block.backend.write(field, np.array(saved["fields"][name])[:, None, None])
        self._ahead_by = saved["ahead_by"]
        self._profiles = {
            time: {name: np.array(values) for name, values in profiles.items()} for time, profiles in saved["profiles"]
        }


def _in_a_column(case: Case) -> Case:
    """Just beyond the domain's south-west corner."""
    x = (case.domain.x[0] - _WIDTH, case.domain.x[0])
    y = (case.domain.y[0] - _WIDTH, case.domain.y[0])
    outline = ((x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1]))
    domain = Domain(x=x, y=y, height=case.domain.height)
    around = _planting_around(case)
    changes: dict[str, Any] = {
        **dict.fromkeys((*DEVICE_SECTIONS, "windbreaks", "obstacles"), ()),
        "blocks": (around.model_copy(update={"outline": outline, "holes": (), "rows": None}),) if around else (),
        "plants": None,
        "domain": domain,
        "site": case.site.model_copy(update={"terrain": None}),
        "air": case.air.model_copy(update={"noise": None}),
        "boundaries": Boundaries(sides=Side(type="periodic")).model_copy(
            update={"ground": case.boundaries.ground, "top": case.boundaries.top}
        ),
        "turbulence": closure_in_a_column(case, domain),
        "time": case.time.model_copy(update={"step": COLUMN_STEP}),
        "parallel": case.parallel.model_copy(update={"blocks": None}),
    }
    return case.model_copy(update=changes)


def closure_in_a_column(case: Case, column: Domain) -> Turbulence:
    """A column can resolve no eddies, so it models them all. Plain Smagorinsky mixes as in the case's cells."""
    turbulence = case.turbulence
    if turbulence.model == "stable":
        return turbulence.model_copy(update={"model": "k-epsilon", "prandtl": NEUTRAL_PRANDTL})
    area = (column.x[1] - column.x[0]) * (column.y[1] - column.y[0])
    return turbulence.model_copy(update={"constant": turbulence.constant * (case.mesh.spacing**2 / area) ** (1 / 3)})


def _planting_around(case: Case) -> Planting | None:
    if not case.has_leaves:
        return None
    from .case.outlines import Plot, polygon_of  # shapely is slow to load

    plot = Plot.of(case)
    plantings = (each for each in case.blocks if each.height)
    return next((each for each in plantings if plot.share_of_edge(polygon_of(each.outline, each.holes)) > _RIM), None)


def _rim_roughness(mesh: Mesh) -> Array | None:
    """The geometric mean, as the drag goes with its logarithm."""
    if mesh.roughness is None:
        return None
    rim = np.concatenate([mesh.roughness[[0, -1]].ravel(), mesh.roughness[:, [0, -1]].ravel()])
    return np.full((1, 1), np.exp(np.log(rim).mean()))
