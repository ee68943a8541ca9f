from collections.abc import Callable
from typing import Any, ClassVar

from numpy.typing import NDArray

class Role:
    A: ClassVar[Role]
    M: ClassVar[Role]
    preconditioner: ClassVar[Role]
    start: ClassVar[Role]
    constraints: ClassVar[Role]
    near_null_space: ClassVar[Role]
    coordinates: ClassVar[Role]

class Problem:
    def __init__(self, local_rows: int, communicator: int | None, /) -> None: ...
    def set_matrix(
        self, role: Role, starts: NDArray[Any], columns: NDArray[Any], values: NDArray[Any], width: int, /
    ) -> None: ...
    def set_function(self, role: Role, function: Callable[[bytearray, int], NDArray[Any]], /) -> None: ...
    def set_columns(self, role: Role, columns: NDArray[Any], /) -> None: ...
    def solve(
        self,
        nev: int,
        parameters: dict[str, Any],
        callback: Callable[[dict[str, Any] | None], bool],
        every_step: bool,
        /,
    ) -> dict[str, Any]: ...
    def find_singular_values(
        self,
        count: int,
        parameters: dict[str, Any],
        callback: Callable[[dict[str, Any] | None], bool],
        every_step: bool,
        /,
    ) -> dict[str, Any]: ...
    def set_tall_function(
        self,
        rows: int,
        function: Callable[[bytearray, int], NDArray[Any]],
        transposed: Callable[[bytearray, int], NDArray[Any]],
        /,
    ) -> None: ...
    def copy_left_vectors(self, to: NDArray[Any], /) -> None: ...
    def copy_vectors(self, to: NDArray[Any], /) -> None: ...
