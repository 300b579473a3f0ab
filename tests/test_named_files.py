"""Files that say what they hold: constructors, printouts of codes, and named matrices."""

import json
import random
import re
from pathlib import Path

import galois
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from support import same
from test_printouts import output
from test_reading import read

import roth
from roth.io import read_matrix, write_matrix

H = [[1, 0, 1], [0, 1, 1]]
WIDE, TALL = [[1, 2, 3], [4, 5, 6]], [[1, 2], [3, 4], [5, 6]]
ALIST = "3 2\n2 2\n1 1 2\n2 2\n1 0\n2 0\n1 2\n1 3\n2 3\n"
VALUED = "3 2 {}\n2 2\n1 1 2\n2 2\n1 {a} 0 0\n2 {b} 0 0\n1 {c} 2 {b}\n1 {a} 3 {c}\n2 {b} 3 {b}\n"
PAIRS = "%%MatrixMarket matrix coordinate complex {}\n{}\n2 2 2\n1 1 1 0\n2 1 2 1\n"
CODE = "[3, 2] Linear Code over GF({})\n{}:\n[1 0 {}]\n[0 1\n  1]\n"
TABLES = """Bounds on [[2,1]]_3
Construction of a [[2,1,1]] quantum code:
[1]:  [[3, 1, 2]] quantum code over GF(3^2)
     Construction from a stored generator matrix
[2]:  [[2, 1, 1]] quantum code over GF(3^2)
     Puncturing of [1] at { 3 }

    stabilizer matrix:

      [1 2|0 1]

last modified: 2006-04-03
"""


def label(value):
    return ascii(value)[:24] if isinstance(value, str) else None


@pytest.mark.parametrize(
    ("text", "over", "expected"),
    [
        ("M := Matrix(GF(7), 3, [1,2,3, 4,5,6]);", None, WIDE),
        ("Matrix(Integers(), 2, [1,2,3,4,5,6]);", None, TALL),
        ("matrix(GF(7), 3, [1,2,3,4,5,6])", None, TALL),
        ("M = Matrix(GF(7), 2, [1,2,3,4,5,6])", None, WIDE),
        ("Matrix(GF(7), 2, [1,2,3,4])", None, TALL[:2]),
        ("Matrix(GF(7), 3, [[1,2,3],[4,5,6]])", None, WIDE),
        ("G := RMatrixSpace(Integers(8), 3, 2) !\n [1,2,3,4,5,6];", None, TALL),
        ("g := GL(2, 5) ! [1,2,3,4];", None, TALL[:2]),
        ("MatrixAlgebra(GF(2,2), 2) ! [1, $.1, 2, $.1^2]", None, [[1, 2], [0, 3]]),
        ("MatrixSpace(GF(7), 2, 3)([1,2,3,4,5,6])", None, WIDE),
        ("C := LinearCode<GF(2), 3 | [1,0,1],\n [0,1,1]>;", None, H),
        ("F<w> := GF(4);\nG := Matrix(F, 1, 3, [w, 2, w^2]);", None, [[2, 0, 3]]),
        ("K.<t> = GF(8, modulus=x^3+x^2+1)\nmatrix(K, [[t^3]])", None, [[5]]),
        ("matrix(GF(2**3, name='b'), [[b^3, 3]])", None, [[3, 1]]),
        ("[F.1 + 1  F.1^2]\n[1 0]", 8, [[3, 4], [1, 0]]),
        ("code.checks[2] = sp.csr_matrix(np.array([[1,0,1],[0,1,1]]))", 2, H),
        ("GF7([[1, 2, 3], [4, 5, 6]])", None, WIDE),
        (CODE.format("2^2", "Generator matrix", "w^2"), None, [[1, 0, 3], [0, 1, 1]]),
        (CODE.format(2, "Generator matrix", 1), None, H),
        (TABLES, None, [[1, 2, 0, 1]]),
        ("[[2, 0]] Quantum code over GF(2^2), stabilised by:\n[w 0]\n[0 w]", 4, [[2, 0], [0, 2]]),
        (ALIST + "# information bits\n1\n2", 2, H),
        (ALIST + "Girth: 8\n1 2 3", 2, H),
        ("3 2\n2 2\n1 1\n2\n2 2\n1 2 1\n2 1 3 2\n3", 2, H),
        (VALUED.format(4, a=0, b=1, c=2), None, [[1, 0, 3], [0, 2, 2]]),
        (VALUED.format(4, a=3, b=1, c=2), None, [[3, 0, 2], [0, 1, 1]]),
        (VALUED.format(7, a=3, b=1, c=2), None, [[3, 0, 2], [0, 1, 1]]),
        (VALUED.format(8, a=0, b=3, c=1), "GF(8, 13)", [[1, 0, 2], [0, 5, 5]]),
        (PAIRS.format("general", "% Field: GF(3)"), None, [[1, 0, 0, 0], [2, 0, 1, 0]]),
        (PAIRS.format("general", "% Field: GF(4)"), None, [[2, 0, 1, 0], [3, 0, 2, 0]]),
        (PAIRS.format("hermitian", "%"), "QQ(i)", [[1, 2 - 1j], [2 + 1j, 0]]),
        ('MeatAxeFileInfo := "matrix field=2 rows=2 cols=3";\n101\n011', None, H),
        ("2 3 P\n1 1 1\n1 3 1\n2 2 1\n2 3 1\n0 0 0", 2, H),
        ('{"code": {"H": [[true, 0, 1.0], [0, 1, 1]]}}', 2, H),
        ('{"A": [[123456789012345678901234567890]]}', "ZZ", [[123456789012345678901234567890]]),
    ],
    ids=label,
)
def test_read(text, over, expected):
    assert same(read(text, over), expected)


@pytest.mark.parametrize(
    ("text", "over", "message"),
    [
        *(
            (f"{call}[[1, 2], [3, 4]]{end}", 7, "no known constructor")
            for call, end in [
                ("np.rot90(", ")"), ("B = f(np.array(", "))"), ("Reverse[", "]"), ("A[", "]"),
                ("np.array(np.linalg.pinv(", "))"), ("my.array(", ")"), ("logical(", ")"),
            ]
        ),
        ("SymmetricMatrix(GF(7), [4, 5, 6])", 7, "SymmetricMatrix"),
        ("np.array(2, [1, 2, 3, 4])", 7, "ring or sizes"),
        ("Matrix(GF(7), 3, [1,2,3,4,5,6])", 7, "columns in Magma, and rows in Sage"),
        ("Matrix(R, [[1]])", 7, "no ring"),
        ("F<w> := GF(4);\n[w 1]", 8, "disagree"),
        ("matrix(GF(4, 'a'), [[b]])", 4, "another letter"),
        (CODE.format(2, "Parity check matrix", 1), 2, "does not fit"),
        (CODE.format(2, "Generator matrix", 1), 3, "disagree"),
        (CODE.format(2, "Generator matrix", 1) * 2, 2, "another matrix"),
        ("[2, 1 : 2] GF(2)-Additive Code over GF(2^2)\n[1 w]", 4, "additive"),
        (ALIST + "1 2", 2, "do not match"),
        (ALIST + "# next\n" + ALIST, 2, "second alist"),
        (VALUED.format(8, a=3, b=1, c=2), 8, "exponents=True or False"),
        (VALUED.format(4, a=0, b=1, c=3), 4, "neither"),
        (VALUED.format(4, a=0, b=1, c=2), 8, "disagree"),
        (VALUED.format(4, a=0, b=1, c=2).replace("3 1\n", "3 2\n"), 4, "do not match"),
        (VALUED.format(256, a=0, b=1, c=2), "GF(256, 0x11b)", "primitive"),
        (PAIRS.format("symmetric", "%"), 3, "must be general"),
        ('{"n": 3, "H": [[0, 2], [1, 2]]}', 2, "choose one"),
        ('{"H": [1, 0]}', 2, "no list of rows"),
        ('{"H": [[1, 0]],\n}', 2, "this is no JSON"),
        ('{"H": [[NaN]]}', 2, "not a number"),
        ("HX = [[1]]\nHZ = [[0]]", 2, "choose one"),
        ("0 - 3\n1 2 -", "ZZ", "format='shifts'"),
        ("0,,3\n1,2,5", "ZZ", "format='shifts'"),
        ("0 1 5\n2 3", 2, "format='positions'"),
    ],
    ids=label,
)  # fmt: skip
def test_refused(text, over, message):
    with pytest.raises(roth.RothError, match=message):
        read(text, over)


def test_the_values_of_an_alist_on_request():
    text = VALUED.format(8, a=3, b=1, c=2)
    assert same(read(text, 8, exponents=False), [[3, 0, 2], [0, 1, 1]])
    assert same(read(text, 8, exponents=True), [[3, 0, 4], [0, 2, 2]])
    with pytest.raises(roth.InputError, match="not its modulus"):
        read(text, None, exponents=True)


def test_an_alist_may_be_wrapped_anywhere(tmp_path):
    rng = random.Random(1)
    A = np.array([[rng.random() < 0.3 for _ in range(11)] for _ in range(6)], int)
    write_matrix(tmp_path / "H.alist", A)
    first, second, *rest = (tmp_path / "H.alist").read_text().splitlines()
    for width in (1, 3, 8, 100):
        words = " ".join(rest).split()
        lines = [" ".join(words[at : at + width]) for at in range(0, len(words), width)]
        assert same(read("\n".join([first, second, *lines, "0"]), 2), A)


@pytest.mark.parametrize(
    "text",
    [
        "0 - - 0\n22 0 - 17",
        "0,,,0\n22,0,,17",
        "0\t\t-1\t0\n22\t0\t\t17",
        " 0     -  0\n22  0    17",
    ],
)
def test_shifts(text):
    assert same(read(text, None, format="shifts"), [[0, -1, -1, 0], [22, 0, -1, 17]])
    with pytest.raises(roth.InputError, match="over ZZ"):
        read(text, 2, format="shifts")


def test_positions():
    for text in ("0 2\n1 2", "2,0\n1,2", "H = [[0, 2],\n [1, 2]]", '{"H": [[0, 2], [1, 2]]}'):
        assert same(read(text, 2, format="positions"), H)
    assert same(read("# 2 x 4\n[0]\n[]", 2, format="positions"), [[1, 0, 0, 0], [0] * 4])
    assert same(read("1 3\n2 3", 2, format="positions", one_based=True), H)
    with pytest.raises(roth.InputError, match="one_based"):
        read("1\n2", 2, format="positions")
    assert same(read("1\n2", 2, format="positions", one_based=False), [[0, 1, 0], [0, 0, 1]])
    for text in ("0 0", "0 -1", "0 x", "# 1 x 2\n0 2", "f([0])", "0 99999999999"):
        with pytest.raises(roth.RothError):
            read(text, 2, format="positions")


def test_a_script_with_several_matrices():
    text = "HX = [[1, 1],\n      [0, 0]]\nHZ = np.array([[1, 0]])\n"
    assert same(read(text, 2, key="HX"), [[1, 1], [0, 0]])
    assert same(read(text, 2, key="HZ"), [[1, 0]])
    with pytest.raises(roth.InputError, match="uses HX again"):
        read(text + "HX[0, 0] = 0", 2, key="HX")


OCTAVE = {
    "[1 2 3; 4 5 6]": WIDE, "int8([1 2 3; 4 5 6])": WIDE, "single([1 2; 3 4; 5 6])": TALL,
    "logical([1 0 1; 0 1 1])": H, "sparse([1 0 1; 0 1 1])": H, "sparse([1 0 1; 0 1 1] > 0)": H,
    "2 * eye(2, 3)": [[2, 0, 0], [0, 2, 0]], "5": [[5]], "zeros(0, 2)": np.zeros((0, 2)),
    "eye(3)(:, [2 3 1])": np.eye(3, dtype=int)[:, [1, 2, 0]],
    "eye(3)([2 3 1], :)": np.eye(3, dtype=int)[[1, 2, 0]],
}  # fmt: skip


@pytest.mark.parametrize("option", ["-text", "-v6", "-v7"])
def test_octave(option, tmp_path):
    script = "".join(f"v{k} = {value};\n" for k, value in enumerate(OCTAVE))
    script += f"s = 'text'; c = ones(2, 2, 2); save {option} {tmp_path / 'all.mat'} v* s c\n"
    output(["octave", "-q", "-W"], script)
    for k, (value, expected) in enumerate(OCTAVE.items()):
        if option != "-text" and value.endswith("> 0)"):
            with pytest.raises(roth.InputError, match="sparse logical"):
                read_matrix(tmp_path / "all.mat", 7, key=f"v{k}")
            continue
        assert same(read_matrix(tmp_path / "all.mat", 7, key=f"v{k}"), expected), k
    for key in (None, "s", "c", "missing"):
        with pytest.raises(roth.InputError):
            read_matrix(tmp_path / "all.mat", 7, key=key)


def test_octave_text():
    head = "# Created by Octave\n# name: A\n# type: "
    sparse = head + "sparse matrix\n# nnz: 2\n# rows: 1\n# columns: 3\n1 1 5\n1 3 6\n"
    assert same(read(sparse, 7), [[5, 0, 6]])
    assert same(read(head + "bool matrix\n# ndims: 2\n 2 3\n1\n0\n0\n1\n1\n1", 2), H)
    for text in (sparse[:-6], head + "matrix\n# rows: 2\n# columns: 2\n1 2", sparse + sparse):
        with pytest.raises(roth.InputError):
            read(text, 7)


@pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}])
def test_mat_files_whole_and_damaged(options, tmp_path):
    A, path, rng = np.array(WIDE), tmp_path / "A.mat", random.Random(1)
    for value in (A, A * 1.0, scipy.sparse.csc_array(A * 1.0)):
        scipy.io.savemat(path, {"n": 3, "A": value}, **options)
        assert same(read_matrix(path, 7, key="A"), WIDE)
        data, refused = path.read_bytes(), 0
        for _ in range(300):
            damaged = bytearray(data)
            damaged[rng.randrange(0 if "format" in options else 124, len(data))] = rng.randrange(
                256
            )
            try:
                read(bytes(damaged), 7, key="A", format="mat", sparse=True)
            except roth.RothError:
                refused += 1
        assert refused > 30


@pytest.mark.parametrize("starts", [(1, 2, 4, 6), (0, 2**30, 4, 6), (0, -9, 4, 6), (0, 2, 4, 7)])
def test_damaged_column_starts_never_reach_scipy(starts, tmp_path, monkeypatch):
    """Its reader would write outside its arrays."""
    scipy.io.savemat(
        path := tmp_path / "A.mat", {"A": scipy.sparse.csc_array(np.array(WIDE) * 1.0)}
    )
    good, bad = (np.array(x, np.int32).tobytes() for x in ((0, 2, 4, 6), starts))
    monkeypatch.delattr(scipy.io, "loadmat")
    with pytest.raises(roth.InputError, match="columns of a sparse matrix overlap"):
        read(path.read_bytes().replace(good, bad), 7)


def as_qdistrnd_reads(text):
    """By the rules of its manual: the field's line, a comment, the sizes, and then the entries."""
    banner, *lines = text.splitlines()
    assert banner == "%%MatrixMarket matrix coordinate integer general"
    stated = re.fullmatch(r"% Field: GF\((\d+)(?:\^(\d))?\)(?: PrimitiveP\(x\): (\S+))?", lines[0])
    comment, sizes, *entries = lines[bool(stated) :]
    assert comment[0] == "%"
    p, k, modulus = stated.groups() if stated else (2, None, None)
    field = galois.GF(int(p), int(k or 1), irreducible_poly=modulus and modulus.replace("*", ""))
    A = field.Zeros(tuple(map(int, sizes.split()[:2])))
    for i, j, value in (map(int, line.split(" ")) for line in entries):
        A[i - 1, j - 1] = field(int(p)) ** value if k else value
    return np.asarray(A)


@pytest.mark.parametrize("over", [None, 2, 5, "GF(8, 13)"])
def test_qdistrnd_reads_what_is_written(over, tmp_path):
    q, path = roth.Poly(1, over or 2).domain.order, tmp_path / "A.mtx"
    for A in (np.arange(12).reshape(3, 4) % q, np.eye(9, dtype=int)):
        for given in (A, scipy.sparse.csr_array(A)):
            write_matrix(path, given, over=over, exponents=q == 8)
            assert same(as_qdistrnd_reads(path.read_text()), A)
            assert same(read_matrix(path, over or 2), A)
    with pytest.raises(roth.InputError, match="exponents"):
        write_matrix(tmp_path / "A.txt", H, over=4, exponents=True)


def test_a_key_for_each_file(command):
    hx, hz = [[1, 1, 1, 1, 0, 0], [0, 0, 1, 1, 1, 1]], [[1, 1, 0, 0, 0, 0], [0, 0, 1, 1, 0, 0]]
    np.savez("f.npz", hx=hx, hz=hz)
    Path("f.json").write_text(json.dumps({"hx": hx, "a:b": hz}))
    for files in ("f.npz:hx f.npz:hz", "f.json:hx f.json:a:b", "f.npz f.json:a:b --key hx"):
        status, out, errors = command(f"distance --css {files} --side X --over 2")
        assert status == 0 and "[[6, 2]] code over GF(2): d_X = 1" in out and "'hx'" in errors
    for files in ("f.npz f.npz --key hx", "f.npz ./f.npz --key hx --key hz"):
        status, out, errors = command(f"distance --css {files} --over 2")
        assert (status, out) == (2, "") and re.search("FILE:KEY|npz:hx", errors)
    Path("f.npz:hx").write_text("1 1 1")
    assert command("rank f.npz:hx --over 2")[1] == "1\n"
    assert "no array 'hx'" in command("rank f.npz:hx:hx --over 2")[2]
    assert "overwritten" in command("distance f.json:hx --over 2 -o f.json")[2]


def test_the_command_counts_what_it_reduced(command):
    for text, note, is_list in [
        ("0 2 5\n1 2 4", "4 entries outside GF(2) were reduced modulo 2", True),
        ("0 -1 1\n1 1 1", "1 entry outside GF(2) was reduced", False),
        ("2 2 0\n1 1 1", "2 entries", False),
    ]:
        Path("H.txt").write_text(text)
        errors = command("rank H.txt --over 2")[2]
        assert note in errors and ("positions" in errors) == is_list
    assert "reduced" not in command("rank H.txt --over 3")[2]
    Path("H.txt").write_text("1 3\n2 3")
    assert command("rank H.txt --over 2 --format positions --one-based")[1] == "2\n"


def test_the_field_line_is_an_expression_of_gap(tmp_path):
    write_matrix(tmp_path / "A.mtx", [[3, 2]], over=9, exponents=True)
    lines = (tmp_path / "A.mtx").read_text().splitlines()
    assert lines[1] == "% Field: GF(3^2) PrimitiveP(x): x^2+2*x+2" and lines[4:] == [
        "1 1 1",
        "1 2 4",
    ]
