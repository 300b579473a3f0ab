"""Section 8 of Hartwig's "Roth's Removal Rule Revisited": where the rule fails over ZZ."""

import numpy as np

import roth

C = np.array([[0, 1], [0, 0]])
CASES = {
    "as printed": (np.array([[2, 0], [0, 2]]), [False, False, False, False]),
    "indecomposable": (np.array([[0, 2], [0, 0]]), [False, True, False, True]),
}

for name, (A, known) in CASES.items():
    M = roth.Matrix.block([[A, C], [0, A]], over=roth.ZZ)
    assert not roth.charpoly(A, over=roth.ZZ)(M).any()
    print(f"{name}: A = D = {A.tolist()}, and the characteristic polynomial of A kills M")
    for over, removable in zip((roth.ZZ, roth.QQ, roth.GF(2), roth.GF(3)), known, strict=True):
        check = roth.roth_check(A, A, C, over=over)
        assert check.verify() and bool(check) == removable
        letter, proof = ("X", check.solution) if check else ("Y", check.certificate)
        entries = "; ".join(" ".join(map(str, line)) for line in proof)
        print(f"  {over!r:6} {'removable' if check else 'not removable':14} {letter} = [{entries}]")
