"""Small inputs that describe huge objects are answered or refused, and not expanded."""

import numpy as np
import pytest
import stim

import roth
from roth import Matrix
from roth.coding import CSSCode, StabilizerCode, SubsystemCode, circuit_distance


@pytest.mark.parametrize("over", [2, 7, "QQ", "GF(2)[x]"])
def test_a_long_matrix_with_no_entries(over):
    for wrong in (
        lambda: roth.rank(np.zeros((2**40, 0), int), over=over),
        lambda: Matrix(np.zeros((0, 2**40), int), over).T,
        lambda: Matrix.zeros((2**40, 0), over).T,
    ):
        with pytest.raises(roth.LimitError, match="empty matrix"):
            wrong()
    assert roth.rank(Matrix.zeros((2**20, 0), over)) == 0


@pytest.mark.parametrize(
    ("rows", "over", "exponent"),
    [
        ([["x", 1], [1, 0]], "QQ[x]", 10**6),
        ([["x + 1/2", "x^2"], [3, "x"]], "QQ[x]", 10**6),
        ([["2x", 0], [0, 1]], "QQ[x]", 10**6),
        ([[2, 1], [1, 1]], "QQ[x]", 10**12),
        ([["x", 1], [1, 0]], "GF(7)[x]", 10**12),
        ([["x", 0], [0, "x"]], "GF(2)[x]", 10**7),
    ],
)
def test_a_power_is_refused_while_it_is_small(rows, over, exponent, monkeypatch):
    A, degrees = Matrix(rows, over), []
    check = type(A._ring).check_product

    def watched(ring, left, right, is_power=False):
        degrees.append(left.degree)
        return check(ring, left, right, is_power)

    monkeypatch.setattr(type(A._ring), "check_product", watched)
    with pytest.raises(roth.LimitError):
        A**exponent
    assert 0 < len(degrees) < 60 and max(degrees) < 300


@pytest.mark.parametrize("over", ["QQ[x]", "GF(7)[x]"])
def test_a_power_that_stays_small_is_not_refused(over):
    e = 10**12
    assert Matrix([[1, "x^900"], [0, 1]], over) ** e == [[1, f"{e}x^900"], [0, 1]]
    assert not (Matrix([["x^50", "x^100"], [-1, "-x^50"]], over) ** e).any()
    assert (Matrix([["x", 0], [0, 1]], over) ** 10**5)[0, 0].degree == 10**5


@pytest.mark.parametrize("kind", [StabilizerCode, SubsystemCode])
def test_a_code_with_idle_qubits(kind):
    found = kind(["X0*X99999"]).distance()
    assert found.distance == 1 and found.codeword.shape == (200_000,) and found.verify()


def test_a_code_with_too_many_logical_operators():
    n = 10**5
    for code in StabilizerCode(["X" * n, "Z" * n]), CSSCode(*[np.ones((1, n), int)] * 2, over=2):
        with pytest.raises(roth.LimitError, match="logical operators"):
            code.distance()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (5 * "repeat 40000000 {\nerror(0.1) D0 L0\n}\n", "2\\^24 faults"),
        (5 * "repeat 3000000 {\nerror(0.1) D0 L0\n}\n", "copies"),
        ("repeat 2000 {\nrepeat 2000 {\nerror(0.1) D0 L0\n}\nshift_detectors 1\n}", "copies"),
        ("error(0.1) D130000000 L0\nerror(0.1) D130000000", "2\\^24 detectors"),
        ("error(0.1) L130000000", "observables"),
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_a_model_that_is_too_large(text, cause):
    with pytest.raises(roth.LimitError, match=cause):
        circuit_distance(stim.DetectorErrorModel(text))


@pytest.mark.parametrize("body", ["", "shift_detectors(1) 0", "detector(1, 2) D0", "error(0) D0"])
def test_a_long_repeat_with_no_errors(body):
    text = f"repeat {10**12} {{\n{body}\n}}\nerror(0.1) D1 L0\nerror(0.1) D1\ndetector(0, 1) D1"
    assert circuit_distance(stim.DetectorErrorModel(text)).distance == 2


def test_a_long_repeat_in_a_circuit():
    text = f"REPEAT {10**12} {{\nCX 0 1\n}}\n{{}}(0.1) 0 1\nM 0 1\nDETECTOR rec[-1] rec[-2]\n"
    text += "OBSERVABLE_INCLUDE(0) rec[-1]"
    assert circuit_distance(stim.Circuit(text.replace("{}", "DEPOLARIZE1"))).distance == 2
    with pytest.raises(roth.LimitError, match="flattened circuit"):
        circuit_distance(stim.Circuit(text.replace("{}", "HERALDED_ERASE")))
