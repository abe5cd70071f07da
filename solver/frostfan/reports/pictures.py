"""A page's figures and animations as files of their own."""

import io
from collections.abc import Iterable, Iterator
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from ..errors import InputError
from ..formats import FORMAT_VERSION
from ..results.files import aside, commit, write_bytes
from ..results.folder import picture_mark
from .pages import Animation, Chapter, rendered

Picture = Figure | Animation

STILL_FORMATS = ("png", "svg", "pdf")
MOVING_FORMATS = ("gif", "mp4")
FRAMES_IN_A_FILE = 200

_NOTE_KEYS = {"png": "Description", "svg": "Description", "pdf": "Subject"}
_STILL_DPI = 200
_MOVING_DPI = {"gif": 100, "mp4": 150}
_FRAMES_A_SECOND = 5


def pictures_in(chapters: Iterable[Chapter]) -> dict[str, Picture]:
    """By name, in the page's order."""
    found: dict[str, Picture] = {}
    for chapter in chapters:
        found |= {str(figure.get_label()): figure for figure in chapter.pictures}
        if chapter.animation:
            found[str(chapter.animation.figure.get_label())] = chapter.animation
    return found


def formats_of(picture: Picture) -> tuple[str, ...]:
    return STILL_FORMATS if isinstance(picture, Figure) else MOVING_FORMATS


def require_writer(kind: str) -> None:
    if kind == "mp4":
        try:
            import imageio_ffmpeg

            imageio_ffmpeg.get_ffmpeg_exe()
        except (ImportError, RuntimeError):
            raise InputError(
                "An MP4 needs ffmpeg. Add it with `pip install imageio-ffmpeg`, or ask for a GIF."
            ) from None


def write_picture(picture: Picture, name: str, kind: str, path: Path) -> None:
    """In one of its `formats_of`."""
    note = f"{picture_mark(name)} {FORMAT_VERSION}"
    if isinstance(picture, Figure):
        write_bytes(path, rendered(picture, kind, _STILL_DPI, metadata={_NOTE_KEYS[kind]: note}))
        return
    frames = (Image.open(io.BytesIO(rendered(each, "tiff", _MOVING_DPI[kind]))) for each in picture.frames())
    write = _write_gif if kind == "gif" else _write_mp4
    write((frame.convert("RGB") for frame in frames), aside(path), note)
    commit(path)


def _write_gif(frames: Iterator[Image.Image], path: Path, note: str) -> None:
    milliseconds = 1000 / _FRAMES_A_SECOND
    next(frames).save(path, "GIF", save_all=True, append_images=frames, duration=milliseconds, loop=0, comment=note)


def _write_mp4(frames: Iterator[Image.Image], path: Path, note: str) -> None:
    import imageio_ffmpeg

    first = next(frames)
    options = ["-f", "mp4", "-metadata", f"comment={note}"]
    video = imageio_ffmpeg.write_frames(
        str(path.absolute()), first.size, fps=_FRAMES_A_SECOND, quality=7, macro_block_size=2, output_params=options
    )
    video.send(None)
    video.send(first.tobytes())
    for frame in frames:
        video.send(frame.tobytes())
    video.close()
