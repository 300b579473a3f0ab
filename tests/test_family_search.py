"""Searches through families, against plain loops over every member."""

import itertools
from math import comb

import numpy as np
import pytest

import roth
from roth.coding import (
    CSSCode,
    LinearCode,
    PermutationGroup,
    classify,
    cyclic_codes,
    families,
    lifted_product,
    quasi_cyclic,
    search,
)
from roth.coding._search import fronts, group_families, quasi_cyclic_family, scans

QUATERNIONS = PermutationGroup([[1, 2, 3, 0, 5, 6, 7, 4], [4, 7, 6, 5, 2, 1, 0, 3]])
ALTERNATING = PermutationGroup([[1, 2, 0, 3], [1, 0, 3, 2]])


def rebuilt(finding):
    return eval(finding.recipe, {"roth": roth})


def points(found):
    return sorted((x.code.n, x.code.k, x.distance.distance) for x in found)


def best_classes(codes, k=1, at_least=1):
    """One code of each class that no other beats, with its parameters."""
    judged = [(x, x.k, x.distance().distance) for x in codes if x.k >= k]
    reached = {(i, d) for _, i, d in judged if d >= at_least}
    front = {
        p for p in reached if not any(q != p and q[0] >= p[0] and q[1] >= p[1] for q in reached)
    }
    best = [(x, i, d) for x, i, d in judged if (i, d) in front]
    return [best[members[0]] for members in classify([x for x, _, _ in best])]


def assert_same(found, expected):
    assert found.is_complete and found.verify()
    assert points(found) == sorted((x.n, k, d) for x, k, d in expected)
    together = classify([x.code for x in found] + [x for x, _, _ in expected])
    assert len(together) == len(expected) and {len(members) for members in together} <= {2}
    assert all(rebuilt(x) == x.code for x in found)
    distances = [x.distance.distance for x in found]
    assert distances == sorted(distances, reverse=True)


def two_block_codes(group, terms):
    """Every connected code whose blocks hold the identity, from plain permutation matrices."""
    N, eye = group.order, np.eye(group.order, dtype=int)
    table = group._law.times(np.arange(N)[:, None], np.arange(N))
    blocks = [(0, *rest) for rest in itertools.combinations(range(1, N), terms - 1)]
    lefts = [sum(eye[table[g]] for g in block) for block in blocks]
    rights = [sum(eye[table[:, g]] for g in block) for block in blocks]
    for A, B in itertools.product(lefts, rights):
        if np.linalg.matrix_power((A @ A.T + B @ B.T).astype(float), N).all():
            yield CSSCode(np.hstack([A, B]), np.hstack([B.T, A.T]), over=2)


@pytest.mark.parametrize(
    ("n", "weight", "groups"),
    [
        (12, 6, [(6,)]),
        (14, 6, [(7,)]),
        (18, 6, [(9,), (3, 3)]),
        (24, 4, [(12,), (6, 2)]),
        (36, 4, [(18,), (6, 3)]),
        pytest.param(16, 8, [(8,), (4, 2), (2, 2, 2)], marks=pytest.mark.slow),
        pytest.param(24, 6, [(12,), (6, 2)], marks=pytest.mark.slow),
        pytest.param(30, 6, [(15,)], marks=pytest.mark.slow),
    ],
)
def test_bicycles_against_every_member(n, weight, groups):
    every = (two_block_codes(PermutationGroup.abelian(*x), weight // 2) for x in groups)
    expected = best_classes(itertools.chain(*every))
    assert expected
    assert_same(search(families.Bicycles(n, weight)), expected)


@pytest.mark.parametrize(
    ("group", "weight"),
    [
        (PermutationGroup.metacyclic(3, 2, -1), 8),
        (PermutationGroup.metacyclic(7, 3, 2), 4),
        (PermutationGroup.metacyclic(5, 4, 2), 4),
        (PermutationGroup.metacyclic(3, 2, -1), 6),
        pytest.param(QUATERNIONS, 8, marks=pytest.mark.slow),
        pytest.param(ALTERNATING, 6, marks=pytest.mark.slow),
        pytest.param(PermutationGroup.metacyclic(3, 4, -1), 6, marks=pytest.mark.slow),
    ],
    ids=repr,
)
def test_two_block_codes_against_every_member(group, weight):
    expected = best_classes(two_block_codes(group, weight // 2))
    assert expected
    assert_same(search(families.TwoBlock(group, weight)), expected)


@pytest.mark.parametrize(
    ("shape", "size"), [((2, 2), 7), ((2, 3), 8), ((3, 2), 6), ((3, 3), 3), ((2, 4), 5)]
)
def test_lifted_products_against_every_member(shape, size):
    free = itertools.product(range(size), repeat=(shape[0] - 1) * (shape[1] - 1))
    tables = (np.pad(np.reshape(x, (shape[0] - 1, -1)), ((1, 0), (1, 0))) for x in free)
    expected = best_classes(lifted_product(A, A, size) for A in tables)
    assert_same(search(families.LiftedProducts(shape, size)), expected)


def test_lifted_products_on_a_group_that_is_not_abelian():
    group, names = PermutationGroup.metacyclic(3, 2, -1), ["1", "x", "x^2", "y", "x*y", "x^2*y"]
    tables = ([["1"] * 3, ["1", a, b]] for a in names for b in names)
    expected = best_classes(lifted_product(A, A, group) for A in tables)
    assert_same(search(families.LiftedProducts((2, 3), group)), expected)


def quasi_cyclic_codes(n, k, constant, q):
    """Every row of circulants that has the rank k, once for each space."""
    seen = set()
    for m in (m for m in range(k, n + 1) if n % m == 0):
        for ideal in cyclic_codes(m, dimension=k, constant=constant, over=q):
            messages = np.array(list(itertools.product(range(q), repeat=k)))
            words = roth.matmul(messages, ideal.generator_matrix, over=q).tolist()
            circulants = [quasi_cyclic([f], m, constant=constant, over=q) for f in words]
            for blocks in itertools.combinations_with_replacement(circulants, n // m):
                if (code := LinearCode(np.hstack(blocks), over=q)).k == k and code not in seen:
                    seen.add(code)
                    yield code


@pytest.mark.parametrize(
    ("n", "k", "constant", "q"),
    [
        (12, 6, 1, 2),
        (14, 4, 1, 2),
        (15, 4, 1, 2),
        (16, 3, 1, 2),
        (18, 3, 1, 2),
        (7, 4, 1, 2),
        (8, 4, 2, 3),
        (12, 2, 1, 3),
        (6, 3, 2, 4),
        (6, 2, 3, 5),
        pytest.param(30, 7, 1, 2, marks=pytest.mark.slow),
        pytest.param(10, 2, 1, 4, marks=pytest.mark.slow),
        pytest.param(4, 2, 3, 9, marks=pytest.mark.slow),
    ],
)
def test_quasi_cyclic_codes_against_every_member(n, k, constant, q):
    expected = best_classes(quasi_cyclic_codes(n, k, constant, q))
    assert_same(search(families.QuasiCyclic(n, k, constant, q)), expected)


@pytest.mark.parametrize(("k", "at_least"), [(1, 3), (6, 1), (4, 4), (4, 5), (100, 1), (1, 100)])
def test_the_least_dimension_and_distance(k, at_least):
    expected = best_classes(two_block_codes(PermutationGroup.abelian(3, 3), 3), k, at_least)
    assert_same(
        search(families.TwoBlock(PermutationGroup.abelian(3, 3)), k=k, at_least=at_least), expected
    )


def test_the_numbers_of_abelian_groups():
    counts = [len(list(group_families.abelian_groups(N, 99))) for N in range(1, 17)]
    assert counts == [1, 1, 1, 2, 1, 1, 1, 3, 2, 1, 1, 2, 1, 1, 1, 5]  # A000688 of the OEIS
    assert list(group_families.abelian_groups(72, 2)) == [(72,), (36, 2), (24, 3), (12, 6)]


@pytest.mark.parametrize(
    ("group", "count"),
    [
        (PermutationGroup.abelian(12, 6), 384),
        (PermutationGroup.abelian(2, 2, 2), 168),
        (PermutationGroup.metacyclic(7, 3, 2), 42),
        (QUATERNIONS, 24),
        (ALTERNATING, 24),
    ],
    ids=repr,
)
def test_the_automorphisms_of_a_group(group, count):
    moves = group_families._TwoBlocks(group, 2)._tables[0]
    table = group._law.times(np.arange(group.order)[:, None], np.arange(group.order))
    assert len(np.unique(moves, axis=0)) == len(moves) == count
    assert all(np.array_equal(f[table], table[np.ix_(f, f)]) for f in moves)


def survivors(part, n, bars, tasks=None, seed=0):
    kernel = part.job(np.array(bars, np.intp), seed, tasks is None, 0).built()
    kernel.search(0, tasks or kernel.task_count, 1, None, None)
    rows, tried = kernel.found()
    return sorted(map(tuple, rows.tolist())), int(tried[0])


SCREENED = [
    families.Bicycles(42),
    families.TwoBlock(PermutationGroup.metacyclic(12, 2, -1), 8),
    families.TwoBlock(PermutationGroup.abelian(10, 6), 4),  # 60 checks leave no room for a label.
    families.TwoBlock(PermutationGroup.abelian(8, 8), 4),
    families.TwoBlock(PermutationGroup.metacyclic(25, 10, 4), 4),
    families.LiftedProducts((2, 3), 9),
    families.QuasiCyclic(48, 8),
    families.QuasiCyclic(64, 8),
    families.QuasiCyclic(140, 6),
    families.QuasiCyclic(24, 4, 2, 3),
    families.QuasiCyclic(15, 3, over=16),
]


@pytest.mark.parametrize("family", SCREENED, ids=repr)
def test_a_screen_gives_true_dimensions_and_true_upper_bounds(family):
    """With the bar 1 every member survives, and the walks in a short code reach its distance."""
    (n,) = family._lengths
    part = family._parts(n, 0)[0]
    part.walk_budget = 2e6
    rows, _ = survivors(part, n, [n + 1] + [1] * n, tasks=2 if n > 100 else 8)
    chosen, met = rows[:: len(rows) // 12 + 1], 0
    assert len(chosen) >= 6
    for k, upper, *member in chosen:
        code = eval(part.recipe(tuple(member)), {"roth": roth})
        d = code.distance().distance
        assert (code.n, code.k) == (n, k) and upper >= d
        met += upper == d
    assert met >= 0.8 * len(chosen)


@pytest.mark.parametrize(
    "group", [PermutationGroup.abelian(6, 3), QUATERNIONS, ALTERNATING], ids=repr
)
def test_the_quick_test_of_the_dimension_loses_nothing(group):
    n, part = 2 * group.order, group_families._TwoBlocks(group, 4)
    part.walk_budget = 1.0
    every, _ = survivors(part, n, [n + 1] + [1] * n)
    assert len({k for k, *_ in every}) > 2
    for least in range(2, n // 2 + 2):
        rows, _ = survivors(part, n, [n + 1] * least + [1] * (n + 1 - least))
        assert {(k, *x) for k, _, *x in rows} == {(k, *x) for k, _, *x in every if k >= least}


def test_a_block_with_more_relations_than_a_word_has_bits():
    group = PermutationGroup.abelian(66, 2)
    part, n = group_families._TwoBlocks(group, 2), 264
    rows, _ = survivors(part, n, [n + 1] + [1] * n)
    codes = [(k, eval(part.recipe(member), {"roth": roth})) for k, _, *member in rows]
    assert all(code.k == k for k, code in codes)
    assert any(roth.rank(code.HX[:, :132], over=2) == 66 for _, code in codes)


def test_every_multiset_of_columns_is_met_once(monkeypatch):
    monkeypatch.setattr(group_families, "MOST_TABLE_MOVES", 0)
    part = group_families._Tables(PermutationGroup.abelian(4), 3, 4)
    part.walk_budget, vars(part)["_tables"] = 1.0, [np.zeros((0, 4), np.intp)] * 2
    rows, tried = survivors(part, 100, [101] + [1] * 100)
    assert tried == len({row[2:] for row in rows}) == comb(16 + 2, 3)


@pytest.mark.parametrize(
    ("n", "k", "d"), [(72, 12, 6), (90, 8, 10), (120, 8, 12), (186, 10, 14), (254, 14, 16)]
)
def test_published_bicycles_are_found_from_their_parameters(n, k, d):
    found = search(families.Bicycles(n), k=k, at_least=d, stop_after=1)
    assert points(found) == [(n, k, d)] and found.verify()


def test_the_gross_code_is_the_only_one_of_its_kind():
    found = search(families.Bicycles(144), k=12)
    gross = roth.coding.bivariate_bicycle("x^3 + y + y^2", "y^3 + x + x^2", (12, 6))
    assert found.is_complete and points(found).count((144, 12, 12)) == 1
    assert found[0].code.equivalence(gross) is not None


def test_chens_code():
    found = search(families.QuasiCyclic(102, 26), at_least=32, stop_after=1)
    assert points(found) == [(102, 26, 32)] and not found.is_complete and found.verify()


def test_the_golay_codes_are_the_best_double_circulants():
    for family, golay in (
        (families.QuasiCyclic(24, 12), 24),
        (families.QuasiCyclic(12, 6, -1, 3), 12),
    ):
        (found,) = search(family)
        assert found.code.equivalence(roth.coding.golay(golay)) is not None


def test_a_range_of_lengths_is_each_length_alone():
    alone = [x for n in range(12, 50, 2) for x in search(families.Bicycles(n), k=4)]
    for timeout in None, 1000:
        found = search(families.Bicycles(range(11, 50)), k=4, timeout=timeout)
        assert found.is_complete and len(found) == len(alone) and all(x in alone for x in found)


def test_the_seed_changes_no_class():
    first, second = (search(families.Bicycles(48, 8), k=10, seed=seed) for seed in (0, 2**70 + 1))
    assert_same(second, [(x.code, x.code.k, x.distance.distance) for x in first])


def spy_on_passes(monkeypatch):
    passes, advance = set(), scans.Scan.advance

    def spy(scan, *arguments):
        passes.add(scan.state.is_second_pass)
        advance(scan, *arguments)

    monkeypatch.setattr(scans.Scan, "advance", spy)
    return passes


def test_a_hope_that_fails_loses_no_code(monkeypatch):
    """The walks are cut short, and a leader gets no work for its proof until the end."""
    family = families.Bicycles(72, 8)
    expected = [(x.code, x.code.k, x.distance.distance) for x in search(family, k=12, at_least=7)]
    examine, passes = scans.Scan._examine, spy_on_passes(monkeypatch)

    def too_hopeful(scan, k, budget, *rest):
        if not scan._open_parts or scan.state.is_second_pass:
            return examine(scan, k, budget, *rest)
        head, *others = scan.state.waiting[k]
        head = head._replace(upper=head.upper + 3, budget=10**15)
        scan.state = scan.state._replace(waiting=scan.state.waiting | {k: (head, *others)})

    monkeypatch.setattr(scans.Scan, "_examine", too_hopeful)
    assert_same(search(family, k=12, at_least=7), expected)
    assert passes == {False, True}


def test_ties_for_which_there_is_no_room_are_found_again(monkeypatch):
    family = families.Bicycles(72)
    expected = [(x.code, x.code.k, x.distance.distance) for x in search(family, k=4)]
    monkeypatch.setattr(scans, "MOST_WAITING", 2)
    passes = spy_on_passes(monkeypatch)
    assert_same(search(family, k=4), expected)
    assert passes == {False, True} and len(expected) > 7


def test_random_members_before_dear_tables_lose_nothing(monkeypatch):
    family = families.QuasiCyclic(30, 15)
    expected = [(x.code, x.code.k, x.distance.distance) for x in search(family)]
    monkeypatch.setattr(scans, "FREE_TABLES", 0)
    assert_same(search(family), expected)


def test_too_many_check_polynomials_are_sampled(monkeypatch):
    monkeypatch.setattr(quasi_cyclic_family, "MOST_CHECK_POLYNOMIALS", 2)
    with pytest.raises(roth.InputError, match="too large to go through"):
        search(families.QuasiCyclic(31, 11))
    for n, d in (31, 11), (62, 22):  # the BCH code, and two of it side by side
        found = search(families.QuasiCyclic(n, 11), at_least=d, stop_after=1)
        assert found[0].distance.distance >= d and not found.is_complete and found.verify()


@pytest.mark.parametrize(("m", "k", "q"), [(15, 7, 2), (24, 9, 2), (12, 5, 3), (9, 4, 4)])
def test_every_check_polynomial_has_one_rank(m, k, q):
    (modulus,) = families.QuasiCyclic(m, k, over=q)._moduli[-1:]
    ranked = [modulus.divisor(rank) for rank in range(modulus.count)]
    expected = [code.check_polynomial for code in cyclic_codes(m, dimension=k, over=q)]
    assert len(ranked) == len(expected) and set(ranked) == set(expected)


def test_a_sampled_family_keeps_only_so_many_ties(monkeypatch):
    monkeypatch.setattr(scans, "MOST_EARLY_TIES", 3)
    monkeypatch.setattr(quasi_cyclic_family, "MOST_MEMBERS", 0)
    family = families.QuasiCyclic(40, 10)
    found = search(family, timeout=1)
    assert 1 <= len(found) <= 3 and not found.is_complete and found.candidates > 1000


def test_a_group_of_more_generators_than_there_are_letters():
    (part,) = families.TwoBlock(PermutationGroup.abelian(*[2] * 8), 10)._parts(512, 0)
    code = eval(part.recipe((0, 1, 2, 4, 8, 0, 16, 32, 64, 128)), {"roth": roth})
    assert np.flatnonzero(code.HX[0]).tolist() == [0, 1, 2, 4, 8, 256, 272, 288, 320, 384]


def test_a_class_that_is_out_of_reach_makes_a_search_incomplete(monkeypatch):
    def refuse(*arguments):
        raise roth.LimitError("out of reach")

    monkeypatch.setattr(fronts.Symmetries, "canonical_map", refuse)
    for family in families.Bicycles(72), [roth.coding.hamming(3), roth.coding.bch(7, 3)]:
        found = search(family, k=4)
        assert not found.is_complete and len(set(points(found))) == len(found) > 0


def test_any_iterable_of_codes():
    rng = np.random.default_rng(0)
    sizes = [(rng.integers(1, 6), n) for n in (7, 8) for _ in range(150)]
    codes = [LinearCode(rng.integers(0, 2, size), over=2) for size in sizes]
    expected = best_classes(codes[:150], 2) + best_classes(codes[150:], 2)
    found = search(iter(codes), k=2)
    assert_same(found, expected)
    assert found.candidates == 300 and all(any(x.code is y for y in codes) for x in found)


def test_only_codes_of_one_kind_and_field_are_compared():
    steane, five = (
        roth.coding.color_code(3),
        roth.coding.StabilizerCode(["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]),
    )
    codes = [
        roth.coding.hamming(3),
        steane,
        roth.coding.reed_solomon(7, 4, over=roth.GF(8, "x^3 + x^2 + 1")),
        roth.coding.StabilizerCode(steane),
        five,
        roth.coding.CyclicCode("x^2 + x + 2", 4, -1, order="desc", over=3),
        roth.coding.SubsystemCode(["XXII", "IIXX", "ZIZI", "IZIZ"]),
        LinearCode(check_matrix=np.zeros((0, 3), int), over=4),
    ]
    found = search(codes)
    assert [codes.index(x.code) for x in found] == [2, 0, 5, 4, 1, 6, 7]
    assert all(rebuilt(x) == x.code for x in found) and found.verify()


def test_long_sparse_codes_and_circuits_have_recipes():
    stim, scipy = pytest.importorskip("stim"), pytest.importorskip("scipy")
    circuit = stim.Circuit.generated(
        "repetition_code:memory", distance=3, rounds=2, after_clifford_depolarization=0.01
    )
    codes = [roth.coding.toric_code(30), *map(roth.coding.ErrorModel, [circuit] * 2)]
    found = search(codes)
    assert points(found) == [(codes[1].n, 1, 3), (1800, 2, 30)] and found.verify()
    assert len(found[0].recipe) < 10**5
    assert all(
        eval(x.recipe, {"roth": roth, "stim": stim, "scipy": scipy}) == x.code for x in found
    )


def test_an_endless_iterable_stops():
    rng = np.random.default_rng(0)
    codes = (LinearCode(rng.integers(0, 2, (5, 16)), over=2) for _ in itertools.count())
    found = search(codes, k=5, at_least=6, stop_after=3)
    assert len(found) == 3 == len(classify([x.code for x in found])) and not found.is_complete
    assert not search(codes, timeout=0.05).is_complete


def test_nothing_to_find():
    for family in [], families.Bicycles(16), families.Bicycles(2), families.TwoBlock(2, 6):
        found = search(family)
        assert found.is_complete and len(found) == 0 and found.verify() and list(found) == []


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: families.Bicycles(143), roth.InputError, "even length"),
        (lambda: families.Bicycles(range(0)), roth.InputError, "even length"),
        (lambda: families.Bicycles("144"), roth.InputTypeError, "must be an integer"),
        (lambda: families.Bicycles(-4), roth.InputError, "0 or more"),
        (lambda: families.Bicycles(range(10**12)), roth.LimitError, "4,096"),
        (lambda: families.Bicycles(144, 7), roth.InputError, "must be even"),
        (lambda: families.Bicycles(144, 2), roth.InputError, "4 or more"),
        (lambda: families.Bicycles(144, 66), roth.LimitError, "64"),
        (lambda: families.TwoBlock("S4"), roth.InputTypeError, "give a PermutationGroup"),
        (lambda: families.TwoBlock(PermutationGroup.abelian(50, 50)), roth.LimitError, "4,096"),
        (lambda: families.TwoBlock(PermutationGroup([[1, 0]] * 8)), roth.InputError, "names for 7"),
        (lambda: families.LiftedProducts(3, 5), roth.InputError, "rows and columns"),
        (lambda: families.LiftedProducts((1, 5), 5), roth.InputError, "2 or more"),
        (lambda: families.LiftedProducts((3, 5), 200), roth.LimitError, "4,096"),
        (lambda: families.QuasiCyclic(11, 5), roth.InputError, "no such code"),
        (lambda: families.QuasiCyclic(4, 5), roth.InputError, "no such code"),
        (lambda: families.QuasiCyclic(8, 4, 0), roth.InputError, "nonzero"),
        (lambda: families.QuasiCyclic(8, 4, over=257), roth.LimitError, "256"),
        (lambda: families.QuasiCyclic(8, 4, over=roth.QQ), roth.InputError, "finite field"),
        (lambda: families.QuasiCyclic(10**9, 4), roth.LimitError, "4,096"),
        (lambda: search(families.Bicycles), roth.InputTypeError, "give one such as"),
        (lambda: search(roth.coding.golay(24)), roth.InputTypeError, "list of codes"),
        (lambda: search([roth.coding.golay(24), None]), roth.InputTypeError, r"family\[1\]"),
        (lambda: search(families.Bicycles(400, 12)), roth.InputError, "give a timeout"),
        (lambda: search([], k=-1), roth.InputError, "k is -1"),
        (lambda: search([], at_least=1.5), roth.InputTypeError, "at_least"),
        (lambda: search([], stop_after=0), roth.InputError, "stop_after"),
        (lambda: search([], timeout=-1), roth.InputError, "timeout"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
