"""The failures that users see as a message, each with its exit status."""

STOPPED_EARLY = 75
"""The exit status of a run that stopped with a checkpoint."""


class FrostfanError(Exception):
    exit_status = 1


class InputError(FrostfanError):
    """Bad input, or a folder or machine that cannot serve. The message says where, and the fix."""

    exit_status = 2


class DamagedError(InputError):
    """A stored file whose bytes have been read, and are not what was written."""

    def __init__(self, path: object, problem: str, advice: str = "Put back a good copy, or run afresh.") -> None:
        super().__init__(path, problem, advice)

    def __str__(self) -> str:
        return "{}: {}. {}".format(*self.args)


class SolutionError(FrostfanError):
    """The flow could not be solved. The message gives the time, the place and advice."""

    exit_status = 3
