"""Each rule of check.c accepts what is true, and no change to a proof gets a false claim past."""

import itertools
import re
import shutil
import subprocess
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import stim
from codes import all_words, counted_words, random_word, sparse_matrix
from moved_codes import random_quantum_code
from test_equivalence import bacon_shor

import roth
from roth.coding import LinearCode, StabilizerCode, SubsystemCode
from roth.coding._distance.automorphisms import matrix_of
from roth.coding._proofs.checking import _cause_in_c, cause_of_failure, checker_source
from roth.coding._proofs.statements import Statement
from roth.coding._proofs.steps import RULES, Proof, Step
from roth.coding._running.options import Options

c = roth.coding
LIGHTER = "there is a lighter word"


def cause(statement):
    return cause_of_failure(statement, False, np.inf)


def claim(subject, matrices, q, lower, word, step, width=1):
    field, weight = roth.GF(q)._ring, int(word.reshape(width, -1).any(0).sum())
    given = tuple(field.matrix(np.asarray(A)) for A in matrices)
    return Statement(
        subject, given, lower, weight, field.matrix(word[None]), None, Proof._of(step, field)
    )


def check_is_sharp(subject, matrices, q, words, step_for, width=1):
    """The rule proves the true distance, and finds a word when it is asked for one more."""
    sizes = words.reshape(len(words), width, -1).any(1).sum(1)
    d, heaviest = int(sizes.min()), words[sizes.argmax()]
    assert cause(claim(subject, matrices, q, d, heaviest, step_for(d), width)) is None
    if d < sizes.max():
        assert (
            cause(claim(subject, matrices, q, d + 1, heaviest, step_for(d + 1), width)) == LIGHTER
        )


def random_sets(rng, n, lower):
    """Sets that share out the positions, so that some lack pivots and some have more."""
    parts = np.array_split(rng.permutation(n), rng.integers(1, 4))
    reaches = map(len, np.array_split(range(lower), len(parts)))
    return Step(
        "sets", [[len(parts), *([r, len(x), x] for r, x in zip(reaches, parts, strict=True))]]
    )


@pytest.mark.parametrize("q", [2, 3, 4, 5, 8, 9, 16])
@pytest.mark.parametrize("has_labels", [False, True])
def test_each_search_against_all_the_words(q, has_labels):
    rng = np.random.default_rng(q)
    for _ in range(25):
        k = int(rng.integers(1, 1 + int(np.log(3000) / np.log(q))))
        n = k + int(rng.integers(3, 10))
        H = sparse_matrix(rng, q, n - k, n, int(rng.integers(2, 4)))
        L = rng.integers(0, q, (2, n)) * (rng.random((2, n)) < 0.3) if has_labels else None
        if q ** (n - roth.rank(H, over=q)) > 30000 or not len(words := counted_words(H, L, q)):
            continue
        given = ("check matrix and logicals", (H, L)) if has_labels else ("check matrix", (H,))
        for step in (
            Step("words"),
            Step("syndromes", [0]),
            Step("clusters", [n]),
            Step("clusters", [3]),
        ):
            check_is_sharp(*given, q, words, lambda _, step=step: step)
        check_is_sharp(*given, q, words, lambda lower, n=n: random_sets(rng, n, lower))


@pytest.mark.parametrize("q", [2, 3, 4, 7])
def test_cycles_against_all_the_words(q):
    rng = np.random.default_rng(q)
    for trial in range(60):
        H, L = np.zeros((9, 12), int), rng.integers(0, q, (2, 12)) * (rng.random((2, 12)) < 0.2)
        for j in range(12):
            H[rng.choice(9, 2, replace=False), j] = 1, roth.GF(q)._ring.negative(1)
        scalars = roth.matmul(rng.integers(1, q, (8, 1)), rng.integers(1, q, (1, 12)), over=q)
        H, L = roth.multiply(H[1:], scalars, over=q), L if trial % 2 else None
        if roth.rank(H, over=q) > 7 and len(words := counted_words(H, L, q)):
            given = ("check matrix and logicals", (H, L)) if trial % 2 else ("check matrix", (H,))
            check_is_sharp(*given, q, words, lambda _: Step("cycles"))


@pytest.mark.parametrize("q", [257, 65537, 2**61 - 1, 3**6, 2**40, 2**127 - 1, 2**70])
def test_large_fields(q):
    """Random checks are MDS, but for one planted word."""
    rng = np.random.default_rng(1)
    for weight in 2, 3, 4:
        G = np.vstack(
            [random_word(rng, min(q, 2**62), 9, weight), rng.integers(1, min(q, 2**62), (2, 9))]
        )
        check_is_sharp("generator matrix", [G], q, G, lambda lower: random_sets(rng, 9, lower))


@pytest.mark.parametrize(("q", "n"), [(2, 7), (3, 4), (4, 4), (5, 3)])
@pytest.mark.parametrize("subject", ["stabilizers", "gauge", "gauge, bare"])
def test_pairs_against_all_the_operators(q, n, subject):
    rng = np.random.default_rng(q)
    for rank in n - 1, n - 1, n - 1, n, n:
        code = random_quantum_code(
            rng, StabilizerCode if subject == "stabilizers" else SubsystemCode, n, rank, q
        )
        S, G = code.stabilizers, code._paulis.generators.dense().entries()
        spanning = G if subject == "gauge" and code.k else S
        words = all_words(np.vstack([code.logicals, spanning]), q)
        if len(words := words[len(all_words(spanning, q)) if code.k else 1 :]):
            for step in (
                Step("words"),
                Step("syndromes", [0]),
                Step("errors", (), [Step("clusters", [99])]),
            ):
                check_is_sharp(subject, [G], q, words, lambda _, step=step: step, 2)
            check_is_sharp(subject, [G], q, words, lambda lower: random_sets(rng, n, lower), 2)


def test_lifts_against_all_the_words():
    rng, field = np.random.default_rng(0), roth.GF(2)._ring
    for _ in range(80):
        H, L = sparse_matrix(rng, 2, 10, 18, int(rng.integers(2, 4))), rng.random((1, 18)) < 0.3
        kept = rng.integers(1, 5)  # With one check, an image has fewer places than the weight.
        if len(words := counted_words(H, L := L.astype(int), 2)):
            merging = (
                np.arange(kept)[:, None] == rng.integers(0, 5, np.count_nonzero(H.any(1)))
            ).astype(int)
            image = Step("image", [field.matrix(merging), field.matrix(L)], [Step("lift")])
            step = Step("images", [1], [image])
            check_is_sharp("check matrix and logicals", [H, L], 2, words, lambda _, step=step: step)


def test_a_shortened_code_and_the_rest_against_all_the_words():
    rng, field = np.random.default_rng(0), roth.GF(2)._ring
    for trial in range(60):
        H, L = sparse_matrix(rng, 2, 11, 18, 3), (rng.random((1, 18)) < 0.4).astype(int)
        inside = np.flatnonzero(rng.random(18) < 0.7)
        words, within = counted_words(H, L, 2), counted_words(H[:, inside], None, 2)
        if len(words) and within.sum(1).min(initial=99) >= words.sum(1).min() + trial % 2:
            rest = Step("relaxation", [field.zeros(0, 18)]) if trial % 3 else Step("clusters", [18])
            step = Step(
                "shortened", [field.identity(18).picked_rows(inside)], [Step("words"), rest]
            )
            step = Step("relabel", [field.random(rng, np.count_nonzero(H.any(1)), 1)], [step])
            check_is_sharp("check matrix and logicals", [H, L], 2, words, lambda _, step=step: step)


def test_lifts_of_the_words_that_trivial_ones_lead_to():
    """The image has many triangles, and the lightest word may lie above any of its light words."""
    rng, field, outcomes = np.random.default_rng(0), roth.GF(2)._ring, set()
    for _ in range(150):
        below = np.vstack([sparse_matrix(rng, 2, 9, 12, 3), rng.random((1, 12)) < 0.5]).astype(int)
        pairs = np.array([rng.choice(12, 2, replace=False) for _ in range(7)])
        below = np.hstack([below, below[:, pairs[:, 0]] ^ below[:, pairs[:, 1]]])
        H, L = np.vstack([below[:9], rng.random((4, 19)) < 0.3]), below[9:]
        words, low = counted_words(H, L, 2), counted_words(below[:9], L, 2)
        if not len(words) or np.unique(below, axis=1).shape[1] < 19 or not H.any(1).all():
            continue
        trivial = np.array([np.isin(range(19), [*pair, 12 + k]) for k, pair in enumerate(pairs)])
        rule = Step("relaxation", [field.matrix(trivial.astype(int))])
        image = Step("image", [field.identity(13)[:9, :], field.matrix(L)], [rule])
        d, least, heaviest = words.sum(1).min(), low.sum(1).min(), words[words.sum(1).argmax()]
        for lower in range(d, min(d + 1, heaviest.sum()) + 1):
            given = claim(
                "check matrix and logicals",
                [H, L],
                2,
                lower,
                heaviest,
                Step("images", [1], [image]),
            )
            is_near = lower <= least or 2 < least >= lower - 3
            assert cause(given) == (None if lower == d and is_near else LIGHTER)
            outcomes.add((lower - d, min(d - least, 4)))
    assert outcomes >= {(0, 1), (0, 2), (0, 3), (1, 0), (1, 1), (1, 2)}


def test_lifts_move_the_words_of_a_symmetric_image():
    """Only the image is cyclic. The lightest word may lie above any shift of its words."""
    rng, field, cycle = np.random.default_rng(0), roth.GF(2)._ring, np.roll(range(7), 1)
    below = np.array([np.roll([1, 1, 1, 0, 1, 0, 0], i) for i in range(7)])
    merging, L = field.matrix(np.eye(7, 12, dtype=int)), np.ones((1, 14), int)
    lift = Step("symmetry", [[1, matrix_of(cycle, field.ones(1, 7))]], [Step("lift")])
    step = Step("images", [1], [Step("image", [merging, field.matrix(L)], [lift])])
    for _ in range(60):
        H = np.vstack([np.tile(below, 2), rng.integers(0, 2, (5, 14))])
        if len(words := counted_words(H, L, 2)):
            check_is_sharp("check matrix and logicals", [H, L], 2, words, lambda _: step)


@pytest.mark.parametrize(
    ("n", "k", "q"),
    [(64, 32, 2), (90, 30, 2), (70, 40, 2), (120, 100, 2), (36, 18, 3), (26, 13, 4)],
)
@pytest.mark.parametrize("count", [1, 3])
def test_the_sorted_tables_miss_no_word(n, k, q, count, threads):
    """These are large enough for blocks with errors, and have only a few lightest words."""
    threads(count)
    for seed in range(4):
        rng = np.random.default_rng(seed)
        G = rng.integers(0, q, (k, n))
        words = np.array([c.minimum_distance(G, over=q).codeword, G[0]])
        parts = np.array_split(rng.permutation(n), max(1, round(n / k - 0.2)))

        def sets(lower, parts=parts):
            reaches = map(len, np.array_split(range(lower), len(parts)))
            return Step(
                "sets",
                [[len(parts), *([r, len(x), x] for r, x in zip(reaches, parts, strict=True))]],
            )

        check_is_sharp("generator matrix", [G], q, words, sets)


def bare(code):
    return LinearCode(code.generator_matrix, over=code.domain)


def memory(kind, d):
    return stim.Circuit.generated(
        kind,
        distance=d,
        rounds=d,
        after_clifford_depolarization=0.01,
        before_measure_flip_probability=0.01,
    )


def crc(n):
    rows = [
        (roth.Poly([0] * j + [1], 2) % roth.Poly("x^16 + x^12 + x^5 + 1", 2)).coeffs
        for j in range(n)
    ]
    return LinearCode(check_matrix=np.array([[*row, *[0] * 16][:16] for row in rows]).T, over=2)


GROSS = "x^3 + y + y^2", "y^3 + x + x^2"
SOURCES = [
    lambda: c.golay(24).distance(),
    lambda: c.quadratic_residue(47).extend().distance(),
    lambda: c.CyclicCode.from_zeros(127, [1, 5, 11, 21]).distance(),
    lambda: c.bch(127, 11).shorten([1, 2]).puncture(0).extend().distance(),
    lambda: c.reed_solomon(17, 8, over=16).distance(),
    lambda: c.reed_muller(3, 6).distance(),
    lambda: c.construction_x(
        c.bch(63, 5), c.bch(63, 7), LinearCode(check_matrix=[[1] * 7], over=2)
    ).distance(),
    lambda: crc(3000).distance(),
    lambda: c.bivariate_bicycle(*GROSS, (9, 6)).distance(),
    lambda: c.hypergraph_product(*[c.hamming(3).check_matrix] * 2, over=2).distance(),
    lambda: StabilizerCode(c.toric_code(4, over=3)).distance(),
    lambda: bacon_shor(4).distance(),
    lambda: c.circuit_distance(memory("surface_code:rotated_memory_x", 3)),
]


@cache
def statements():
    """Those of searches, and four by hand for the rules that searches take only on large codes."""
    found = [source()._statement(Options()) for source in SOURCES]
    five = StabilizerCode(["XZZX_", "_XZZX", "X_XZZ", "ZX_XZ"]).distance()._statement(Options())
    field = five.word.ring
    found.append(five._replace(proof=Proof._of(Step("errors", (), [Step("clusters", [9])]), field)))
    code = c.bivariate_bicycle(*GROSS, (6, 6))
    maps = [len(code._symmetries), *(matrix_of(p, field.ones(1, 72)) for p in code._symmetries)]
    step = Step("symmetry", [maps], [Step("relaxation", [field.matrix(code.HX)])])
    found.append(code.distance("X")._statement(Options())._replace(proof=Proof._of(step, field)))
    H = c.hamming(3).check_matrix
    image = Step("image", [field.matrix(np.array([[1, 1, 0]])), field.ones(1, 7)], [Step("lift")])
    word = c.hamming(3).low_weight_words()[0]
    step = Step("images", [1], [image])
    found.append(claim("check matrix and logicals", [H, [[1] * 7]], 2, 3, word, step))
    parts = [Step("words"), Step("clusters", [4])]
    step = Step("shortened", [field.identity(7)[:5, :]], parts)
    step = Step("relabel", [field.matrix(np.array([[1], [0], [1]]))], [step])
    return [*found, claim("check matrix and logicals", [H, [[1] * 7]], 2, 3, word, step)]


def nodes(proof):
    yield proof
    for part in proof.get("parts", ()):
        yield from nodes(part)


def test_the_samples_have_every_rule_and_hold():
    assert {node["rule"] for x in statements() for node in nodes(x.proof)} >= set(RULES) - {"empty"}
    assert list(map(cause, statements())) == [None] * len(statements())


def changed_tokens(tokens, rng, count):
    """Every one of the first few of a line, and some at random."""
    for at in {*range(min(8, len(tokens))), *rng.integers(0, len(tokens), count).tolist()}:
        if tokens[at].isdecimal():
            others = {0, 1, int(tokens[at]) + 1, max(0, int(tokens[at]) - 1), 2 * int(tokens[at])}
        else:
            others = set(RULES)
        for other in [*map(str, others), ""]:
            yield [*tokens[:at], other, *tokens[at + 1 :]]


def give_up(_):
    """A changed proof may ask for a search of years, which has then accepted nothing."""
    raise TimeoutError


def with_one_more(statement):
    """A false claim, that has a true word."""
    field, A, word, rng = (
        statement.word.ring,
        statement.matrices[0],
        statement.word,
        np.random.default_rng(0),
    )
    if statement.subject.startswith("check"):
        A = A.dense().null_space().T
    elif statement.side == "Z":
        A = statement.matrices[1]
    width = 1 + statement.subject.startswith(("stabilizers", "gauge"))
    while True:
        word = statement.word + field.random(rng, 1, A.shape[0]) @ A
        heavier = statement._replace(
            word=word, upper=int(word.entries().reshape(width, -1).any(0).sum())
        )
        if heavier.upper > statement.lower and cause(heavier) is None:
            return heavier._replace(lower=statement.lower + 1)


@pytest.mark.parametrize("number", range(len(SOURCES) + 4))
def test_no_change_to_a_proof_gives_a_false_claim(number):
    head, proof = with_one_more(statements()[number]).text().split("proof\n")
    lines, rng = [line.split() for line in proof.splitlines()], np.random.default_rng(number)
    assert _cause_in_c(f"{head}proof\n{proof}", print)
    for i, line in enumerate(lines):
        for tokens in [[], *changed_tokens(line, rng, 8)]:
            text = "\n".join(map(" ".join, [*lines[:i], tokens, *lines[i + 1 :]]))
            with suppress(TimeoutError):
                assert _cause_in_c(f"{head}proof\n{text}", give_up), (i, tokens[:20])


def with_light_word(statement, rng):
    """The proof is left as it is. The code gains a word just below the bound, and keeps its own."""
    field, (A, *others) = statement.word.ring, [M.dense() for M in statement.matrices]
    width = 1 + statement.subject.startswith(("stabilizers", "gauge"))
    word = random_word(rng, field.order, n := A.shape[1] // width, statement.lower - 1)
    light = field.matrix(np.append(word, np.zeros(n * (width - 1), int))[None])
    if statement.subject == "generator matrix":
        return statement._replace(matrices=(field.vstack([A, light]),))
    if statement.side:
        A, others = others[0], [A]
    tests = field.hstack([light[:, n:], light[:, :n]]) if width == 2 else light
    H = (A @ tests.T).left_null_space() @ A
    H = field.vstack([H, field.zeros(A.shape[0] - H.shape[0], A.shape[1])])
    return statement._replace(matrices=(others[0], H) if statement.side else (H, *others))


@pytest.mark.parametrize("number", range(len(SOURCES) + 4))
def test_a_planted_word_is_noticed(number):
    rng, planted = np.random.default_rng(number), 0
    for _ in range(12):
        statement = with_light_word(statements()[number], rng)
        claimed = roth.coding._distance.proving.proof_afresh(*statement[:3], Options())
        if claimed is None:  # A search confirms that the planted word counts.
            planted += 1
            assert cause(statement)
    assert planted


HAMMING = "code generators 4 7 3 0 1 3 3 1 2 4 3 2 3 5 3 3 4 6"
TRUE = f"roth-claim 1 field 2 1 {HAMMING} bounds 3 3 word 1 7 3 0 1 3 proof words"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", "", None),
        ("field 2 1", "field 9 1", "no prime"),
        ("field 2 1", "field 3215031751 1", "no prime"),  # a strong pseudoprime to 2, 3, 5 and 7
        ("field 2 1", "field 2 2 1", "reducible"),
        ("field 2 1", "field 2 6 " + str(0b111111), "reducible"),  # the product of two cubics
        ("field 2 1", "field 3 62 1", "too large"),
        ("bounds 3 3", "bounds 3 4", "another weight"),
        ("bounds 3 3", "bounds 4 3", "out of range"),
        ("word 1 7 3 0 1 3", "word 1 7 3 0 1 2", "not in the code"),
        ("word 1 7 3 0 1 3", "word 1 7 3 0 0 3", "out of range"),
        (" bounds", " logicals 1 7 1 2 bounds", "does not count"),
        ("words", "words words", "more after"),
        ("words", "", "unknown"),
        ("words", "empty", "no reason"),
        ("words", "symmetry 0 " * 100 + "words", "too deep"),
        ("words", "symmetry 1 7 7 1 1 1 0 1 2 1 3 1 4 1 5 1 6 words", "does not keep"),
        ("words", "symmetry 1 7 7 1 0 1 0 1 2 1 3 1 4 1 5 1 6 words", "merges"),
        ("words", "congruence 2 0 words", "parity"),
        ("words", "congruence 4 0 words", "not divisible"),
        ("words", "congruence 3 0 words", "no such congruence"),
        ("words", "congruence 2 1 words", "labels fit"),
        ("words", "restate 1 7 1 0 0 7 words", "fail the checks"),
        ("words", "restate 0 7 1 7 1 0 words", "no label"),
        ("words", "sets 1 2 4 0 1 2 3", "do not give"),
        ("words", "sets 1 3 4 0 1 1 3", "repeated"),
        ("words", "syndromes 1 0 2 1 3 4 5 6", "do not slide"),
        ("words", "cycles", "no graph"),
        ("words", "types both words words", "no pairs"),
        ("words", "product", "no CSS"),
        ("words", "tail 3 1 words words words", LIGHTER),
        ("words", "tail 4 1 words words words", "in the tail"),
        ("words", "vandermonde 3 3 2 1 0 1 2 4 3 6 7 5 1 2 4 3 6 7 5", None),
        ("words", "vandermonde 3 3 1 1 0 1 1 1 1 1 1 1 1 2 4 3 6 7 5", "do not give"),
        ("words", "vandermonde 3 3 1 2 0 2 1 1 1 1 1 1 1 1 2 4 3 6 7 5", "do not give"),
        ("words", "vandermonde 3 3 2 1 0 1 2 4 3 6 7 5 1 2 3 4 6 7 5", "no checks"),
        ("words", "polynomials 3 1 1 1 1 1 1 1 1 1 2 3 4 5 6 7", "no such polynomial"),
    ],
)
def test_each_guard_names_its_cause(old, new, expected):
    found = _cause_in_c(TRUE.replace(old, new) if old else TRUE, print)
    assert found is None if expected is None else expected in found


def compiled(folder, compiler, *flags):
    if not shutil.which(compiler):
        pytest.skip(f"{compiler} is missing")
    (folder / "check.c").write_bytes(checker_source())
    subprocess.run([compiler, *flags, "check.c", "-o", "check"], cwd=folder, check=True)
    return folder / "check"


def test_it_is_short_and_plain():
    text = checker_source().decode("ascii")
    assert text.count("\n") <= 1500 and "__" not in text
    assert set(re.findall(r"#include (\S+)", text)) == {
        f"<{x}.h>" for x in ("setjmp", "stdint", "stdio", "stdlib", "string")
    }
    package = Path(roth.__file__).parent / "coding/_proofs"
    assert not any("_distance" in path.read_text("utf-8") for path in package.glob("*.py"))


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_it_compiles_without_a_warning_and_checks_every_sample(compiler, tmp_path):
    program = compiled(
        tmp_path, compiler, "-std=c99", "-O2", "-Wall", "-Wextra", "-pedantic", "-Werror"
    )
    for statement in statements():
        for claimed, status in (statement, 0), (with_one_more(statement), 1):
            (tmp_path / "claim.txt").write_text(claimed.text(), newline="\r\n")
            done = subprocess.run([program, tmp_path / "claim.txt"], capture_output=True, text=True)
            assert (done.returncode, done.stdout[:8]) == (status, ["Verified", "NOT veri"][status])
    assert subprocess.run([program, tmp_path], capture_output=True).returncode == 2


@pytest.mark.slow
def test_damaged_claims_under_the_sanitizers(tmp_path):
    program = compiled(
        tmp_path, "gcc", "-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"
    )
    rng, statuses = np.random.default_rng(0), set()
    extremes = ["0", "1", "2", "63", "64", "268435456", str(2**63), "-1", "\0", "\xff", *RULES]
    for statement, _ in itertools.product(statements(), range(60)):
        lines = [line.split() for line in statement.text().splitlines()]
        for _ in range(rng.integers(1, 3)):
            line = lines[rng.integers(len(lines))]
            at = min(rng.integers(len(line) + 1), rng.geometric(0.15) - 1)
            line[at : at + rng.integers(2)] = [rng.choice(extremes)]
        text = "\n".join(map(" ".join, lines))
        (tmp_path / "claim.txt").write_text(
            text[: rng.choice([None, None, None, rng.integers(len(text))])], "latin-1"
        )
        try:
            done = subprocess.run([program, tmp_path / "claim.txt"], capture_output=True, timeout=2)
        except subprocess.TimeoutExpired:  # A wrong proof may take long.
            continue
        assert (
            done.stdout.startswith((b"Verified", b"NOT verified", b"Not checked"))
            and not done.stderr
        ), done.stderr
        statuses.add(done.returncode)
    assert statuses >= {0, 1}
