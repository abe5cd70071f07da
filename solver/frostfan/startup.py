"""How our own processes begin. It imports no library, so that it runs before they load."""

import atexit
import gc
import os
import signal
import threading


def spare_the_collector() -> None:
    """Searching the libraries' objects for cycles, as they load and at the exit, takes a quarter of a short run."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def begin_worker() -> None:
    spare_the_collector()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # between runs; the study stops those in hand
    threading.Thread(target=_end_with_the_parent, daemon=True).start()


def _end_with_the_parent() -> None:
    import multiprocessing  # here, so that the command does not load it

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
