"""Searches for the proof of a bound that was stored without one."""

from __future__ import annotations

from dataclasses import replace

from ..._linalg.pivoting import others
from ..._linalg.sparse.row_spaces import kernel_modulo, row_space
from ..._rings.sparse import Sparse, Stored, compact
from .._paulis.symplectic import PauliGroup
from .._proofs.statements import KINDS
from .._proofs.steps import Step
from .._running.options import Options
from .automorphisms import Automorphisms
from .problem import Problem
from .reductions.pauli_problems import codes_to_search
from .search import Search


def _css_sides(kind: str, x: Stored, z: Stored) -> list[Problem]:
    spaces = [row_space(x), row_space(z)]
    sides = [(z, x, spaces[::-1])] * (kind != "css-z") + [(x, z, spaces)] * (kind != "css-x")
    return [Problem(H, True, kernel_modulo(S, own[0]), S, own) for H, S, own in sides]


def proof_afresh(
    subject: str, given: tuple[Stored, ...], lower: int, options: Options
) -> Step | None:
    """None if there is a lighter word."""
    kind, matrices = KINDS[subject][0], list(map(compact, given))
    if len(matrices) == 3:  # The last marks the positions where the words are zero.
        kept = others(Sparse.of(matrices[2]).j, matrices[0].shape[1])
        matrices = [A.picked_columns(kept) for A in matrices[:2]]
    options, framed = replace(options, goal="decide", at_least=lower), None
    if kind in ("generators", "checks"):
        logicals = matrices[1].dense() if matrices[1:] else None
        codes = [Problem(matrices[0], kind == "checks", logicals)]
        groups = [Automorphisms(codes[0])]
    elif kind.startswith("css"):
        groups = [Automorphisms((codes := _css_sides(kind, *matrices))[0])] * len(codes)
    else:
        codes, groups, _, framed = codes_to_search(PauliGroup(matrices[0]), kind == "bare", [])
    (search := Search(codes, groups, options)).run_to_end("the lower bound was proved again")
    if search.lower < lower:
        return None
    return framed(search.proof(lower)) if framed else search.proof(lower)
