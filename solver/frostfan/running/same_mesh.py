"""Whether a case lies on the mesh and the ground of a checkpoint, and if not, which key is the cause."""

from collections.abc import Sequence

import numpy as np

from ..case.document import Key, differences
from ..case.schema import Case
from ..mesh import Mesh, same_values
from ..results.checkpoint import Checkpoint

_MESH_SECTIONS = ("domain", "mesh")


def require_same_mesh(case: Case, mesh: Mesh, checkpoint: Checkpoint, advice: str) -> None:
    if all(map(same_values, checkpoint.faces, (axis.faces for axis in mesh.axes))):
        return
    changes = list(differences(checkpoint.record["case"], case.model_dump(mode="json")))
    causes = [change for change in changes if change[0][0] in _MESH_SECTIONS]
    causes += [change for change in changes if change[0] == ("fans",) or "position" in change[0][:3]]
    causes.sort(key=lambda change: not case.was_typed(change[0]))  # a typed key before one that follows it
    key, old, new = causes[0] if causes else (("mesh",), "another", "this")
    raise case.error(key, f"is {new}, but was {old}, and that changes the mesh. {advice}")


def require_same_ground(case: Case, mesh: Mesh, checkpoint: Checkpoint, advice: str) -> None:
    stored = checkpoint.elevation()
    if stored is None and checkpoint.case.site.terrain and mesh.elevation is not None:
        return  # nothing is left to tell by
    before, now = (0.0 if each is None else each for each in (stored, mesh.elevation))
    if (gap := float(np.abs(np.subtract(now, before)).max())) > 1e-6:
        raise case.error(("site", "terrain"), f"gives another ground than before, by up to {gap:.3g} m. {advice}")


def is_under(key: Key, parents: Sequence[Key]) -> bool:
    """A parent's * stands for any item of a list."""
    any_item = tuple("*" if isinstance(part, int) else part for part in key)
    return any(parent in (key[: len(parent)], any_item[: len(parent)]) for parent in parents)
