"""Goes through all the bicycle codes of weight 6 at four lengths, and looks for published ones.

They are from Bravyi, Cross, Gambetta, Maslov, Rall and Yoder, "High-threshold and low-overhead
fault-tolerant quantum memory".
"""

from roth.coding import bivariate_bicycle, families, search

PUBLISHED = [
    bivariate_bicycle("x^3 + y + y^2", "y^3 + x + x^2", (6, 6)),
    bivariate_bicycle("x^9 + y + y^2", "1 + x^2 + x^7", (15, 3)),
    bivariate_bicycle("x^3 + y + y^2", "y^3 + x + x^2", (9, 6)),
    bivariate_bicycle("x^3 + y + y^2", "y^3 + x + x^2", (12, 6)),
]

found = search(families.Bicycles([code.n for code in PUBLISHED]), k=8)
assert found.is_complete and found.verify()
for code in PUBLISHED:
    (same,) = (one for one in found if one.code.equivalence(code))
    print(f"[[{code.n}, {code.k}, {same.distance.distance}]] is {same.recipe}")
