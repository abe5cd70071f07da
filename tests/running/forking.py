"""The frostfan command in a process of its own, forked from one that has loaded the libraries and kernels."""

import multiprocessing
import os
import sys
from pathlib import Path
from unittest.mock import patch

from frostfan.cli import main

_SERVER = multiprocessing.get_context("forkserver")
_SERVER.set_forkserver_preload(["running.warm_start"])


def fork_command(arguments, log: Path):
    """All that it prints goes to the log."""
    log.write_text("")
    process = _SERVER.Process(target=_command, args=(list(map(str, arguments)), log), daemon=True)
    # Python 3.11 does not give the server our sys.path.
    with patch.dict(os.environ, PYTHONPATH=str(Path(__file__).parents[1])):
        process.start()
    return process


def _command(arguments, log):
    sys.argv[1:] = arguments
    sys.stdout = sys.stderr = log.open("a", encoding="utf-8")
    main()
