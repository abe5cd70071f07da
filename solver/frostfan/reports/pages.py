"""Chapters of words, tables and pictures, as one offline page or as plain text."""

from __future__ import annotations

import base64
import io
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..errors import InputError
from ..formats import FORMAT_VERSION
from ..results.files import write_text
from .words import duration_in_words

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Grid = list[list[str]]
"""A table; its first row is the header."""
_FIGURE_WIDTH = 7.2  # inches
_PAD = 0.08  # inches
_MARK = b'<meta name="generator" content="frostfan">'


@dataclass(frozen=True)
class Animation:
    """One figure, which `show` redraws for each of the times by its number."""

    figure: Figure
    times: list[float]
    show: Callable[[int], None]

    def frames(self) -> Iterator[Figure]:
        for number in range(len(self.times)):
            self.show(number)
            yield self.figure


@dataclass
class Chapter:
    title: str
    lines: list[str] = field(default_factory=list)
    pictures: list[Figure] = field(default_factory=list)
    tables: list[Grid] = field(default_factory=list)
    caption: str = ""
    warnings: list[str] = field(default_factory=list)
    animation: Animation | None = None
    listing: str = ""  # folded away


def new_figure(height: float, name: str = "") -> Figure:
    """The name is the one by which `frostfan picture` knows it."""
    from matplotlib.figure import Figure  # slow to load, and plain text needs none
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    layout = ConstrainedLayoutEngine(compress=True, w_pad=_PAD, h_pad=_PAD)  # uncompressed, it clips a map's label
    figure = Figure(figsize=(_FIGURE_WIDTH, height), layout=layout)
    figure.set_label(name)
    return figure


def as_text(name: str) -> str:
    """A user's name for a plot, which would take dollars for mathematics and hide a label that starts with _."""
    return "\u200b" + name.replace("$", r"\$")


def rendered(figure: Figure, kind: str, dpi: int, **options: Any) -> bytes:
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        figure.savefig(image, format=kind, dpi=dpi, **options)
    return image.getvalue()


def _embedded(figure: Figure, kind: str = "png", dpi: int = 120) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(rendered(figure, kind, dpi)).decode()}"


def _embedded_frames(animation: Animation) -> list[tuple[str, str]]:
    """Each with its time in words."""
    pictures = [_embedded(frame, "jpeg", 85) for frame in animation.frames()]
    return list(zip(map(duration_in_words, animation.times), pictures, strict=True))


def require_free(path: Path) -> None:
    """A page may replace one of ours, and nothing else."""
    if path.exists():
        with path.open("rb") as file:
            if _MARK not in file.read(500):
                raise InputError(f"{path}: exists, and is not a page of frostfan's. Choose another name.")
    elif not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}. Make it, or choose another.")


def write_page(path: Path, title: str, chapters: Iterable[Chapter]) -> Path:
    """The first line of the first chapter is the answer."""
    templates = Environment(loader=PackageLoader(__package__, ""), autoescape=True, undefined=StrictUndefined)
    templates.globals.update(embedded=_embedded, embedded_frames=_embedded_frames)
    template = templates.get_template("page.html")
    write_text(path, template.render(title=title, chapters=list(chapters), version=FORMAT_VERSION))
    return path


def as_lines(chapters: Iterable[Chapter]) -> Iterator[str]:
    for number, chapter in enumerate(chapters):
        yield f"\n{chapter.title}" if number else chapter.title
        yield from (f"  {line}" for line in (*chapter.lines, *chapter.warnings))
        for table in chapter.tables:
            widths = [max(map(len, column)) for column in zip(*table, strict=True)]
            yield ""
            yield from ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in table)
