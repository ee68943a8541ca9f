"""One small matrix in each binary format and one mesh in each form, for the tests and as the fuzzer's seeds.

samples.py FOLDER
"""

import base64
import io
import itertools
import struct
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

MATRIX = np.array([[4, -1.5, 0, 0], [-1.5, 5, 0.25, 0], [0, 0.25, 6, -2], [0, 0, -2, 7]])
SPARSE = scipy.sparse.csr_matrix(MATRIX)
# A tetrahedron's corners.
POINTS = np.array([[0, 0, 0], [2, 0, 0], [0, 3, 0], [0, 0, 4]], dtype=float)


def saved(save: Callable[..., None], *arguments: Any, **options: Any) -> bytes:
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def petsc(integer: str, real: str, matrix: scipy.sparse.csr_matrix = SPARSE) -> bytes:
    """With a vector behind the matrix, so that the file's size does not give the width of a real."""
    integers = [1211216, *matrix.shape, matrix.nnz, *np.diff(matrix.indptr), *matrix.indices]
    parts = [(integers, integer), (matrix.data, real), ([1211214, 4], integer), (MATRIX[0], real)]
    return b"".join(np.array(values, dtype=">" + kind).tobytes() for values, kind in parts)


def binary_op4(order: str, integer: str, real: str, layout: str) -> bytes:
    word = struct.calcsize(integer)

    def integers(*values: int) -> bytes:
        return struct.pack(f"{order}{len(values)}{integer}", *values)

    def column(number: int, values: Any) -> bytes:
        rows = np.flatnonzero(values)
        run = values[rows[0] : rows[-1] + 1].astype(order + real).tobytes()
        words, row = len(run) // word, int(rows[0]) + 1
        lead = {"dense": b"", "packed": integers(row + 65536 * (words + 1)), "big": integers(words + 1, row)}
        return (
            integers(number, row if layout == "dense" else 0, len(lead[layout] + run) // word)
            + lead[layout]
            + run
        )

    header = integers(4, -4 if layout == "big" else 4, 6, 1 if real == "f" else 2) + b"KAA".ljust(2 * word)
    records = [header, *itertools.starmap(column, enumerate(MATRIX, 1)), integers(5, 1, 1) + bytes(8)]
    return b"".join(struct.pack(f"{order}i{len(data)}si", len(data), data, len(data)) for data in records)


def binary_matrices() -> dict[str, bytes]:
    layouts = {name: SPARSE.asformat(name) for name in ("csc", "coo", "dia")} | {"bsr": SPARSE.tobsr((2, 2))}
    return {
        **{f"{name}.npz": saved(scipy.sparse.save_npz, matrix) for name, matrix in layouts.items()},
        "stored.npz": saved(scipy.sparse.save_npz, SPARSE.astype("f"), compressed=False),
        "dense.npy": saved(np.save, np.asfortranarray(MATRIX.astype(">f8"))),
        "v4.mat": saved(scipy.io.savemat, {"K": SPARSE.tocsc()}, format="4"),
        "v6.mat": saved(scipy.io.savemat, {"K": MATRIX.astype("f"), "note": "text"}),
        "v7.mat": saved(scipy.io.savemat, {"Problem": {"id": 7, "A": SPARSE}}, do_compression=True),
        "narrow.petsc": petsc("i4", "f4"),
        "upper.petsc": petsc("i4", "f8", scipy.sparse.triu(SPARSE, format="csr")),
        "wide.petsc": petsc("i8", "f8"),
        "dense.op4": binary_op4(">", "i", "d", "dense"),
        "packed.op4": binary_op4("<", "i", "f", "packed"),
        "big.op4": binary_op4("<", "q", "d", "big"),
    }


def vtu(encoding: str, compressed: bool) -> bytes:
    arrays = {
        "Points": POINTS,
        "connectivity": np.arange(4),
        "offsets": np.array([4]),
        "types": np.array([10], "u1"),
    }
    tags, appended = [], b""
    for name, values in arrays.items():
        raw = values.tobytes()
        data = zlib.compress(raw) if compressed else raw
        header = np.array([1, len(raw), 0, len(data)] if compressed else [len(raw)], "<u4").tobytes()
        kind = values.dtype.name.title().replace("Ui", "UI")
        text = {
            "ascii": " ".join(map(str, values.flat)),
            "binary": (base64.b64encode(header) + base64.b64encode(data)).decode(),
            "appended": "",
        }[encoding]
        place = f"format='{encoding}' offset='{len(appended)}'"
        tags.append(f"<DataArray type='{kind}' Name='{name}' {place}>{text}</DataArray>")
        appended += header + data
    compressor = "compressor='vtkZLibDataCompressor'" if compressed else ""
    grid = f"<Piece NumberOfPoints='4'><Points>{tags[0]}</Points><Cells>{''.join(tags[1:])}</Cells></Piece>"
    tail = (
        b"<AppendedData encoding='raw'>_" + appended + b"</AppendedData>" if encoding == "appended" else b""
    )
    return (
        f"<VTKFile {compressor}><UnstructuredGrid>{grid}</UnstructuredGrid>".encode() + tail + b"</VTKFile>\n"
    )


def gmsh(version: str, binary: bool) -> bytes:
    """With a face before the tetrahedron, as Gmsh writes a boundary."""

    def line(kinds: str, *values: Any) -> bytes:
        return struct.pack("<" + kinds, *values) if binary else " ".join(map(str, values)).encode() + b"\n"

    if version == "4.1":
        nodes = line("4Q3iQ4Q12d", 1, 4, 1, 4, 3, 1, 0, 4, 1, 2, 3, 4, *POINTS.flat)
        elements = line("4Q3iQ4Q3iQ5Q", 2, 2, 1, 2, 2, 1, 2, 1, 1, 1, 2, 3, 3, 1, 4, 1, 2, 1, 2, 3, 4)
    else:
        nodes = b"4\n" + b"".join(line("i3d", tag, *point) for tag, point in enumerate(POINTS, 1))
        face, solid = ((2, 1, 1, 1), (4, 1, 1, 2)) if binary else ((1, 2, 1), (2, 4, 1))
        numbers = [*face, 9, 1, 2, 3, *solid, 9, 1, 2, 3, 4]
        elements = b"2\n" + line(f"{len(numbers)}i", *numbers)
    start = f"{version} {int(binary)} 8\n".encode() + (line("i", 1) if binary else b"")
    sections = {b"MeshFormat": start, b"Nodes": nodes, b"Elements": elements}
    return b"".join(b"$%b\n%b\n$End%b\n" % (name, body, name) for name, body in sections.items())


def meshes() -> dict[str, bytes]:
    return {
        "text.vtu": vtu("ascii", False),
        "base64.vtu": vtu("binary", True),
        "appended.vtu": vtu("appended", False),
        **{
            f"{version}-{binary}.msh": gmsh(version, binary)
            for version in ("2.2", "4.1")
            for binary in (False, True)
        },
        "flat.inp": b"*NODE\n4,0,0,4\n1\n2,2.\n3,0,3\n** Two lines.\n*ELEMENT,\nTYPE=C3D4H\n1,1,2,\n3,4\n",
        # A quarter turn about z brings the part to POINTS, once it has been moved.
        "part.inp": b"*Part, name=P\n*Node\n1,0,0,1\n2,0,-2,1\n3,3,0,1\n4,0,0,5\n"
        b"*Element, type=C3D4\n1,1,2,3,4\n"
        b"*End Part\n*Assembly\n*Instance, name=I, part=P\n0,0,-1\n0,0,0, 0,0,1, 90\n*End Instance\n",
    }


if __name__ == "__main__":
    for file_name, content in (binary_matrices() | meshes()).items():
        Path(sys.argv[1], file_name).write_bytes(content)
