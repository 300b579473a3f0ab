"""A search over bivariate bicycle codes, which finds [[72, 12, 6]] and [[144, 12, 12]].

The candidates have a = x^3 + y^i + y^j and b = y^3 + x^r + x^s. The cheap test, k, is first.
"""

from itertools import combinations, product

import roth


def best_code(orders, k):
    best, distance = None, 0
    for (r, s), (i, j) in product(*(combinations(range(1, order), 2) for order in orders)):
        a, b = f"x^3 + y^{i} + y^{j}", f"y^3 + x^{r} + x^{s}"
        code = roth.coding.bivariate_bicycle(a, b, orders)
        if code.k == k and (found := code.distance(at_least=distance + 1)).lower > distance:
            best, distance = (a, b), found.distance
    print(f"[[{code.n}, {k}, {distance}]]: a = {best[0]}, b = {best[1]}")
    return distance


assert best_code((6, 6), 12) == 6
assert best_code((12, 6), 12) == 12
