"""A resumed run gives what one unbroken run would. So it takes only the case that it began with, to a new end."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..case.document import Key, differences, dotted
from ..case.files import START_FROM, TERRAIN, named_files
from ..case.loading import changed
from ..case.schema import Case
from ..case.stated import is_stated, value_at
from ..errors import InputError
from ..flow.clock import to_seconds, to_ticks
from ..formats import PHYSICS
from ..results.checkpoint import Checkpoint
from ..results.folder import RunFolder
from ..results.records import require_whole
from . import revisions
from .inputs import NO_PART_OF_THE_ANSWER, inputs_of
from .origin import Origin, origin_of
from .plan import Plan
from .same_mesh import is_under, require_same_ground, require_same_mesh


class Mismatch(InputError):
    """The folder holds a run of another case."""


def as_it_began(plan: Plan, checkpoint: Checkpoint) -> Plan:
    """With the defaults of the release that began the run, and its own copy of the run that it started from."""
    case = plan.case
    record = checkpoint.record
    if record["physics"] > PHYSICS:
        raise InputError(f"{checkpoint.path}: was written by a newer frostfan. Upgrade to resume it.")
    now = case.model_dump(mode="json")
    moved = [key for revision in revisions.since(record["defaults_of"]) for key in revision.moved_defaults]
    changes = [
        (key, value_at(record["case"], key))
        for key, _, _ in differences(record["case"], now)
        if is_under(key, moved) and not is_stated(case.stated, key)
    ]
    is_lost = case.start_from and not RunFolder(named_files(case)[START_FROM]).checkpoint.exists()
    if is_lost and (digest := record["inputs"].get(dotted(START_FROM))):
        changes.append((START_FROM, str((RunFolder(checkpoint.path.parent).inputs / digest).resolve())))
    plan = Plan.of(changed(case, changes)) if changes else plan
    mends = [
        f"An earlier release began this run, and {revision.mended} have been mended since. "
        "For an answer that is all of today's physics, run the case afresh."
        for revision in revisions.since(record["defaults_of"])
    ]
    return replace(plan, warnings=[*plan.warnings, *mends]) if mends else plan


def fields_it_may_lack(checkpoint: Checkpoint) -> set[str]:
    new = {name for revision in revisions.since(checkpoint.record["physics"]) for name in revision.new_fields}
    return new - set(checkpoint.field_names)


def require_resumable(plan: Plan, checkpoint: Checkpoint) -> Origin | None:
    """Refuses by the key that changed. Gives the run that it started from, if it has a record of one."""
    case = plan.case
    folder = RunFolder(checkpoint.path.parent)
    advice = f"Change it back to resume {folder.path}, or run into another folder"
    try:
        require_same_mesh(case, plan.mesh, checkpoint, f"{advice}.")
        for key, old, new in sorted(_changes(case, checkpoint), key=lambda change: not case.was_typed(change[0])):
            raise case.error(key, f"is {new}, but was {old}. {advice} with start_from: {folder.path}.")
        origin = origin_of(case, plan.mesh) if dotted(START_FROM) in checkpoint.record["inputs"] else None
        for each in inputs_of(case, origin):
            if (digest := checkpoint.record["inputs"].get(dotted(each.key), each.digest)) != each.digest:
                copy = f"The one that it began with is in {folder.inputs / digest}."
                raise case.error(each.key, f"has changed since this run began. {advice}. {copy}")
        require_same_ground(case, plan.mesh, checkpoint, f"{advice}.")
        for revision in revisions.since(checkpoint.record["physics"]):
            for key in revision.changed_answers(case, plan.mesh):
                problem = f"are simulated otherwise than by the release that began {folder.path}, which was wrong."
                raise case.error(key, f"{problem} Run the case afresh, into another folder.")
        if to_ticks(case.time.end) < checkpoint.tick:
            problem = f"is before the checkpoint, at {to_seconds(checkpoint.tick):g} s. Make it later."
            raise case.error(("time", "end"), problem)
    except InputError as error:
        raise (Mismatch(str(error)) if type(error) is InputError else error) from None
    for name in sorted(set(plan.effects.stores) - set(checkpoint.field_names) - fields_it_may_lack(checkpoint)):
        raise Mismatch(f"{checkpoint.path}: has no {name}, which this run needs. Run the case afresh.")
    require_whole(folder, checkpoint)
    return origin


def _changes(case: Case, checkpoint: Checkpoint) -> Iterator[tuple[Key, Any, Any]]:
    free = [*NO_PART_OF_THE_ANSWER, ("time", "end"), *(("fans", n, "machine") for n in range(len(case.fans)))]
    if case.site.terrain and dotted(TERRAIN) not in checkpoint.record["inputs"] and checkpoint.elevation() is not None:
        free.append(("site", "terrain"))  # the ground itself is compared
    for key, old, new in differences(_with_later_keys(checkpoint), case.model_dump(mode="json")):
        is_only_a_path = key in named_files(case) and old is not None
        if not (is_under(key, free) or is_only_a_path or _is_round_off(old, new)):
            yield key, old, new


def _with_later_keys(checkpoint: Checkpoint) -> Any:
    """Its case as it was stored. A key that its release lacked has the default, which is to do without."""

    def filled(stored: Any, defaults: Any) -> Any:
        if isinstance(stored, dict) and isinstance(defaults, dict):
            return defaults | {key: filled(value, defaults.get(key)) for key, value in stored.items()}
        if isinstance(stored, list) and isinstance(defaults, list) and len(stored) == len(defaults):
            return list(map(filled, stored, defaults))
        return stored

    return filled(checkpoint.record["case"], checkpoint.case.model_dump(mode="json", warnings=False))


def _is_round_off(old: Any, new: Any) -> bool:
    """Values that are derived differ in their last digits between processors."""
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_is_round_off, old, new))
    return isinstance(old, float) and isinstance(new, float) and abs(new - old) <= 1e-9 * abs(old)
