"""What can go wrong. The messages are those of the command line."""

from typing import Any


class Error(Exception):
    """Any failure of gridharden."""


class InputError(Error, ValueError):
    """A file, a table or an argument is wrong. There is one line for each fault, with its place."""


class SolverError(Error, RuntimeError):
    """The solver gave no answer that can be trusted."""


class ClusterError(Error, RuntimeError):
    """A Dask cluster could not go on. `result` is the best share-out so far."""

    result: Any = None


class OutputError(Error, OSError):
    """A file could not be written."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `result` is the best so far, with bounds that hold."""

    def __init__(self, result: Any = None) -> None:
        super().__init__()
        self.result = result


class StudyWarning(UserWarning):
    """What the command line prints as a warning. It is also in `warnings` of the result."""
