"""The commands measure the code that a file holds, and obey every flag that they accept."""

import json
import shutil
from io import StringIO
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import scipy.io

import roth
from roth.io import read_matrix, write_matrix

STORED = Path(__file__).with_name("stored")
H = [[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]]
ROWS = "".join(" ".join(map(str, row)) + "\n" for row in H)
HAMMING, SIMPLEX = "A [7, 4] code over GF(2): d = 3", "A [7, 3] code over GF(2): d = 4"
FIVE = ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]
BITS = "1001001100\n0100100110\n1010000011\n0101010001\n"
FROM_ONE = "X1 Z2 Z3 X4\nX2 Z3 Z4 X5\nX1 X3 Z4 Z5\nZ1 X2 X4 Z5\n"
PERFECT = "A [[5, 1]] code over GF(2): d = 3"


def answer(command, line):
    status, output, errors = command(line)
    assert status == 0, errors
    return output.split("\n")[0]


def refusal(command, line):
    status, output, errors = command(line)
    assert (status, output) == (2, "") and "internal error" not in errors
    return errors


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (ROWS, SIMPLEX),
        ("Parity check matrix\n" + ROWS, HAMMING),
        ("# parity-check matrix of the Hamming code\n" + ROWS, HAMMING),
        ("% PCM\n" + ROWS.replace(" ", ","), HAMMING),
        ("H =\n\n" + ROWS, HAMMING),
        ("Check matrix of Steane's 7-qubit code:\n" + ROWS.replace(" ", ""), HAMMING),
        (f"H = np.array({H})", HAMMING),
        (f"checks := {H};", HAMMING),
        (json.dumps({"parity_check": H}), HAMMING),
        (json.dumps({"code": {"H": H}}), HAMMING),
        ("7,4,3\n" + ROWS, HAMMING),
        ("n k d\n7 4 3\n" + ROWS, HAMMING),
        ("[7, 3, 4]\n" + ROWS, SIMPLEX),
        (
            "[7, 4] Linear Code over GF(2)\n" + "".join(f"[{x}]\n" for x in ROWS.splitlines()),
            HAMMING,
        ),
        ("Generator matrix of the dual of a parity check code\n" + ROWS, SIMPLEX),
        (f"G = {H}", SIMPLEX),
    ],
    ids=lambda text: ascii(text[:24]),
)
def test_a_file_says_what_its_matrix_is(command, text, expected):
    Path("code.txt").write_text(text)
    assert answer(command, "distance code.txt --over 2") == expected
    assert answer(command, "distance code.txt --over 2 --check-matrix") == HAMMING
    assert answer(command, "distance code.txt --over 2 --generator-matrix") == SIMPLEX
    counts = json.loads(command("weights code.txt --over 2 --json")[1])["weights"]
    assert counts[3] == ("7" if expected == HAMMING else "0")


def test_formats_and_names_that_mean_checks(command):
    for name in "code.alist", "code.alist.gz", "hamming_G.alist":
        write_matrix(name, H)
    shutil.copy("code.alist", "code.dat")
    np.savez("code.npz", H=H, G=H)
    scipy.io.savemat("code.mat", {"H": H})
    for name in "code.alist", "code.alist.gz", "code.dat", "code.npz:H", "code.mat":
        assert answer(command, f"distance {name} --over 2") == HAMMING
    assert answer(command, "distance code.npz --key G --over 2") == SIMPLEX
    assert answer(command, "distance code.alist --no-check-matrix --over 2") == SIMPLEX
    assert "--generator-matrix" in refusal(command, "distance hamming_G.alist --over 2")
    Path("code.qc").write_text("2 1 3\n0 1\n")
    assert answer(command, "distance code.qc --over 2") == "A [6, 3] code over GF(2): d = 2"
    Path("code.qc").write_text("2 1 3\n0 1\n1 0\n")
    assert "puncturing" in refusal(command, "distance code.qc --over 2")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# The generator matrix is the dual of this check matrix\n" + ROWS, "speaks both"),
        ("# A small LDPC code\n" + ROWS, "LDPC"),
        ("# The generator matrix of the 5-qubit code\n" + BITS, "qubit"),
        ("7,2,3\n" + ROWS, "it states n, k = (7, 2)"),
        ("8,4,3\n" + ROWS, "does not fit it as n, k, d"),
        ("0 2 4 6\n1 2 5 6\n3 4 5 6\n", "--format positions"),
        ("XX\nZI\n", "--gauge"),
    ],
    ids=lambda text: ascii(text[:24]),
)
def test_a_file_that_leaves_it_open(command, text, cause):
    Path("code.txt").write_text(text)
    assert cause in refusal(command, "distance code.txt --over 2")


def table(form, heading=""):
    return heading + "".join(form.format(k=k, s=s) + "\n" for k, s in enumerate(FIVE))


@pytest.mark.parametrize(
    "text",
    [
        table("{s}"),
        table("{s}").lower(),
        table("{s}").replace("\n", "\r"),
        table("{s}", "Stabilizers of the perfect code\n"),
        table("{s}", "5,1,3\n"),
        table("{s}", "[[5, 1, 3]]\n"),
        table("{s}", "pauli\n") + ",,\n\n",
        table("{k},{s}", ",0\n"),
        table("{k},{s}", ",stabilizer\n").lower(),
        table("g{k};{s};4", "name;operator;weight\n"),
        table("{k}\t{s}"),
        table('"X{k}","{s}"'),
        table("S{k} = {s}"),
        table("-1,{s}", "sign,pauli\n"),
        table("S{k},{s}", "Table 1,\nname,pauli\n---,---\n"),
        "q0,q1,q2,q3,q4\n" + "".join(",".join(s) + "\n" for s in FIVE),
        "x0 z1 z2 x3\nx1 z2 z3 x4\nx0 x2 z3 z4\nz0 x1 x3 z4\n",
        json.dumps(FIVE, indent=1),
        json.dumps({"stabilizers": FIVE}).lower(),
        json.dumps({"n": 5, "generators": ["X0Z1Z2X3", "X1Z2Z3X4", "X0X2Z3Z4", "Z0X1X3Z4"]}),
        json.dumps({"stabilizers": [list(map(int, row)) for row in BITS.split()]}),
        "5,1,3\n" + BITS,
        "n,k,d\n5,1,3\n" + BITS,
        "5 1 3\n" + BITS,
        "Stabilizer matrix\n" + BITS,
    ],
    ids=lambda text: ascii(text[:24]),
)
def test_the_five_qubit_code_however_it_is_saved(command, text):
    Path("code.txt").write_bytes(text.encode())
    assert np.array_equal(read_matrix("code.txt", 2), read_matrix(StringIO(BITS), 2))
    assert answer(command, "distance code.txt --over 2") == PERFECT
    assert answer(command, "distance --stabilizers code.txt --over 2") == PERFECT
    assert command("weights code.txt --over 2")[1] == "weight  words\n     0  1\n     4  15\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("XZZXO\nIXZZX\n", "line 1"),
        ("name,pauli\nS1,lost\nS2,XX\nS3,ZZ\n", "line 2: 'lost'"),
        ("S1,lost\nS2,XX\nS3,ZZ\n", "line 1"),
        ("pauli\nlost\nXX\nZZ\n", "line 2"),
        ("stabilizer,destabilizer\nXX,ZI\nZZ,IX\n", "several columns"),
        ("S1,XX\nlogical Z,ZZ\n", "no generator"),
        ("phase,pauli\n0,XX\n1,ZZ\n", "signs"),
        ("sign,pauli\n1,XX\n-1,XX\n", "product of line 2, line 3 is -1"),
        ("6,1,3\n" + table("{s}"), "has 5 qubits, and n is 6"),
        ('{"n": 5, "S": ["X1*X5"]}', "--one-based"),
        ("1 3 3 1 0 0\n0 1 3 3 1 2\n", "from 0 to 3"),
    ],
    ids=lambda text: ascii(text[:24]),
)
def test_files_of_paulis_that_are_refused(command, text, cause):
    Path("code.txt").write_text(text)
    assert cause in refusal(command, "distance --stabilizers code.txt --over 2")


def test_qubits_that_count_from_one(command):
    Path("code.txt").write_text(FROM_ONE)
    assert "--one-based" in refusal(command, "distance --stabilizers code.txt")
    assert answer(command, "distance --stabilizers code.txt --one-based") == PERFECT
    assert "[[6, 2]] code over GF(2): d = 1" in answer(command, "distance code.txt --no-one-based")
    Path("code.txt").write_text("X0 X1\nZ0 Z1\n")
    assert "qubit 0" in refusal(command, "distance code.txt --one-based")


@pytest.mark.parametrize("q", [2, 3, 4])
def test_the_weights_of_a_stabilizer_group(command, q):
    minus = int(roth.negative(1, over=q))
    cycle = [1, 0, 0, minus, 0], [0, 1, minus, 0, 0]
    S = np.array([np.concatenate([np.roll(part, k) for part in cycle]) for k in range(4)])
    write_matrix("S.txt", S)
    members = roth.matmul(list(product(range(q), repeat=4)), S, over=q)
    weights = np.count_nonzero(members[:, :5] | members[:, 5:], axis=1)
    line = f"weights --stabilizers S.txt --over {q} --json"
    assert json.loads(command(line)[1])["weights"] == list(
        map(str, np.bincount(weights, minlength=6))
    )
    found = json.loads(command(line + " --up-to 4 --words W.txt")[1])["weights"]
    assert found == list(map(str, np.bincount(weights)[:5]))
    words = set(map(tuple, read_matrix("W.txt", q).tolist()))
    assert len(words) * (q - 1) == int(found[4])
    assert words <= set(map(tuple, members[weights == 4].tolist()))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("rank H.txt --one-based", "--one-based"),
        ("rank H.alist --no-one-based", "--one-based"),
        ("rank H.txt --exponents", "--exponents"),
        ("rank H.alist --no-exponents", "--exponents"),
        ("rank H.alist --header", "--header"),
        ("rank H.npy --index", "--index"),
        ("rank H.npy --decimals", "--decimals"),
        ("rank H.npy --format csv", "format npy, and not csv"),
        ("rank H.txt --key H", "--key"),
        ("rank named.txt --key G", "--key"),
        ("rank named.txt:H --key H", "--key"),
        ("rank H.txt --over 3", "--over is given twice"),
        ("distance P.txt --one-based", "--one-based"),
        ("distance P.txt --interleaved", "--interleaved"),
        ("distance P.txt --logicals H.txt", "--logicals"),
        ("distance P.txt --bare", "--bare"),
        ("distance --css P.txt P.txt", "Pauli operators"),
        ("distance H.txt --logicals P.txt", "Pauli operators"),
        ("distance H.txt --no-interleaved", "--interleaved"),
        ("distance H.txt --check-matrix --generator-matrix", "not allowed with"),
        ("distance --css H.txt H.txt --generator-matrix", "one matrix"),
        ("distance --circuit c.stim --one-based", "--one-based"),
        ("distance --circuit c.stim --format text", "--format"),
        ("distance --circuit c.stim --bare", "--bare"),
        ("weights gauge.json", "gauge operators"),
        ("batch rank S.npy -o out --at-least 2", "--indices"),
    ],
)
def test_no_flag_is_ignored(command, line, cause):
    for name in "H.txt", "H.alist", "H.npy":
        write_matrix(name, H)
    np.save("S.npy", [H])
    Path("named.txt").write_text(f"H = {H}")
    Path("P.txt").write_text(table("{s}"))
    Path("gauge.json").write_text('{"gauge": ["XXI", "IZZ"]}')
    assert cause in refusal(command, line + " --over 2")


def test_an_option_of_read_matrix_is_not_ignored_either(tmp_path):
    write_matrix(path := tmp_path / "H.mtx", H)
    assert read_matrix(path, 2, header=False, index=False).tolist() == H
    for name, value in {"header": True, "one_based": True, "exponents": True, "key": "H"}.items():
        with pytest.raises(roth.InputError, match=f"{name}=.*means nothing"):
            read_matrix(path, 2, **{name: value})


@pytest.mark.parametrize("rows", [[[1, 0, 0], [0, 1, 1]], [[5, 6, 0]] * 4, [[1, 1, 0, 1]] * 3])
def test_the_numbering_of_a_small_frame(command, rows):
    numbered = [list(range(len(rows[0]))), *rows]
    Path("A.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in numbered))
    assert "--header" in refusal(command, "rank A.csv --over 7")
    assert read_matrix("A.csv", 7, header=True).tolist() == rows
    for A in numbered, np.transpose(numbered).tolist():
        write_matrix("A.csv", A)
        assert read_matrix("A.csv", 7).tolist() == np.loadtxt("A.csv", delimiter=",").tolist() == A


@pytest.mark.parametrize("name", ["A.mtx", "A.txt", STORED / "aes-45a6fb1.mtx"], ids=str)
def test_a_file_keeps_its_modulus(command, name):
    aes, rows = roth.GF(256, 0x11B), [[2, 3], [200, 9]]
    if isinstance(name, str):
        write_matrix(name, roth.Matrix(rows, aes))
        assert read_matrix(name, dtype=roth.Matrix).domain is aes
    assert read_matrix(name, aes).tolist() == read_matrix(name, "ZZ").tolist() == rows
    with pytest.raises(roth.InputError, match=r"x\^8 \+ x\^4 \+ x\^3 \+ x \+ 1"):
        read_matrix(name, 256)


def test_the_printout_of_galois_has_no_modulus():
    text = "GF([[  2,   3],\n    [200,   9]], order=2^8)"
    with pytest.raises(roth.InputError, match="not its modulus"):
        read_matrix(StringIO(text))
    assert read_matrix(StringIO(text), "GF(256, 0x11b)", dtype=roth.Matrix).domain != roth.GF(256)


@pytest.mark.parametrize(
    "text", ["X = [[1, 0], [1, 1]]", "xz = [1 0; 1 1]", "X,1,0\nZ,1,1", "XX 1 0\nZZ 1 1"]
)
def test_a_name_is_no_pauli_string(text):
    assert read_matrix(StringIO(text), 2).tolist() == [[1, 0], [1, 1]]
