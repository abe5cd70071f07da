"""Start from where an earlier run, or a spin-up, ended."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..case.document import differences
from ..case.files import START_FROM
from ..case.schema import Case
from ..diagnostics.baseline import Unprotected
from ..effects import Effects
from ..flow.clock import to_seconds
from ..flow.starting import add_noise
from ..mesh import Mesh, same_values
from ..results.checkpoint import Checkpoint
from ..results.folder import TWIN, RunFolder
from ..results.twin import Twin
from ..simulation import Simulation
from .same_mesh import is_under, require_same_ground, require_same_mesh


@dataclass(frozen=True)
class Origin:
    """The run that `start_from` names."""

    folder: Path
    checkpoint: Checkpoint
    twin: Checkpoint | None
    """The same night without fans at that moment, if it took a run of its own."""

    @property
    def baseline(self) -> str:
        return baseline_kind(self.checkpoint)

    @property
    def is_disturbed(self) -> bool:
        """Whether fans or heaters have had a part in it."""
        earlier = self.checkpoint.case
        return self.baseline != Unprotected.kind and bool(earlier.is_protected or earlier.start_from)

    @property
    def without_fans(self) -> Checkpoint | None:
        """None where that night is just as it started."""
        return self.checkpoint if self.baseline == Unprotected.kind else self.twin


def baseline_kind(checkpoint: Checkpoint) -> str:
    """What its run measured warming from."""
    return str(checkpoint.record["baseline"]["kind"])


def origin_of(case: Case, mesh: Mesh) -> Origin | None:
    """Refuses a run that this case cannot carry on, by the key at fault."""
    if case.start_from is None:
        return None
    folder = Path(case.start_from)
    path = RunFolder(folder).checkpoint
    if not path.is_file():
        raise case.error(START_FROM, f"has no {path.name} in {folder}. Give the folder of a run.")
    checkpoint = _opened(path)
    advice = f"start_from needs the mesh of {folder}: change it back."
    serves_every_column = checkpoint.is_a_column and Effects.of(checkpoint.case).is_uniform
    if not (serves_every_column and same_values(checkpoint.faces[2], mesh.z.faces)):
        require_same_mesh(case, mesh, checkpoint, advice)
    require_same_ground(case, mesh, checkpoint, f"start_from needs the ground of {folder}: change it back.")
    _require_same_night(case, checkpoint.case, folder)
    origin = Origin(folder, checkpoint, _twin_of(case, checkpoint) if baseline_kind(checkpoint) == Twin.kind else None)
    if case.time.spin_up and origin.is_disturbed:
        raise case.error(("time", "spin_up"), f"cannot follow {folder}, whose fans or heaters have run. Remove it.")
    return origin


def _opened(path: Path) -> Checkpoint:
    state = path.stat()
    return _opened_once(path, (state.st_ino, state.st_size, state.st_mtime_ns, state.st_ctime_ns))


@lru_cache(maxsize=8)
def _opened_once(path: Path, state: tuple[int, ...]) -> Checkpoint:
    """Opening reads the whole file, and a study asks once for each of its runs."""
    return Checkpoint.open(path)


def _require_same_night(case: Case, earlier: Case, folder: Path) -> None:
    fixed = Effects.of(earlier).keys_that_shape_the_air
    for key, old, new in differences(earlier.model_dump(mode="json"), case.model_dump(mode="json")):
        if is_under(key, fixed):
            advice = "start_from carries on the same night: change it back, or leave out start_from."
            raise case.error(key, f"is {new}, but was {old} in {folder}. {advice}")


def _twin_of(case: Case, checkpoint: Checkpoint) -> Checkpoint:
    folder = checkpoint.path.parent
    recorded = checkpoint.record["baseline"]
    paths = [RunFolder(folder / name).checkpoint for name in (TWIN, recorded.get("folder", TWIN))]
    twin = next((_opened(path) for path in paths if path.is_file()), None)
    if twin and (twin.tick == checkpoint.tick or checkpoint.case.time.steady):
        return twin
    end = f"--resume --set time.end={to_seconds(checkpoint.tick):.9f}".rstrip("0").rstrip(".")
    raise case.error(
        START_FROM,
        f"is {folder}, which has no night without fans that ends when it does, to measure warming from. "
        f"Finish that run, or end it where it is: frostfan run {folder / 'case.yaml'} -o {folder} {end}",
    )


def carry_on(simulation: Simulation, checkpoint: Checkpoint) -> None:
    """Take over its fields, and what its processes remember. The run's clock and its means start anew."""
    case = simulation.case
    earlier = checkpoint.case
    has_new_noise = case.air.noise is not None and case.air.noise != earlier.air.noise
    is_seamless = not has_new_noise and _walls(case, checkpoint) == _walls(earlier, checkpoint)
    fields = simulation.stored_fields(tallies=False)
    for name in (name for name in checkpoint.field_names if name in fields):
        if is_seamless:
            checkpoint.load(simulation.block, name, fields[name])
        elif not name.startswith("old_"):
            checkpoint.load(simulation.block, name, fields[name], fields.get(f"old_{name}", fields[name]))
    if case.air.noise and has_new_noise:
        add_noise(simulation.flow.subdomain, simulation.flow.temperature, case.air.noise)
    simulation.carry_on(checkpoint.record["simulation"], earlier, is_seamless)


def _walls(case: Case, checkpoint: Checkpoint) -> Any:
    """What the flow must go round. In a lone column it is at rest, and so suits any sides."""
    sides = [wall.type for axis in (0, 1) for wall in case.boundaries.ends(axis) if not checkpoint.is_a_column]
    return case.obstacles, sides
