"""What other systems really print is read, and no change to it is ever read as another matrix."""

import io
import random
import shutil
import subprocess
from fractions import Fraction

import galois
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
import sympy
from support import AES, same
from test_reading import read

import roth
from roth.io import read_matrix, write_matrix

M = np.array([[1, 0, 5, 2], [3, 6, 0, 1], [4, 1, 2, 0]])


def output(command, script):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    return subprocess.run(command, input=script, capture_output=True, text=True, check=True).stdout


def random_matrices(orders):
    rng = random.Random(1)
    for q in orders:
        for m, n in [(1, 1), (2, 3), (3, 45)]:
            yield (
                q,
                [
                    [rng.choice([0, 1, rng.randrange(q), rng.randrange(q)]) for _ in range(n)]
                    for _ in range(m)
                ],
            )


def test_gap():
    cases = list(
        random_matrices([2, 3, 4, 9, 11, 101, 256, 2**16, 65537, 2**17, 3**11, 257**2, 12])
    )
    script = """
        element := function(q, c)
            local p, k;
            if not IsPrimePowerInt(q) then return ZmodnZObj(c, q); fi;
            p := SmallestRootInt(q);
            if p = q then return c * One(GF(q)); fi;
            k := LogInt(q, p);
            return Sum([0 .. k - 1], i -> (QuoInt(c, p^i) mod p) * Z(p, k)^i);
        end;;
    """
    for q, A in cases:
        script += f"A := List({A}, r -> List(r, c -> element({q}, c)));;\n"
        script += 'Display(A); Print("@\\n", A, "\\n@\\n");\n'
    texts = output(["gap", "-q", "-A"], script).split("@\n")
    for (q, A), shown, printed in zip(cases, texts[:-1:2], texts[1::2], strict=True):
        over = roth.Zmod(q) if q == 12 else q
        assert same(read(shown, over), A), shown
        assert same(read(printed, over), A) and same(read(f"return {printed};", over), A)
        with pytest.raises(roth.InputError):
            read(printed, 13)


def test_pari():
    cases, script = list(random_matrices([7, 8, 9, 2**20, 257**2, 2**89 - 1])), ""
    for q, A in cases:
        field = roth.GF(q)
        p, text = field.characteristic, ";".join(",".join(map(str, row)) for row in A)
        one = f"Mod(1, {p})"
        modulus = f"{one} * Polrev({list(field.modulus.coeffs)})" if field.modulus else ""
        for a in (f"ffgen({modulus}, 'a)", f"Mod({one} * x, {modulus})") if modulus else (one,) * 2:
            entry = f"a^0 * subst(Pol(digits(c, {p})), x, a)" if modulus else "a * c"
            script += f"a = {a}; A = apply(c -> {entry}, Mat([{text}]));\n"
            script += 'print(A); print("@"); printp(A); print("@");\n'
    texts = output(["gp", "-q", "-f"], script).split("@\n")[:-1]
    for text, (q, A) in zip(texts, [case for case in cases for _ in range(4)], strict=True):
        assert same(read(text, q), A), text


@pytest.mark.parametrize("unicode", [True, False])
def test_sympy(unicode):
    rng = np.random.default_rng(2)
    for shape in [(1, 1), (1, 4), (3, 1), (2, 2), (3, 30)]:
        A = rng.integers(-200, 200, shape) * Fraction(1, 3)
        S = sympy.Matrix(A)
        for text in (sympy.pretty(S, use_unicode=unicode, num_columns=50), str(S), sympy.srepr(S)):
            assert same(read(text), A), text


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "dia", "bsr"])
@pytest.mark.parametrize("dtype", [np.int8, bool, float])
def test_scipy_archives(kind, dtype):
    for A in (np.kron(M, [[1, 0], [1, 1]]), M.T, 0 * M):
        sparse = scipy.sparse.coo_array(A.astype(dtype))
        sparse = sparse.tobsr((2, 2)) if kind == "bsr" and len(A) == 6 else sparse.asformat(kind)
        scipy.sparse.save_npz(file := io.BytesIO(), sparse)
        assert same(read(file.getvalue(), "ZZ"), A.astype(dtype).astype(int))
    scipy.sparse.save_npz(file := io.BytesIO(), scipy.sparse.coo_array(M).asformat(kind))
    arrays, outcomes = dict(np.load(io.BytesIO(file.getvalue()))), set()
    for name in arrays.keys() - {"format", "_is_array"}:
        for damaged in (arrays[name][:-1], arrays[name] - 9, arrays[name][None]):
            np.savez(file := io.BytesIO(), **arrays | {name: damaged})
            try:
                outcomes.add(name if read(file.getvalue()).size else None)
            except roth.RothError:
                outcomes.add("refused")
    assert "refused" in outcomes <= {"refused", "data", "offsets"}


def test_floats_from_mmwrite():
    A = np.array([[120, 1e6, -1234567], [2.0**52, 1e15, 0]])
    for form in (A, scipy.sparse.coo_array(A)):
        scipy.io.mmwrite(file := io.BytesIO(), form)
        assert same(read(file.getvalue(), "ZZ"), A.astype(np.int64))


INDICES = [
    None, [2, 0, 1], [10, 30, 20], ["x", "y", "z"], [0.5, 1.5, 2.5], pd.Index([7, 3, 5], name="id"),
    pd.date_range("2020", periods=3, freq="h"), pd.MultiIndex.from_tuples([(1, 2), (1, 3), (4, 2)]),
]  # fmt: skip


@pytest.mark.parametrize("index", INDICES)
@pytest.mark.parametrize("columns", [None, ["a", "bb", "c", "d"]])
def test_pandas(index, columns):
    frame = pd.DataFrame(M, index, columns)
    for text in (
        str(frame),
        frame.to_csv(),
        frame.to_csv(sep="\t"),
        frame.to_string(line_width=12),
    ):
        if columns and text.startswith("id"):
            with pytest.raises(roth.InputError, match="index=True"):
                read(text, 7)
            assert same(read(text, 7, index=True), M)
        else:
            assert same(read(text, 7), M), text


def test_galois():
    for order, modulus in [(9, None), (256, None), (256, 0x11B)]:
        field = galois.GF(order, irreducible_poly=modulus)
        for style in ("int", "poly", "power"):
            with field.repr(style):
                text = repr(field(M))
            if modulus and style == "power":  # its primitive element is x + 1
                with pytest.raises(roth.InputError, match="primitive"):
                    read(text, field)
            else:
                assert same(read(text, field), M), text
    with pytest.raises(roth.InputError, match="disagree"):
        read("GF([[1]], order=2^4)", AES)


MARKET = (
    "%%MatrixMarket matrix coordinate integer general\n% Field: {}\n1 3 3\n1 1 {}\n1 2 {}\n1 3 {}"
)
MATLAB = (
    "G = GF(2^3) array. Primitive polynomial = D^3+D^2+1 (13 decimal)\n\nArray elements =\n\n 7 3\n"
)


@pytest.mark.parametrize(
    ("text", "over", "expected"),
    [
        (MARKET.format("GF(5)", 0, 7, -1), None, [[0, 2, 4]]),
        (MARKET.format("GF(8)", 0, 3, -1), 8, [[1, 3, 0]]),
        (MARKET.format("GF(2^3) PrimitiveP(x): x^3+x^2+1", 0, 3, 8), None, [[1, 5, 2]]),
        (
            MARKET.format("GF(3^2) PrimitiveP(x): x^2-x-1 Format: VectorInt", 8, 3, -1),
            9,
            [[8, 3, 2]],
        ),
        (MATLAB, "GF(8, 13)", [[7, 3]]),
        (
            "B =\n Columns 1 and 2:\n 1 2\n 5 6\n Columns 3 and 4:\n 3 4\n 0 0",
            7,
            [[1, 2, 3, 4], [5, 6, 0, 0]],
        ),
        ("[1 2, 3; 4, 5 6]", 7, [[1, 2, 3], [4, 5, 6]]),
        ("Column 1\n3\n4", 7, [[3], [4]]),
        ("Title\nmatrix cols=2 field=11 nor=1\n10 3", None, [[10, 3]]),
        ("integer-matrix noc=1 rows=2\n-5 6", "ZZ", [[-5], [6]]),
        ("permutation deg=2\n2 1", 2, [[0, 1], [1, 0]]),
        ("the matrix H is np.array([[1, 2],\n [3, 4]])", 7, [[1, 2], [3, 4]]),
        ("A [7,4] code\n[[1, 2, 3]]", 7, [[1, 2, 3]]),
        ("matrix(GF(4), 2, [1, 2, 3, 0])", None, [[1, 0], [1, 0]]),
        ("[[2, 4]] * One(GF(9))", 9, [[2, 1]]),
        ("Matrix(0, 2, [])", 7, np.zeros((0, 2))),
        ("[z3^2 + 1 z3]\n[0 z3^7]", 8, [[5, 2], [0, 1]]),
        ("a,1\n2*a + 2,a^2", 9, [[3, 1], [8, 4]]),
        ("a 0 1\na 1 0", 4, [[2, 0, 1], [2, 1, 0]]),
        ("a 0 1\nb 1 0", 4, [[0, 1], [1, 0]]),
        ("1 1 1\n1 1 0", 2, [[1, 1, 1], [1, 1, 0]]),
    ],
    ids=lambda value: ascii(value)[:20] if isinstance(value, str) else None,
)
def test_read(text, over, expected):
    assert same(read(text, over), expected)


@pytest.mark.parametrize(
    ("text", "over", "message"),
    [
        (MARKET.format("GF(5)", 1, 1, 1), 7, "disagree"),
        (MARKET.format("GF(2^3) PrimitiveP(x): x^3+x^2+1", 0, 3, 8), 8, "disagree"),
        (MARKET.format("GF(4)", 1, -2, 1), 4, "line 5: an exponent"),
        (MARKET.format("GF 4", 1, 1, 1), 4, "line 2: expected"),
        (MATLAB, 8, "disagree"),
        ("Columns 1 through 2\n1 2\nColumn 4\n3", 7, "line 3: some columns are missing"),
        ("matrix cols=2 field=5 rows=2\n12\n01", 7, "disagree"),
        ("matrix field=5 rows=2\n1 2\n0 1", 5, "no MeatAxe header"),
        ("G = 1 0 1\n0 1 1", 2, "line 1: .* a row"),
        ("G: 101\n011", 2, "line 1: .* a row"),
        ("A is [1 0]\n[0 1]", 2, "line 1: .* a row"),
        ("A is 2 2 M\n1 1 1\n2 2 1\n0 0 0", 7, "expected rows, columns"),
        ("Note (unfinished\n1 0\n0 1", 2, "line 1: .* brackets"),
        (" [0 1 0]\n [0 0 1]]", 2, "balance"),
        ("array([[1, 2]]", 7, "balance"),
        ("A = 2 *\n[[1, 2]]", 7, "line 1"),
        ("A = -[[1, 2],\n[3, 4]]", 7, "no label"),
        ("transpose([[1, 2]])", 7, "no label"),
        ("[[1, 2\n3]]", 7, "not a number"),
        ("1 1//2\n3 4//5", "QQ", "not a number"),
        ("(1,1) 5\n(2,2) 6", 7, "sparse"),
        ("w w^2\n1 0", 7, "GF\\(p\\^k\\)"),
        ("a 3\n1 0", 4, "beside polynomials"),
        ("[a b]", 4, "another letter"),
        ("0 1 2\n1 0 0\n0 1 0\n1 1 1", 2, "header=True"),
        ("3 2 2\n1 2 5\n3 1 4", 7, "format='text' or 'smf'"),
        ("0.25 1", "QQ", "decimals=True"),
        ("0.250 1", "QQ", "decimals=True"),
        ("1.250 1", "QQ", "decimals=True"),
    ],
    ids=lambda value: ascii(value)[:20] if isinstance(value, str) else None,
)
def test_refused(text, over, message):
    with pytest.raises(roth.RothError, match=message):
        read(text, over)


def test_triples_and_decimals_on_request(tmp_path):
    (path := tmp_path / "A.smf").write_text(text := "3 2 2\n1 2 5\n3 1 4")
    assert same(read_matrix(path, 7), [[0, 5], [0, 0], [4, 0]])
    assert same(read(text, 7, format="text"), [[3, 2, 2], [1, 2, 5], [3, 1, 4]])
    exact = [[Fraction(1, 10), Fraction(-5, 4), 10**30, Fraction(3, 10**20)]]
    for text in ("0.1 -1.250 1e30 3E-20", "[[.1, -1.25, 1.0e+30, 0.3e-19]]"):
        assert same(read(text, decimals=True), exact)
    with pytest.raises(roth.InputError, match="limit"):
        read("1e999999999", decimals=True)


def test_what_is_written_is_never_ambiguous(tmp_path):
    numbered = [[0, 1, 2], [1, 0, 0], [0, 1, 0], [0, 0, 1]]
    for A in (
        numbered,
        np.transpose(numbered),
        [[2, 2, 1], [1, 2, 1]],
        [[1, 7, 1, 4], [1, 1, 0, 0]],
    ):
        write_matrix(tmp_path / "A.txt", A)
        assert same(read_matrix(tmp_path / "A.txt", 7), np.mod(A, 7))
        assert same(np.loadtxt(tmp_path / "A.txt"), A)
    write_matrix(tmp_path / "A.mtx", M, over=7)
    assert same(read_matrix(tmp_path / "A.mtx"), M)
    assert same(scipy.io.mmread(tmp_path / "A.mtx").toarray(), M)
    write_matrix(tmp_path / "A.mtx", M, over=8)
    assert same(read_matrix(tmp_path / "A.mtx", 8), M)


def spellings(A):
    """For two rows or more: a single row that is cut in two is rightly another matrix."""
    (m, n), rows = A.shape, [" ".join(map(str, row)) for row in A]
    triples = [f"{i + 1} {j + 1} {A[i, j]}" for i, j in np.argwhere(A)]
    yield from (str(A), repr(A), str(A.tolist()), sympy.pretty(sympy.Matrix(A), use_unicode=True))
    yield from ("\n".join(rows), "\n".join(rows).replace(" ", ","), f"[{'; '.join(rows)}]")
    yield from (
        "\n".join(f"[{row}]" for row in rows),
        str(pd.DataFrame(A)),
        pd.DataFrame(A).to_csv(),
    )
    yield "\n".join(" " + " ".join(str(x or ".") for x in row) for row in A)
    yield "\n".join([f"{m} {n} M", *triples, "0 0 0"])
    yield "\n".join([f"matrix field=13 rows={m} cols={n}", *rows])
    yield "\n".join(
        ["%%MatrixMarket matrix coordinate integer general", f"{m} {n} {len(triples)}", *triples]
    )


LABELS = [
    "A is ",
    "A = ",
    "A=",
    "H: ",
    "return ",
    "Matrix 1 ",
    "the check matrix ",
    "G (3 rows): ",
    "x ",
]
TITLES = [
    "Table 1",
    "A",
    "The [7,4] code",
    "Run 3 of 5",
    "a b",
    "  my matrix",
    "size 2 2",
    "(draft",
]


@pytest.mark.slow
def test_a_label_a_title_or_a_line_break_never_gives_another_matrix():
    rng, outcomes = random.Random(3), {True: 0, "refused": 0}
    for shape in [(2, 2), (2, 3), (3, 3), (3, 2), (4, 4), (3, 5)] * 2:
        A = np.array([rng.choice([0, 1, 1, 2, 3, 12]) for _ in range(np.prod(shape))]).reshape(
            shape
        )
        for text in spellings(A):
            assert same(read(text, 13), A), text
            starts = [0, *(i + 1 for i, c in enumerate(text) if c == "\n")]
            changes = [(at, label) for at in starts[:3] for label in LABELS]
            changes += [(at, title + "\n") for at in starts[:2] for title in TITLES]
            for at, added in changes + [(at, "\n") for at in range(len(text))]:
                changed = text[:at] + added + text[at:]
                try:
                    assert same(read(changed, 13), A), changed
                    outcomes[True] += 1
                except roth.RothError:
                    outcomes["refused"] += 1
    assert min(outcomes.values()) > 2000


def test_the_command_says_what_it_read(command, tmp_path):
    (tmp_path / "A.txt").write_text("Results\nA is [[1 0 0]\n [0 1 0]\n [0 0 1]]")
    assert command("rank A.txt --over 7") == (
        0,
        "3\n",
        "roth: A.txt: read 3 x 3 entries in the format brackets; "
        "skipped line 1 (title 'Results'), line 2 (title 'A is')\n",
    )
    (tmp_path / "A.csv").write_text(",a,b\n5,0.5,1\n6,1,2")
    status, out, errors = command("rank A.csv --over QQ --decimals")
    assert (status, out) == (
        0,
        "1\n",
    ) and "line 1 (header ',a,b'), 1 column of row labels" in errors
