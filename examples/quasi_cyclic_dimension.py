"""The dimension of a quasi-cyclic code, from a Hermite form.

Rows of m x m circulants are rows of polynomials modulo x^m - 1. Stack them on x^m - 1 times the
identity. By Lally and Fitzpatrick, each pivot g of the Hermite form adds m - deg g to the rank.
"""

import roth

m, R = 31, roth.PolynomialRing(2)
x = R.generator
shifts = [[1, 2, 4, 8, 16], [5, 10, 20, 9, 18], [25, 19, 7, 14, 28]]  # of Tanner's LDPC code
checks = roth.Matrix([[x**s for s in row] for row in shifts], over=R)

form = roth.hermite_form(roth.Matrix.block([[checks], [(x**m - 1) * roth.Matrix.identity(5, R)]]))
degrees = form.matrix.degrees().diagonal().tolist()
rank = sum(m - degree for degree in degrees)
print(f"The pivots have the degrees {degrees}, so the code is [{5 * m}, {5 * m - rank}].")

assert form.verify() and 5 * m - rank == 64
assert rank == roth.rank(roth.coding.lift(shifts, m), over=2)
