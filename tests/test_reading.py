import gzip
import io
import random
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from support import same

import roth
from roth.io import read_matrix, write_matrix

A = np.array([[1, -2, 30], [4, 5, 6]])
CLEAN = "1 -2 30\n4 5 6\n"


def read(data, over="QQ", **options):
    return read_matrix(
        io.BytesIO(data.encode() if isinstance(data, str) else data), over, **options
    )


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "```text\n\x1b[32m\uff11\x1b[0m -2 30\n4 5 6\n```",
        "1,-2,30\r\n4,5,6",
        "1\t-2\t30\r4\t5\t6\r",
        "1; -2; 30;\n;;;\n4; 5; 6;\n",
        "\n  1 \t-2  +30 \n\n\n4 5 006\n\n",
        "# note\n1 -2 30 % first\n// note\n4 5 6\n",
        "My matrix, 2 x 3\n1,-2,30\n4,5,6",
        "Table 1\n-------\n" + CLEAN,
        "2 3\n" + CLEAN,
        "sep=;\n1,0;-2,00;30,0\n4;5;6",
        ",0,1,2\n0,1,-2,30\n1,4,5,6",
        "a,b,c\n1,-2,30\n4,5,6",
        'Title,,,\n"","V1","V2","V3"\n"1","1","-2","30"\n"2",4,5,6',
        "   0  1   2\n0  1 -2  30\n1  4  5   6",
        "name,a,b,c\nfirst,1,-2,30\nsecond,4,5,6",
        "Unnamed: 0,0,1,2\n0,1,-2,30\n1,4,5,6",
        "1 \u22122 30\n4\u00a05 6",
        "1 \u20132 3e1\n4 10/2 6.",
        "1 -2 | 30\n4 5 | 6",
        ",1,-2,30\n,4,5,6",
        "1.000 -2.000 30.000\n4.000 5.000 6.000",
        "| 1 | -2 | 30 |\n| 4 | 5 | 6 |",
        "1 -2 30;\n4 5 6;",
        str(A.tolist()),
        str(A),
        repr(A),
        repr(A.astype(np.int8)),
        repr(A.astype(float)),
        "((1, -2, 30), (4, 5, 6))",
        "A = np.array([\n  [1, -2, 30],  # one\n  [4, 5,\n 6],\n])",
        "[[Fraction(1, 1), np.int64(-2), Fraction(60, 2)], [4, 5, 6]]",
        "Matrix([\n[1, -2, 30],\n[4, 5, 6]])",
        "[ 1 -2 30]\n[ 4  5  6]",
        "[ 1 -2|30]\n[-----+--]\n[ 4  5| 6]",
        "matrix(QQ, [[1, -2, 30], [4, 5, 6]])",
        "%7 = \n[1 -2 30]\n\n[4  5  6]\n",
        "[1, -2, 30; 4, 5, 6]",
        "A = [1 -2 ...\n 30\n4 5 6];",
        "A =\n\n     1    -2    30\n     4     5     6\n",
        "Out[3]= {{1, -2, 3\\\n0}, {4, 5, 6}}",
        "m := [ [ 1, -2, 30 ], \n  [ 4, 5, 6 ] ];;",
        "The matrix\n[[1, -2, 30], [4, 5, 6]]",
        "%%MatrixMarket matrix array integer general\n% note\n2 3\n1\n4\n-2\n5\n30\n6\n",
        "2 3 M\n1 1 1\n1 2 -2\n1 3 30\n2 1 4\n2 3 6\n2 2 5\n0 0 0\n",
        "integer matrix rows=2 cols=3\n1 -2 30 4\n5 6\n",
    ],
)
def test_one_matrix_in_many_spellings(text):
    assert same(read(text), A)
    for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"):
        assert same(read(text.encode(encoding)), A)
    assert same(read(gzip.compress(text.replace("\n", "\r\n").replace("\r\r", "\r").encode())), A)


@pytest.mark.parametrize("options", [{}, {"delimiter": ","}, {"fmt": "%.1f", "header": "x y z"}])
def test_savetxt(options):
    values = np.array([[0, -7, 10**15 - 1], [2**53 - 1, 100, 1]])
    for part in (values, values[:, 1:]):
        np.savetxt(file := io.BytesIO(), part, **options)
        assert same(read(file.getvalue()), part)


@pytest.mark.parametrize(
    ("text", "over", "expected"),
    [
        ("1011\n0110\n", 2, [[1, 0, 1, 1], [0, 1, 1, 0]]),
        ("G =\n10 11\n01 10\n", 2, [[1, 0, 1, 1], [0, 1, 1, 0]]),
        (" 1 . 2\n . 1 .\n", 3, [[1, 0, 2], [0, 1, 0]]),
        ("012\n210\n", 3, [[0, 1, 2], [2, 1, 0]]),
        ("10 3\n4 11\n", 2, [[0, 1], [0, 1]]),
        ("12\n", 7, [[5]]),
        ("1 2 | 3\n|\n4 5 | 6", 7, [[1, 2, 3], [4, 5, 6]]),
        ("Title\n0 5\n1 6\n2 4", 7, [[0, 5], [1, 6], [2, 4]]),
        ("0,1,2\n3,4,5\n6,7,8", 11, np.arange(9).reshape(3, 3)),
        ("0 1 2\n1 0 0\n0 1 1", 2, [[0, 1, 0], [1, 0, 0], [0, 1, 1]]),
        ("0,1,2\n1,0,0\n0,1,1\n1,1,1", 2, [[1, 0, 0], [0, 1, 1], [1, 1, 1]]),
        ("[[ True False]]", 2, [[1, 0]]),
        ("GF([[1, 2],\n    [3, 0]], order=2^2)", None, [[1, 2], [3, 0]]),
        ("[Mod(1, 7) Mod(2, 7)]\n\n[Mod(3, 7) Mod(0, 7)]", None, [[1, 2], [3, 0]]),
        ("[1,2;3,0]*Mod(1,7)", 7, [[1, 2], [3, 0]]),
        ("[ [ Z(2)^0, Z(2^2) ], [ Z(2^2)^2, 0*Z(2) ] ]", 4, [[1, 2], [3, 0]]),
        ("[ [ Z(7)^0, Z(7)^2 ], [ Z(7), 0*Z(7) ] ]", None, [[1, 2], [3, 0]]),
        ("[[Z(2^2), Z(2^4)]]", 16, [[6, 2]]),
        ("1 3 2 3\n012\n2\n10\n", None, [[0, 1, 2], [2, 1, 0]]),
        ("matrix field=25 rows=1 cols=2\n24 5", 25, [[24, 5]]),
        ("5 7 1 2\n-1 9", 7, [[6, 2]]),
        ("2 3 2 2\n2\n1", 3, [[0, 1], [1, 0]]),
        ("permutation degree=3\n2 3 1", 2, [[0, 1, 0], [0, 0, 1], [1, 0, 0]]),
        ("3 2\n2 2\n1 2 0\n2 1\n1 0\n1 2\n0 0\n1 2\n2 0\n", 2, [[1, 1, 0], [0, 1, 0]]),
        ("3 2\n2 2\n1 2 0\n2 1\n1\n1 2\n\n1 2\n2\n", 2, [[1, 1, 0], [0, 1, 0]]),
        (
            "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n2 1\n2 2",
            2,
            [[0, 1], [1, 1]],
        ),
        ("%%MatrixMarket matrix array integer skew-symmetric\n2 2\n3", 9, [[0, 6], [3, 0]]),
        ("%%MatrixMarket matrix array integer general\n1 1\n" + "9" * 5000, "ZZ", [[10**5000 - 1]]),
        ("1/2,1000000000000000000000", "QQ", [[Fraction(1, 2), 10**21]]),
        ("Größe\n1 \u20132".encode("cp1252"), 7, [[1, 5]]),
        ("[]", 2, np.zeros((0, 0))),
        ("[[], []]", 2, np.zeros((2, 0))),
    ],
    ids=lambda value: ascii(value)[:20] if isinstance(value, str | bytes) else None,
)
def test_formats(text, over, expected):
    assert same(read(text, over), expected)


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("sparse", [False, True])
def test_matrix_market_against_scipy(tmp_path, symmetry, sparse):
    M = np.random.default_rng(0).integers(-3, 4, (5, 5))
    M = {"general": M[:4], "symmetric": M + M.T, "skew-symmetric": M - M.T}[symmetry]
    scipy.io.mmwrite(
        tmp_path / "M.mtx", scipy.sparse.coo_array(M) if sparse else M, symmetry=symmetry
    )
    assert same(read_matrix(tmp_path / "M.mtx", over="ZZ"), M)
    write_matrix(tmp_path / "ours.mtx", ours := M * (abs(M) > 2) if sparse else M)
    theirs = scipy.io.mmread(tmp_path / "ours.mtx")
    assert same(theirs.toarray() if scipy.sparse.issparse(theirs) else theirs, ours)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n\n3\n4 5", "line 3: this row has 1 entries"),
        ("1,2,3\n4,,6", "line 2: a cell is empty"),
        ("1,2,\n4,5,\n7,8,", "line 1: a cell is empty"),
        ("a,b,c\n1,2,\n4,5,", "line 2: a cell is empty"),
        ("1,2,\n4,5,6", "line 1: a cell is empty"),
        ("1\t\t3\n4\t5\t6", "line 1: a cell is empty"),
        ("[[1, , 2]]", "line 1: a cell is empty"),
        ("NaN 2\n3 4", "line 1: 'NaN' is not a number"),
        ("x 2\n3 4", "line 1: 'x' is not a number"),
        ("l0\n3", "line 1: 'l0' is not a number"),
        ("1 2\nx 4", "line 2: 'x' is not a number"),
        ("1,#REF!\n3,4", "line 1: '#REF!' is not a number"),
        ("1 2\n3 4\ntotal 6", "line 3: 'total'"),
        ("1 2\n3 50%", "line 2: '50%'"),
        (str(np.eye(2000, dtype=int)), "omitted"),
        (repr(np.ones((3, 2000), int)), "omitted"),
        ("1,2\n3,1.23457E+15", "line 2: .* rounded"),
        ("1 1.23457e+06", "rounded"),
        ("1 9.007199254740993000e+15", "rounded"),
        ("1,1234567890123450000\n3,4", "line 1: .* spreadsheet rounded"),
        ("1 0.5", "not an integer"),
        ("1;1.000\n2;3", "line 1: 1.000 may have"),
        ('1,"1,000"', "line 1: 1,000 may have"),
        ("1;1\u00a0000", "no-break space"),
        ("1/0", "divides by zero"),
        ("0,1,2\n5,5,5\n6,6,6\n7,7,7", "line 1: .*header=True"),
        ("0,5,6,7\n1,5,6,7\n2,5,6,7", "index=True"),
        ("[[1, 2], [3, 4]", "missing"),
        ("[[1, 2], 3]", "outside any row"),
        ("[[1]]\n[[2]]", "line 2: .* follows the matrix"),
        ("[[1, 2]] / 3", "follows the matrix"),
        ("[[__import__('os')]]", "'__import__' is outside any row"),
        ("[[2**3]]", "not a number"),
        ("[[Mod(1, 7)]]", "disagree"),
        ("A =\n   1.0e+03 *\n 1.0 2.0\n", "line 2"),
        ("", "no matrix"),
        ("only words", "no numbers"),
        ("2 2 M\n1 1 5\n", "line 2: .* cut short"),
        ("2 2 M\n3 1 5\n0 0 0", "line 2: .* outside"),
        ("2 2 M\n1 1 5\n1 1 6\n0 0 0", "line 3: .* given before"),
        ("%%MatrixMarket matrix coordinate integer general\n2 2 2\n1 1 5", "promises 2 entries"),
        ("%%MatrixMarket matrix array complex general\n1 1\n1 1", "complex"),
        ("3 2\n2 2\n1 2 0\n2 1\n1 0\n1 2\n0 0\n1 2\n3 0\n", "do not match"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-5], "gzip"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", "not a text file"),
    ],
    ids=lambda value: ascii(value)[:20] if isinstance(value, str | bytes) else None,
)
def test_damaged_or_ambiguous(text, message):
    with pytest.raises(roth.RothError, match=message):
        read(text)


def test_options_settle_what_is_ambiguous():
    with pytest.raises(ValueError, match="format="):
        read("12\n21", 7)
    assert same(read("12\n21", 7, format="digits"), [[1, 2], [2, 1]])
    assert same(read("12\n21", 7, format="text"), [[5], [0]])
    with pytest.raises(ValueError, match="line 2: this row has 3 digits"):
        read("1011\n110", 2)
    text = "0,1,2\n5,5,5\n6,6,6\n7,7,7"
    assert read(text, header=True).shape == (3, 3) and read(text, header=False).shape == (4, 3)
    assert read(text, header=False, index=True).shape == (4, 2)
    with pytest.raises(ValueError, match="over= is missing"):
        read(CLEAN, None)


@pytest.mark.parametrize(
    "text",
    [
        "999999999 999999999 M\n0 0 0", "0 999999999 M\n0 0 0", "[" * 100_000,
        "%%MatrixMarket matrix coordinate pattern general\n999999999 999999999 0",
        "999999999 999999999\n1 1\n1\n1", "matrix field=2 rows=999999999 cols=999999999\n1",
        "# 0 x 99999999999, no entries",
    ],
    ids=lambda text: text[:20],
)  # fmt: skip
def test_limits(text):
    with pytest.raises(roth.LimitError):
        read(text, 2, format="alist" if text.endswith("1\n1") else None)


def test_numpy_files(tmp_path):
    np.save(tmp_path / "A.npy", np.asfortranarray(A.astype(">f8")))
    np.savez_compressed(tmp_path / "one.npz", A)
    np.savez(tmp_path / "two.npz", A=A, B=A.T)
    np.save(tmp_path / "pickled.npy", A.astype(object))
    assert same(read_matrix(tmp_path / "A.npy", "ZZ"), A) and same(
        read_matrix(tmp_path / "one.npz", "ZZ"), A
    )
    assert same(read_matrix(tmp_path / "two.npz", "ZZ", key="B"), A.T)
    data = (tmp_path / "A.npy").read_bytes()
    for bad, message in [
        ((tmp_path / "two.npz").read_bytes(), "key="),
        ((tmp_path / "pickled.npy").read_bytes(), "pickled"),
        (data[:-1], "promises"),
        (data.replace(b"(2, 3), }" + b" " * 18, b"(9999999999, 9999999999), }"), "promises"),
    ]:
        with pytest.raises(ValueError, match=message):
            read(bad)


@pytest.mark.parametrize("name", ["M.txt", "M.csv", "M.npy", "M.mtx", "M.sms", "M.csv.gz", "M"])
def test_round_trips(tmp_path, name):
    rng = np.random.default_rng(22)
    for shape in [(0, 0), (3, 0), (0, 2), (1, 1), (1, 5), (6, 1), (4, 4), (8, 2), (5, 7)]:
        for q in (2, 7, 256, 2**64 - 59):
            M = rng.integers(0, q, shape, np.uint64) * (rng.random(shape) < rng.random())
            write_matrix(tmp_path / name, M)
            assert same(read_matrix(tmp_path / name, over=q), M)
    fractions = [[Fraction(-1, 3), 10**5000]]
    if "npy" in name or "mtx" in name:
        with pytest.raises(ValueError, match="use text"):
            write_matrix(tmp_path / name, fractions)
        assert same(read_matrix(tmp_path / name, over=q), M)  # the old file is whole
    else:
        write_matrix(tmp_path / name, fractions)
        assert same(read_matrix(tmp_path / name, over="QQ"), fractions)
    assert [path.name for path in tmp_path.iterdir()] == [name]


SEEDS = [
    CLEAN, ",0,1\n0,1.0e+00,-2\n1,3/4,5", 'T\n"a";"b"\n1;2', "1011\n0110", "[1 2; 3 ...\n4]",
    "GF([[1, 2], [Mod(3, 7), Z(7)^2]], order=7)", "array([], shape=(0, 3), dtype=int64)",
    "%%MatrixMarket matrix coordinate integer skew-symmetric\n3 3 2\n2 1 5\n3 1 -1",
    "%%MatrixMarket matrix array real symmetric\n2 2\n1\n2.0\n3", "2 2 M\n1 2 3\n0 0 0",
    "3 2\n2 2\n1 2 0\n2 1\n1 0\n1 2\n0 0\n1 2\n2 0", "1 2 2 2\n10\n01", "12 1 2 1\n2\n1",
]  # fmt: skip
PIECES = [*'0129-+.,;/e"#%|[](){}\n\t x', "99999999999999999999", "...", "\u00b2", "\0", "\n\n"]


def mutated(rng, data):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 3, 6])):
        at = rng.randrange(len(data) + 1)
        data[at : at + rng.choice([0, 1, 1, 4])] = rng.choice([b"", rng.choice(PIECES).encode()])
    return bytes(data)


def test_mutated_files_give_a_matrix_or_a_clear_error():
    rng, outcomes = random.Random(23), set()
    np.save(npy := io.BytesIO(), A)
    np.savez_compressed(npz := io.BytesIO(), A)
    for data in [*map(str.encode, SEEDS), npy.getvalue(), npz.getvalue()] * 400:
        try:
            outcomes.add(read(mutated(rng, data), rng.choice([2, 7, 9, "QQ"])).ndim)
        except roth.RothError:
            outcomes.add("refused")
    assert outcomes == {2, "refused"}


def test_the_fast_scanner_agrees_with_the_exact_reader(monkeypatch):
    rng = random.Random(24)
    files = [mutated(rng, b"1.20e+01 -3 4.0\n5.000000e+00 60 7") for _ in range(1500)]
    files += [mutated(rng, b"1, -3,4.0\n5.000000e+00,60 ,7") for _ in range(1500)]

    def outcome(data):
        try:
            return read(data).tolist()
        except roth.RothError:
            return None

    fast = list(map(outcome, files))
    monkeypatch.setattr("roth.io.formats.cells.scan_lines", lambda *arguments: False)
    assert fast == list(map(outcome, files)) and sum(map(bool, fast)) > 300


def test_reading_in_blocks_agrees_with_reading_whole(tmp_path, monkeypatch):
    monkeypatch.setattr("roth.io.formats.delimited.BLOCK_BYTES", 16)
    rng, path, count = random.Random(26), tmp_path / "A.txt", 0
    for seed in [
        b"# note\n1 0 1 1 0\n0 1 1 -300 1\n1 1 1 1 70000\n",
        b"0,1,2,3,4\r\n1,0,1,1,0\r\n",
    ] * 400:
        path.write_bytes(data := mutated(rng, seed))
        outcomes = []
        for source in (path, io.BytesIO(data)):
            try:
                outcomes.append(read_matrix(source, over=2 if count % 4 < 2 else "ZZ").tolist())
            except roth.RothError:
                outcomes.append(None)
        assert outcomes[0] == outcomes[1], data
        count += outcomes[0] is not None
    assert count > 100
