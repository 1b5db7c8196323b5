"""What a pickled `Updater` holds.

Format 3 is the mathematics. Formats 1 and 2 are the memory of the releases that wrote them.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ._native import Array

# For each walker in turn, the k indices of a proposal and its k new rows.
Move = tuple[Array, Array]


class Checkpoint(NamedTuple):
    """Of `matrix`, only the strict upper triangles count. `others` are attributes that a user has added."""

    matrix: Array
    move: Move | None
    rtol: float
    atol: float
    others: dict[str, Any]


def pack(
    matrix: Array, move: Move | None, rtol: float, atol: float, others: dict[str, Any]
) -> dict[str, Any]:
    return {"format": 3, "matrix": matrix, "move": move, "rtol": rtol, "atol": atol, "others": others}


def unpack(saved: dict[str, Any]) -> Checkpoint:
    if "_state" in saved:
        return _from_memory(dict(saved))
    if saved["format"] != 3:
        raise ValueError(f"This Updater was pickled in format {saved['format']}; it needs a later pfaffian.")
    return Checkpoint(saved["matrix"], saved["move"], saved["rtol"], saved.get("atol", 0.0), saved["others"])


def _from_memory(saved: dict[str, Any]) -> Checkpoint:
    """The state has the matrix below the diagonal of its first n columns, and a new row in column 2 n + 2."""
    n, state, tally, shape = (saved.pop(name, ()) for name in ("_n", "_state", "_tally", "_shape"))
    del saved["_dtype"]
    columns = np.atleast_3d(state)[:n].T
    squares, new_rows = columns[:, :n], columns[:, 2 * n + 2, None]
    # Format 1 has one walker, and its proposal is the number of a row, or a list of numbers with their rows.
    # In format 2 the tally ends in the number of the row, or in -1 for several.
    proposal = saved.pop("_proposal") if "_proposal" in saved else tally[5]
    move: Move | None = None
    if isinstance(proposal, list):
        numbers, rows = zip(*proposal, strict=True)
        move = np.array([numbers]) - 1, np.array([rows], state.dtype)
    elif proposal is not None and np.size(proposal) and np.all(proposal):
        indices = np.array(proposal, int).reshape(-1, 1) - 1
        move = (indices, new_rows) if indices[0, 0] >= 0 else _marked_rows(squares.swapaxes(1, 2))
    return Checkpoint((0 - squares).reshape(*shape, n, n), move, saved.pop("_rtol"), 0.0, saved)


def _marked_rows(squares: Array) -> Move:
    """Several new rows lie above the diagonal, which marks them with ones."""
    indices = np.nonzero(squares.diagonal(0, 1, 2))[1].reshape(len(squares), -1)
    upper = np.triu(squares, 1)
    return indices, np.take_along_axis(upper - upper.swapaxes(1, 2), indices[..., None], 1)
