"""Pauli strings give a code only if some state is fixed by them all."""

import random
from functools import reduce

import numpy as np
import pytest
import stim

import roth
from roth.coding import StabilizerCode, SubsystemCode

MATRICES = {"I": np.eye(2), "X": [[0, 1], [1, 0]], "Y": [[0, -1j], [1j, 0]], "Z": np.diag([1, -1])}


def fixed_dimension(strings):
    """The trace of the product of the projectors."""
    signs = [-1 if s[0] == "-" else 1 for s in strings]
    full = [reduce(np.kron, map(MATRICES.get, s[1:].replace("_", "I"))) for s in strings]
    halves = [(np.eye(len(P)) + sign * P) / 2 for sign, P in zip(signs, full, strict=True)]
    return round(np.trace(reduce(np.matmul, halves)).real)


def commuting_strings(rng, n, count):
    gates = [f"{rng.choice('HS')} {rng.randrange(n)}" for _ in range(6 * n)]
    gates += ["CX {} {}".format(*rng.sample(range(n), 2)) for _ in range(4 * n)]
    rng.shuffle(gates)
    tableau = stim.Circuit("\n".join([*gates, f"I {n - 1}"])).to_tableau()
    picks = ("".join(rng.choice("IZ") for _ in range(n)) for _ in range(count))
    return [tableau(stim.PauliString(pick)) for pick in picks]


def test_against_the_projectors():
    rng, dimensions = random.Random(1), set()
    for _ in range(150):
        n = rng.randint(2, 4)
        found = commuting_strings(rng, n, rng.randint(1, 6))
        strings = [str(P * rng.choice([1, 1, 1, -1])) for P in found]
        dimensions.add(dimension := fixed_dimension(strings))
        if dimension:
            assert 2 ** StabilizerCode(strings).k == dimension
        else:
            with pytest.raises(roth.HypothesisError, match="is -1"):
                StabilizerCode(strings)
    assert dimensions >= {0, 1, 2, 4}


def test_many_relations_in_bands(monkeypatch):
    monkeypatch.setattr("roth.coding._paulis.signs.BAND_ENTRIES", 2000)
    strings = commuting_strings(random.Random(2), 40, 400)
    assert StabilizerCode(strings).k == 0
    with pytest.raises(roth.HypothesisError, match="is -1"):
        StabilizerCode([*strings[:-1], -strings[-1]])


def test_a_qubit_that_is_named_twice_has_the_phase_that_stim_gives():
    rng, signs = random.Random(3), set()
    for _ in range(100):
        text = "*".join(f"{rng.choice('XYZ')}{rng.randrange(2)}" for _ in range(5))
        P = stim.PauliString(text) * stim.PauliString(2)
        signs.add(P.sign)
        if P.sign.imag or (P.sign == -1 and not P.weight):
            with pytest.raises(roth.HypothesisError):
                StabilizerCode([text], n=2)
        else:
            assert StabilizerCode([text, P], n=2).k == 2 - bool(P.weight)
            with pytest.raises(roth.HypothesisError, match="is -1"):
                StabilizerCode([text, -P], n=2)
    assert len(signs) == 4


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        (lambda: StabilizerCode(["XX", "ZZ", "YY"]), r"product of S\[0\], S\[1\], S\[2\] is -1"),
        (lambda: StabilizerCode(["-II"]), "is -1"),
        (lambda: StabilizerCode(["ZZ", "iXX"]), r"S\[1\] has an imaginary phase"),
        (lambda: StabilizerCode([stim.PauliString("-iXX")]), "imaginary"),
        (lambda: SubsystemCode(["XII", "ZII", "IZZ", "-IZZ"]), r"gauge\[2\], gauge\[3\] is -1"),
        (lambda: StabilizerCode([[1, 3, 3, 1], [2, 0, 0, 2]], over=2), "from 0 to 3"),
        (lambda: StabilizerCode([list(stim.PauliString("ZZZZ"))], over=2), "from 0 to 3"),
        (lambda: StabilizerCode(stim.Tableau(3)), "which of its qubits are logical"),
        (lambda: StabilizerCode(["X1*X2"]), "one_based"),
        (lambda: StabilizerCode(["XX"], one_based=True), "has none"),
    ],
)
def test_refused(wrong, cause):
    with pytest.raises(roth.RothError, match=cause):
        wrong()


def test_signs_that_do_no_harm():
    assert StabilizerCode(["XX", "ZZ", "-YY"]).k == 0 and StabilizerCode(["ixx", "-izz"]).k == 1
    assert repr(SubsystemCode(["XI", "ZI", "YI", "-XI"])).endswith("[[2, 1]], 1 gauge qudit>")
