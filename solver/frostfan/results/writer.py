"""Write files in the background, in order, while stepping goes on."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import ParamSpec

from ..errors import InputError

P = ParamSpec("P")

_MAX_PENDING = 4  # each may hold a slab of a field


def write_failure(folder: Path, error: OSError) -> InputError:
    return InputError(
        f"{folder}: writing failed ({error}). What was written before is intact: "
        "free some space or mend the permissions, then run again with --resume."
    )


class Writer:
    """Only the root rank's is active. After a job fails no later one runs, and `check` raises."""

    def __init__(self, folder: Path, active: bool) -> None:
        self._folder = folder
        self._active = active
        self._thread = ThreadPoolExecutor(1, "frostfan-writer")
        self._pending: deque[Future[None]] = deque()
        self.failure: Exception | None = None

    def submit(self, job: Callable[P, object], *args: P.args, **kwargs: P.kwargs) -> None:
        def guarded() -> None:
            try:
                if self.failure is None:
                    job(*args, **kwargs)
            except Exception as error:
                self.failure = error

        if self._active:
            self._wait(_MAX_PENDING - 1)
            self._pending.append(self._thread.submit(guarded))

    def check(self) -> None:
        """Wait for all that was submitted."""
        self._wait(0)
        if isinstance(self.failure, OSError):
            raise write_failure(self._folder, self.failure)
        if self.failure:
            raise self.failure

    def close(self) -> None:
        self._thread.shutdown()

    def _wait(self, most_left: int) -> None:
        while len(self._pending) > most_left:
            self._pending.popleft().result()
