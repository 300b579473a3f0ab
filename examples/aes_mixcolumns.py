"""The order of AES's MixColumns, which its Jordan form explains."""

import roth

field = roth.GF(256, modulus="x^8 + x^4 + x^3 + x + 1")
M = roth.circulant([2, 1, 1, 3], over=field, dtype=roth.Matrix)
order, form = roth.multiplicative_order(M), roth.jordan_form(M)
print(M, f"order {order}", form, sep="\n")
assert order == 4 and form.blocks == ((roth.Poly("x + 1", field), 4),) and form.verify()
assert M**-1 == M**3 and (M**-1)[0] == [14, 11, 13, 9]  # InvMixColumns
