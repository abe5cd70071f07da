"""A run's self-contained HTML page."""

import base64
import io
import warnings
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from ..case.loading import load_case
from ..mesh import grid_lines
from ..output.folder import RunFolder, write_text
from ..output.results import open_results
from . import plots
from .words import duration_in_words, fan_in_words, headline


def write_report(path: Path) -> Path:
    folder, results = RunFolder(path), open_results(path)
    case, summary = load_case(folder.case), results.summary
    with results.fields as fields:
        last = fields.isel(time=-1)
        pictures = {"map": plots.warming_map(last, case), "section": plots.jet_section(last, case)}
    pictures["series"] = plots.through_time(results.series, results.probes, case)
    templates = Environment(loader=PackageLoader(__package__, ""), autoescape=True, undefined=StrictUndefined)
    page = templates.get_template("report.html").render(
        summary=summary,
        headline=headline(summary),
        fans=[fan_in_words(fan) for fan in summary["fans"]],
        mesh=str(grid_lines(case)),
        wall_time=duration_in_words(sum(summary["timing"].values())),
        pictures={name: _embedded(figure) for name, figure in pictures.items()},
        case=folder.case.read_text(encoding="utf-8"),
    )
    write_text(folder.report, page)
    return folder.report


def _embedded(figure: Figure) -> str:
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        figure.savefig(image, format="png", dpi=120, metadata={"Software": None})
    return "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()
