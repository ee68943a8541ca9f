"""The processes that share a problem."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class Ranks:
    """Those of an mpi4py communicator, or with None this process alone."""

    def __init__(self, comm: Any = None) -> None:
        if comm is not None and not (hasattr(comm, "Create_cart") and comm):
            raise TypeError(f"comm must be an intracommunicator of mpi4py, not {comm!r}")
        self._comm: Any = comm
        self.is_alone = comm is None
        self.is_first = comm is None or comm.Get_rank() == 0

    def gather(self, value: Any) -> list[Any]:
        return [value] if self.is_alone else self._comm.allgather(value)

    def sum(self, value: Any) -> Any:
        return value if self.is_alone else self._comm.allreduce(value)

    @contextmanager
    def failing_together(self) -> Iterator[None]:
        """If the block raises on one rank, all raise, so that none is left waiting."""
        try:
            yield
        except Exception as error:
            self.gather(str(error))
            raise
        for rank, complaint in enumerate(self.gather(None)):
            if complaint is not None:
                raise ValueError(f"on rank {rank}: {complaint}")

    @contextmanager
    def private_handle(self) -> Iterator[int | None]:
        """The Fortran handle of a copy, on which the solver's messages cannot meet the caller's."""
        if self.is_alone:
            yield None
            return
        copy = self._comm.Dup()
        try:
            yield copy.py2f()
        finally:
            copy.Free()
