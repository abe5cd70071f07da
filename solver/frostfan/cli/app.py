"""The entry point: commands, logging, and the turning of failures into one message and a status."""

import logging
import sys
import traceback
from typing import Annotated

import typer

from ..errors import FrostfanError, InputError
from ..parallel.launcher import launched_as
from ..startup import spare_the_collector
from . import cases, clusters, compare, machine, picture, planning, results, running, site, study, verify

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    planning.plan,
    planning.estimate,
    running.run,
    cases.check,
    cases.new,
    machine.machine,
    site.site,
    compare.compare,
    study.study,
    results.report,
    picture.picture,
    results.export,
    results.hold,
    verify.converge,
    verify.verify,
    cases.schema,
    clusters.doctor,
    clusters.submit,
):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        from .. import __version__

        print(f"frostfan {__version__}")
        raise typer.Exit


@app.callback()
def _frostfan(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Simulate the wind machines that protect orchards and vineyards from frost."""


class _StandardError(logging.Handler):
    """Looks the stream up at each line, because the progress bar swaps it."""

    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        print(prefix + record.getMessage(), file=sys.stderr, flush=True)


def main() -> None:
    spare_the_collector()
    speaks = launched_as()[0] == 0
    logger = logging.getLogger("frostfan")
    logger.handlers = [_StandardError() if speaks else logging.NullHandler()]
    logger.setLevel(logging.INFO)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a console that lacks ³ or ° is no reason to fail
    try:
        app()
    except FrostfanError as error:  # every rank has the same one
        if speaks:
            print(error, file=sys.stderr, flush=True)
        sys.exit(error.exit_status)
    except MemoryError:
        _fail_alone("Out of memory. Use wider cells, a smaller mesh.core, or more nodes.", InputError.exit_status)
    except OSError as error:
        _fail_alone(f"{error.filename or 'frostfan'}: {error.strerror or error}. Check the path and the disk.", 2)
    except Exception:
        _fail_alone(f"{traceback.format_exc()}This is a fault in frostfan. Please report it, with the case.", 1)


def _fail_alone(message: str, status: int) -> None:
    from ..parallel.world import joined_comm

    comm = joined_comm()
    print(f"Rank {comm.rank}: {message}" if comm and comm.size > 1 else message, file=sys.stderr, flush=True)
    if comm:
        comm.abort(status)
    sys.exit(status)
