"""The frostfan command in a process of its own, forked from one that has loaded the libraries."""

import multiprocessing
import sys
from pathlib import Path

from frostfan.cli import main

_SERVER = multiprocessing.get_context("forkserver")
_SERVER.set_forkserver_preload(
    ["frostfan.cli", "frostfan.running.run", "frostfan_kernels.backends.cpu", "numba.np.arraymath"]
)


def fork_command(arguments, log: Path):
    """All that it prints goes to the log."""
    log.write_text("")
    process = _SERVER.Process(target=_command, args=(list(map(str, arguments)), log), daemon=True)
    process.start()
    return process


def _command(arguments, log):
    sys.argv[1:] = arguments
    sys.stdout = sys.stderr = log.open("a", encoding="utf-8")
    main()
