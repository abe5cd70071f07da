"""A run that is to replace another is made beside it, and takes its place only once it has finished."""

import shutil
from pathlib import Path

from .folder import SPIN_UP, STRONG_END, TWIN, RunFolder

_WAITING = ".replacement"
_MOVING = ".replacement-whole"
MARK = ".identity"


def replacement_of(folder: RunFolder) -> RunFolder:
    return RunFolder(folder.path / _WAITING)


def home_of(path: Path) -> Path:
    """The folder that the user named, of a run that may still be waiting to take its place."""
    return path.parent if path.name == _WAITING else path


def put_in_place(folder: RunFolder) -> None:
    """After a kill in the first half, a resume finds the replacement finished and comes here again."""
    folder.clear()
    _remove_companions(folder)
    folder.clear_inputs()
    replacement_of(folder).path.rename(folder.path / _MOVING)
    finish_moving(folder)


def _remove_companions(folder: RunFolder) -> None:
    for companion in (RunFolder(folder.path / name) for name in (SPIN_UP, TWIN, STRONG_END)):
        if companion.summary.exists() and companion.is_a_companion():
            _remove_companions(companion)
            companion.remove()


def finish_moving(folder: RunFolder) -> None:
    """The second half, which the next claim on the folder completes after a kill."""
    moving = folder.path / _MOVING
    if not moving.exists():
        return
    files = [path for path in moving.rglob("*") if path.is_file() and path.name != MARK]
    for file in sorted(files, key=lambda path: path == RunFolder(moving).summary):  # the summary last
        place = folder.path / file.relative_to(moving)
        place.parent.mkdir(parents=True, exist_ok=True)
        file.replace(place)
    shutil.rmtree(moving)
