"""frostfan picture."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import InputError
from . import options
from .results import UnitsOption, UnitSystem, chapters_of_two_runs

if TYPE_CHECKING:
    from ..reports.pictures import Picture
    from ..reports.units import Units

_VIEW_3D = "3d"


def picture(
    source: Annotated[str, typer.Argument(metavar="DIR", help="A run's or a study's folder, or a machine.")],
    wanted: Annotated[
        str | None, typer.Argument(metavar="[NAME.FORMAT]", help="Such as section.svg or sweep.gif; none lists them.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="DIR/picture-NAME.FORMAT by default.")
    ] = None,
    beside: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Take it from the comparison with this run.")
    ] = None,
    units: UnitsOption = UnitSystem.metric,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")] = False,
    as_json: options.JsonOption = False,
) -> None:
    """Write one figure of a page as PNG, SVG or PDF, the sweep as GIF or MP4, or a 3-D view."""
    from ..case.section import suggestion
    from ..reports.pictures import formats_of, require_writer, write_picture

    if not wanted:
        if output:
            raise InputError(f"-o {output}: needs a picture's name too. `frostfan picture {source}` lists them.")
        _list(source, beside, units.shown, as_json)
        return
    name, kind = _name_and_format(wanted, output)
    require_writer(kind)
    path = _free_path(source, name, kind, output, overwrite)
    pictures = _pictures(source, beside, units.shown, name)
    if name not in pictures:
        raise InputError(f"{source}: has no picture {name}. {suggestion(name, list(pictures), 'pictures')}")
    if kind not in (formats := formats_of(pictures[name])):
        raise InputError(f"{wanted}: {name} cannot be a {kind}. Its formats are: {', '.join(formats)}.")
    write_picture(pictures[name], name, kind, path)
    options.show(as_json, {"file": str(path)}, [f"Wrote {path}"])


def _list(source: str, beside: Path | None, units: Units, as_json: bool) -> None:
    from ..reports.pictures import STILL_FORMATS, formats_of
    from ..reports.view_3d import has_volumes
    from ..results.datasets import open_results

    formats = {name: formats_of(each) for name, each in _pictures(source, beside, units, None).items()}
    notes = []
    if _is_a_run(source) and not beside:
        if has_volumes(open_results(source)):
            formats[_VIEW_3D] = STILL_FORMATS
        else:
            notes.append(f"{_VIEW_3D} needs a run with output.volumes: true.")
    width = max(map(len, formats), default=0)
    lines = [f"{name:{width}}  {', '.join(kinds)}" for name, kinds in formats.items()]
    options.show(as_json, {"pictures": formats}, [*lines, *notes] or ["It has no pictures yet."])


def _name_and_format(wanted: str, output: Path | None) -> tuple[str, str]:
    from ..reports.pictures import MOVING_FORMATS, STILL_FORMATS

    name, _, kind = wanted.lower().partition(".")
    formats = STILL_FORMATS + MOVING_FORMATS
    if output:
        suffix = output.suffix.lower().removeprefix(".")
        if suffix not in formats or kind not in ("", suffix):
            raise InputError(f"-o {output}: must end in its format. Name it such as {name}.{kind or 'png'}.")
        return name, suffix
    if kind and kind not in formats:
        raise InputError(f"{wanted}: {kind} is not a format of pictures. The formats are: {', '.join(formats)}.")
    return name, kind or ("gif" if name == "sweep" else "png")


def _free_path(source: str, name: str, kind: str, output: Path | None, overwrite: bool) -> Path:
    """In a run's folder a picture of ours is replaced unasked. Anywhere else it has become the user's."""
    from ..results.folder import RunFolder

    is_in_the_folder = Path(source).is_dir() and not output
    folder = RunFolder(Path(source))
    path = folder.picture(name, kind) if is_in_the_folder else output or Path(f"{Path(source).stem}-{name}.{kind}")
    if output and not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}. Make it, or choose another.")
    is_ours = is_in_the_folder and path in folder.made_on_request()
    if path.exists() and not (is_ours or overwrite):
        raise InputError(f"{path}: exists. Choose another name with -o, or add --overwrite to replace it.")
    return path


def _is_a_run(source: str) -> bool:
    from ..results.folder import STUDY_RECORD

    return Path(source).is_dir() and not Path(source, STUDY_RECORD).exists()


def _pictures(source: str, beside: Path | None, units: Units, wanted: str | None) -> dict[str, Picture]:
    """Those of the page that the source would give. The costly ones are drawn only when they are wanted."""
    from ..machines.card import card_chapters
    from ..machines.finding import find_machines
    from ..reports.pictures import FRAMES_IN_A_FILE, pictures_in
    from ..reports.report import run_chapters
    from ..reports.view_3d import view_3d
    from ..results.datasets import open_results
    from ..studies.study_page import study_chapters

    if beside:
        return pictures_in(chapters_of_two_runs(Path(source), beside, units))
    if not Path(source).is_dir():
        return pictures_in(card_chapters(find_machines(source), units))
    if not _is_a_run(source):
        return pictures_in(study_chapters(Path(source), units))
    if wanted == _VIEW_3D:
        return {_VIEW_3D: view_3d(open_results(source), units)}
    return pictures_in(run_chapters(open_results(source), units, FRAMES_IN_A_FILE if wanted == "sweep" else 1))
