"""Checks a saved result as docs/formats.md describes it, with the oracle and nothing else of roth.

It is for GF(3) and tiny sizes, where what has no short proof is searched for exhaustively.
"""

import itertools
from functools import cache

import flint
import numpy as np
from support import Oracle, all_matrices

import roth

P = 3
rank = Oracle(roth.GF(P)).rank


def array(value, p=P):
    entries = [int(word) for row in value["rows"] for word in row.split()]
    return np.array(entries, int).reshape(value["shape"]) % p


def poly(words):
    return flint.nmod_poly([int(word) for word in words], P)


def equal(A, B):
    return A.shape == B.shape and not ((A - B) % P).any()


def eye(n):
    return np.eye(n, dtype=int)


def companions(polynomials):
    F, at = 0 * eye(sum(f.degree() for f in polynomials)), 0
    for f in polynomials:
        assert f.degree() > 0 and f[f.degree()] == 1
        block = F[at : at + f.degree(), at : at + f.degree()]
        block += np.eye(f.degree(), k=-1, dtype=int)
        block[:, -1] = [int(-c) for c in f.coeffs()[:-1]]
        at += f.degree()
    return F


def frobenius(factors):
    assert all(f % g == 0 for f, g in itertools.pairwise(factors))
    return companions(factors)


def transforms(A, Q, F):
    return Q.shape == A.shape and rank(Q) == len(A) and equal(A @ Q, Q @ F)


@cache
def group(n):
    return [Q for Q in all_matrices(P, n) if round(np.linalg.det(Q)) % P]


def terms(operator):
    kind, power = operator["type"], np.linalg.matrix_power
    if kind == "MatrixEquation":
        return list(zip(map(array, operator["A"]), map(array, operator["B"]), strict=True))
    if kind == "SylvesterSystem":
        A, B = list(map(array, operator["A"])), list(map(array, operator["B"]))
        places = np.hsplit(eye(len(A) * len(A[0])), len(A))
        return [(np.vstack(A), eye(len(B[0]))), *zip(places, B, strict=True)]
    if kind == "CommutingSylvester":
        A, B = map(array, operator["A"])
        assert equal(A @ B, B @ A)
        keys = [map(int, key["rows"][0].split()) for key in operator["exponents"]]
        pairs = zip(keys, operator["D"], strict=True)
        return [(power(A, i) @ power(B, j), array(D)) for (i, j), D in pairs]
    A = array(operator["A"])
    if kind == "PolynomialSylvester":
        return [(power(A, i), array(D)) for i, D in enumerate(operator["D"])]
    B = array(operator["B"])
    f = {"Sylvester": [[0, 1], [1, 0]], "Stein": [[1, 0], [0, -1]]}.get(kind) or array(
        operator["f"]
    )
    return [(c * power(A, i), power(B, k)) for (i, k), c in np.ndenumerate(f)]


def cyclic_decomposition(A, invariant_factors, transform):
    return transforms(array(A), array(transform), frobenius(list(map(poly, invariant_factors))))


def similarity(A, B, invariant_factors, transforms):
    return all(map(cyclic_decomposition, (A, B), invariant_factors, transforms))


def _blocks(blocks):
    found = [(poly(block["polynomial"]), block["exponent"]) for block in blocks]
    assert all([e for _, e in p.factor()[1]] == [1] and e > 0 for p, e in found)
    return found


def primary_form(A, blocks, transform):
    return transforms(array(A), array(transform), companions([p**e for p, e in _blocks(blocks)]))


def jordan_form(A, blocks, transform):
    copies = [(p, i) for p, e in _blocks(blocks) for i in range(e)]
    J, at = companions([p for p, _ in copies]), 0
    for p, i in copies:
        if i:
            J[at - p.degree(), at + p.degree() - 1] = 1
        at += p.degree()
    return transforms(array(A), array(transform), J)


def _removes(A, D, C, X, Y):
    if X is not None:
        return Y is None and equal(A @ X - X @ D, C)
    return equal(Y @ A, D @ Y) and (Y @ C).trace() % P


def roth_check(A, D, C, solution, certificate):
    return _removes(*(M and array(M) for M in (A, D, C, solution, certificate)))


def roth_equivalence(A, B, C, solution, certificate):
    A, B, C = map(array, (A, B, C))
    if solution:
        return not certificate and equal(A @ array(solution[0]) - array(solution[1]) @ B, C)
    Z = array(certificate)
    return not (Z @ A % P).any() and not (B @ Z % P).any() and (Z @ C).trace() % P


def solution_space(operator, C, particular, generators):
    K = sum(np.kron(R.T, L) for L, R in terms(operator)) % P
    image = sum(L @ array(particular) @ R for L, R in terms(operator))
    return equal(image, array(C)) and generators == K.shape[1] - rank(K)


def no_solution(operator, C, certificate):
    Y = array(certificate)
    return not (sum(R @ Y @ L for L, R in terms(operator)) % P).any() and (Y @ array(C)).trace() % P


def _has_form(form, diagonals, A, Z):
    if form.startswith("companion"):
        turns = {"1": np.transpose, "2": np.asarray, "3": lambda M: M[::-1, ::-1].T, "4": np.flip}
        pairs = zip(form.split()[1:], (A, Z), strict=True)
        return all(equal(turns[k](M)[:, :-1], np.eye(len(M), k=-1)[:, :-1]) for k, M in pairs)
    Z = {"upper triangular": Z, "complementary triangular": Z.T}[form]
    fits = not diagonals or equal(array(diagonals), np.array([A.diagonal(), Z.diagonal()]))
    return fits and not np.tril(A, -1).any() and not np.tril(Z, -1).any()


def pair_form(A, Z, form, diagonals, transform, matrices, reason):
    A, Z = array(A), array(Z)
    if transform:
        S, a, z = map(array, (transform, *matrices))
        return (
            reason is None
            and transforms(A, S, a)
            and transforms(Z, S, z)
            and _has_form(form, diagonals, a, z)
        )
    if "has rank 2" in reason and rank((A - Z if "A - Z" in reason else eye(2) - A @ Z) % P) != 2:
        return False
    inverses = ((S, Oracle(roth.GF(P)).inv(S).astype(int)) for S in group(len(A)))
    found = (_has_form(form, diagonals, T @ A @ S % P, T @ Z @ S % P) for S, T in inverses)
    return not matrices and "made up" not in reason and not any(found)


def commuting_form(A, transform, matrices):
    pairs = zip(map(array, A), map(array, matrices), strict=True)
    return A and all(
        transforms(M, array(transform), T) and not np.tril(T, -1).any() for M, T in pairs
    )


def triangularization(A, transform, matrices, certificate, factor):
    if transform:
        return not certificate and not factor and commuting_form(A, transform, matrices)
    A = list(map(array, A))
    assert A[0].shape == (2, 2)  # which are triangular somewhere if they commute or share a line
    lines = np.array([[1, 0], [1, 1], [1, 2], [0, 1]])
    if any(all(rank(np.array([v, M @ v % P])) == 1 for M in A) for v in lines):
        return False
    return bool(factor) == all(equal(M @ N, N @ M) for M in A for N in A)


def set_similarity(A, B, transform, word, maps):
    pairs = list(zip(map(array, A), map(array, B), strict=True))
    if transform:
        return not word and not maps and all(transforms(M, array(transform), N) for M, N in pairs)
    Q = np.array(group(len(pairs[0][0])))
    return np.any([((M @ Q - Q @ N) % P).any(axis=(1, 2)) for M, N in pairs], axis=0).all()


def _invariant_lines(A):
    """For matrices of at most two rows, whose only proper subspaces are lines."""
    A = list(map(array, A))
    assert {M.shape for M in A} in ({(1, 1)}, {(2, 2)})
    lines = np.array([[1, 0], [1, 1], [1, 2], [0, 1]]) if len(A[0]) == 2 else []
    return [v for v in lines if all(rank(np.array([v, M @ v % P])) == 1 for M in A)]


def irreducibility(A, word, polynomial, vectors, submodule):
    if not submodule:
        return not _invariant_lines(A)
    return any(
        rank(np.column_stack([v, array(submodule)])) == rank(array(submodule))
        for v in _invariant_lines(A)
    )


def composition_factor(A, word, polynomial, vectors, multiplicity):
    return multiplicity > 0 and not _invariant_lines(A)


def _in_basis(A, transform):
    Q = array(transform)
    inverse = next(R for R in group(len(Q)) if equal(R @ Q, eye(len(Q))))
    return [inverse @ array(M) @ Q % P for M in A]


def composition_series(A, transform, factors, blocks):
    moved, top = _in_basis(A, transform), 0
    sets = [[array(M) for M in factor["inputs"]["A"]] for factor in factors]
    for place in blocks:
        end = top + len(sets[place][0])
        for B, M in zip(moved, sets[place], strict=True):
            assert equal(B[top:end, top:end], M) and not B[end:, top:end].any()
        top = end
    counts = [factor["answer"]["multiplicity"] for factor in factors]
    are_distinct = len({str(matrices) for matrices in sets}) == len(sets)
    is_counted = counts == [blocks.count(place) for place in range(len(factors))]
    return top == len(moved[0]) and are_distinct and is_counted and all(map(is_true, factors))


def module_decomposition(A, transform, dimensions):
    moved = _in_basis(A, transform)
    if dimensions == [1, 1]:
        return all(B.shape == (2, 2) and not B[0, 1] and not B[1, 0] for B in moved)
    return dimensions == [len(moved[0])] and len(_invariant_lines(A)) < 2


def set_roth_check(A, D, C, solution, certificate):
    sets = list(zip(*(map(array, side) for side in (A, D, C)), strict=True))
    if solution:
        return not certificate and all(_removes(*given, array(solution), None) for given in sets)
    terms = list(zip(map(array, certificate), sets, strict=True))
    is_null = not (sum(Y @ A - D @ Y for Y, (A, D, _) in terms) % P).any()
    return is_null and sum((Y @ C).trace() for Y, (*_, C) in terms) % P


def popov_form(A, shift, matrix, transform):
    """For an invertible 2 x 2 matrix."""
    A, H = ([[poly(w.split(",")) for w in row.split()] for row in M["rows"]] for M in (A, matrix))
    det = A[0][0] * A[1][1] - A[0][1] * A[1][0]
    scaled = [[a * A[1][1] - b * A[1][0], b * A[0][0] - a * A[0][1]] for a, b in H]  # H adj(A)
    assert not any(f % det for row in scaled for f in row)
    U = [[f // det for f in row] for row in scaled]
    given = transform and [[poly(w.split(",")) for w in row.split()] for row in transform["rows"]]
    assert (U[0][0] * U[1][1] - U[0][1] * U[1][0]).degree() == 0 and given in (None, U)
    pivots = [max((f.degree() + int(shift[j]), j) for j, f in enumerate(row) if f)[1] for row in H]
    leads = [H[i][i] for i in (0, 1)]
    return pivots == [0, 1] and all(
        f[f.degree()] == 1 and H[1 - i][i].degree() < f.degree() for i, f in enumerate(leads)
    )


def _claims_hold(claims, rows, parts=1, other=None):
    """Each is an automorphism of the row spaces, or for a CSS code an exchange of them."""

    def lies_in(A, B):
        return rank(np.vstack([A, B])) == rank(B)

    spaces, n = [rows] if other is None else [rows, other], rows.shape[1] // parts
    for claim in claims or ():
        images = array(claim["permutation"], 99).astype(int)
        assert sorted(images) == list(range(n))
        moved = [A[:, np.concatenate([images + n * i for i in range(parts)])] for A in spaces]
        if claim["kind"] != "automorphism":
            assert claim["kind"] == "exchange" and other is not None
            moved = [A * np.where(array(claim["negated"], 99), P - 1, 1) % P for A in moved[::-1]]
        assert all(map(lies_in, moved, spaces))
    return True


def linear_code(subject, matrix, name=None, claims=None):
    return subject in ("generator matrix", "check matrix") and _claims_hold(claims, array(matrix))


def css_code(HX, HZ, name=None, claims=None):
    x, z = array(HX), array(HZ)
    return not (x @ z.T % P).any() and _claims_hold(claims, x, other=z)


def subsystem_code(generators, name=None, claims=None):
    return not array(generators).shape[1] % 2 and _claims_hold(claims, array(generators), 2)


def stabilizer_code(generators, name=None, claims=None):
    x, z = np.hsplit(array(generators), 2)
    return equal(x @ z.T, z @ x.T) and subsystem_code(generators, name, claims)


def _words(code):
    """Each as a symbol for each position."""
    assert is_true(code)
    if code["kind"] != "linear_code":
        rows = array(code["inputs"]["generators"])
        words = all_matrices(P, 1, len(rows))[:, 0] @ rows % P
        return np.stack(np.hsplit(words, 2), 2)
    A = array(code["inputs"]["matrix"])
    every = all_matrices(P, 1, A.shape[1])[:, 0]
    if code["inputs"]["subject"] == "check matrix":
        return every[~(every @ A.T % P).any(1), :, None]
    return every[[rank(np.vstack([A, word])) == rank(A) for word in every], :, None]


def _as_set(words):
    return set(map(bytes, words))


def _mapped(words, permutation, local, frobenius):
    n, width = words.shape[1:]
    images = array(permutation, 99)
    maps = array(local).reshape(n, width, width) if local else np.array([eye(width)] * n)
    assert sorted(images) == list(range(n)) and frobenius == 0
    assert all(round(np.linalg.det(M)) % P in (1, 3 - width) for M in maps)
    return (np.einsum("wia,iab->wib", words, maps) % P)[:, np.argsort(images)]


def isometry(source, target, **parts):
    return _as_set(_mapped(_words(source), **parts)) == _as_set(_words(target))


def automorphism_group(code, by, order, generators):
    """For a classical code, where a map is known by what it does to the unit vectors."""
    words = _words(code)
    n, kept = words.shape[1], set()
    for images in itertools.permutations(range(n)):
        for signs in itertools.product([1] if by == "permutation" else [1, 2], repeat=n):
            M = eye(n)[list(images)] * signs
            if _as_set(words[..., 0] @ M % P) == _as_set(words[..., 0]):
                kept.add(M.tobytes())
    given, found = [_mapped(eye(n)[..., None], **parts)[..., 0] for parts in generators], [eye(n)]
    for M in found:
        found += [N for N in (M @ G % P for G in given) if not any(equal(N, F) for F in found)]
    return int(order) == len(kept) and {np.ascontiguousarray(M).tobytes() for M in found} == kept


def cyclic_code(constant, order, length, generator_polynomial, check_polynomial):
    g, h, c = poly(generator_polynomial), poly(check_polynomial), int(array(constant).item())
    whole = poly([0, 1]) ** length - c
    return c and order in ("asc", "desc") and g[g.degree()] == 1 and g * h == whole


def code_structure(G, automorphism, check_polynomials, generator_matrix, complement, certificate):
    G, M, B = map(array, (G, automorphism, generator_matrix))
    n, F = len(M), frobenius(list(map(poly, check_polynomials)))
    assert len(B) == rank(B) == rank(G) == rank(np.vstack([G, B])) and equal(B @ M, F.T @ B)

    def completes(W):
        return rank(np.vstack([B, W])) == n and rank(np.vstack([W, W @ M % P])) == n - len(B)

    if complement:
        return not certificate and completes(array(complement))
    return not any(map(completes, all_matrices(P, n - len(B), n)))


def hermite_form(A, matrix, transform):
    A, H = array(A), array(matrix)
    expected = flint.nmod_mat(*A.shape, A.ravel().tolist(), P).rref()[0]
    is_form = equal(H, np.array([int(x) for x in expected.entries()]).reshape(A.shape))
    return is_form and (
        not transform or (rank(U := array(transform)) == len(A) and equal(U @ A, H))
    )


def smith_form(A, matrix, left, right):
    A, S = array(A), array(matrix)
    if not equal(S, np.eye(*A.shape, dtype=int) * (np.arange(A.shape[1]) < rank(A))):
        return False
    if not left and not right:
        return True
    U, V = array(left), array(right)
    return (rank(U), rank(V)) == A.shape and equal(U @ A @ V, S)


def _is_operator(subject, S, c, weight):
    """By going through the whole group."""
    n = len(c) // 2
    J = np.kron([[0, 1], [-1, 0]], np.eye(n, dtype=int))
    whole = np.array(list(itertools.product(range(P), repeat=len(S)))) @ S % P
    centre = whole[~(whole @ J @ S.T % P).any(axis=1)]
    assert subject != "stabilizers" or len(centre) == len(whole)
    assert np.count_nonzero(c.reshape(2, n).any(axis=0)) == weight
    commutes = not ((S if subject == "gauge, bare" else centre) @ J @ c % P).any()
    if rank(S) + rank(centre) == 2 * n:
        return (centre == c).all(axis=1).any()
    return commutes and not (whole == c).all(axis=1).any()


def circuit_distance(subject, matrices, lower, upper, codeword, side, proof):
    """Over GF(2)."""
    c, (H, L) = array(codeword, 2), (array(A, 2) for A in matrices)
    assert subject == "check matrix and logicals" and side is None
    words = [x for x in all_matrices(2, 1, len(c))[:, 0] if (L @ x % 2).any() > (H @ x % 2).any()]
    return (
        1 <= lower <= min(map(sum, words)) and upper == c.sum() and _as_set([c]) <= _as_set(words)
    )


def error_model(detectors, observables, probabilities, circuit):
    widths = detectors["shape"][1], observables["shape"][1]
    is_likely = all(0 <= p <= 1 for p in probabilities)
    return widths == (len(probabilities),) * 2 and is_likely and circuit is None


def leading_order(model, distance, count, probability):
    H, L = (array(model["inputs"][key], 2) for key in ("detectors", "observables"))
    words = [
        x for x in all_matrices(2, 1, H.shape[1])[:, 0] if (L @ x % 2).any() > (H @ x % 2).any()
    ]
    d, odds = min(map(sum, words)), np.array(model["inputs"]["probabilities"])
    products = [odds[x == 1].prod() for x in words if sum(x) == d]
    is_counted = int(count) == len(products) and np.isclose(probability, sum(products))
    return is_true(model) and is_true(distance) and distance["answer"]["upper"] == d and is_counted


def finding(code, distance, recipe, bounds):
    """For a classical code that is given by its generators; or for the repetition code's recipe."""
    if recipe is not None:
        return (bounds["upper"], sorted(bounds["positions"])) == (2, [0, 1]) and bounds[
            "lower"
        ] <= 2
    (subject, (A,)), (own, B) = distance["inputs"].values(), code["inputs"].values()
    is_same = subject == own and equal(array(A), array(B))
    return is_true(code) and is_true(distance) and is_same


def findings(family, k, at_least, found, candidates, is_complete):
    """What family they are from, and how many were tried, has no proof."""
    sizes = [len(_words(one["inputs"]["code"])) for one in found]
    uppers = [one["answer"]["distance"]["answer"]["upper"] for one in found]
    are_wanted = all(size >= P**k for size in sizes) and all(d >= at_least for d in uppers)
    return all(map(is_true, found)) and are_wanted


def distance(subject, matrices, lower, upper, codeword, side, proof):
    """Every vector is tried, whatever the proof says."""
    c, parts = array(codeword), 1 + subject.startswith(("stabilizers", "gauge"))
    sides = "XZ" if subject == "CSS" else [side]
    for other, x in itertools.product(sides, all_matrices(P, 1, len(c))[1:, 0]):
        if (weight := x.reshape(parts, -1).any(0).sum()) < lower:
            assert not _is_word(subject, matrices, weight, x, other)
    return 1 <= lower <= upper and _is_word(subject, matrices, upper, c, side)


def _is_word(subject, matrices, upper, c, side):
    given = list(map(array, matrices))

    def is_spanned(G):
        return rank(np.vstack([G, c])) == rank(G)

    if subject in ("stabilizers", "gauge", "gauge, bare"):
        return side is None and _is_operator(subject, *given, c, upper)
    assert upper == np.count_nonzero(c)
    if subject.endswith(" and logicals"):
        if side is not None or not (given.pop() @ c % P).any():
            return False
        subject = subject.removesuffix(" and logicals")
    if side is None:
        (A,) = given
        return {"generator matrix": is_spanned(A), "check matrix": not (A @ c % P).any()}[subject]
    same, other = {"X": given, "Z": given[::-1]}[side]
    commute = not (np.vstack([same, c]) @ other.T % P).any()
    return subject in ("CSS", f"CSS {side}") and commute and not is_spanned(same)


def _members(*stacks):
    return zip(*map(array, stacks), strict=True)


def _factors(degrees, coefficients):
    assert sum(degrees) == len(coefficients) and list(degrees) == sorted(degrees, reverse=True)
    ends = np.cumsum([0, *filter(None, degrees)])
    return [poly([*coefficients[a:b], 1]) for a, b in itertools.pairwise(ends)]


def _counts(value):
    return [list(map(int, row.split())) for row in value["rows"]]


def batch_inverses(stacks, inverse, invertible):
    return set(_counts(invertible)[0]) <= {0, 1} and all(
        equal(A @ X, eye(len(A))) if flag else rank(A) < len(A) and not X.any()
        for A, X, flag in _members(*stacks, inverse, invertible)
    )


def batch_solutions(stacks, solution, solvable):
    return set(_counts(solvable)[0]) <= {0, 1} and all(
        equal(A @ X, B) if flag else rank(np.hstack([A, B])) > rank(A) and not X.any()
        for A, B, X, flag in _members(*stacks, solution, solvable)
    )


def batch_invariant_factors(stacks, degrees, coefficients):
    return all(
        any(transforms(A, Q, frobenius(_factors(d, c))) for Q in group(len(A)))
        for (A, c), d in zip(_members(*stacks, coefficients), _counts(degrees), strict=True)
    )


def batch_cyclic_decompositions(stacks, degrees, coefficients, transform):
    members = zip(_members(*stacks, coefficients, transform), _counts(degrees), strict=True)
    return all(transforms(A, Q, frobenius(_factors(d, c))) for (A, c, Q), d in members)


def batch_roth_checks(stacks, removable, solution, certificate):
    return set(_counts(removable)[0]) <= {0, 1} and all(
        not (Y if yes else X).any() and _removes(A, D, C, *((X, None) if yes else (None, Y)))
        for A, D, C, yes, X, Y in _members(*stacks, removable, solution, certificate)
    )


def is_true(document):
    return bool(globals()[document["kind"]](**document["inputs"], **(document["answer"] or {})))
