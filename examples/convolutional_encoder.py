"""A catastrophic convolutional encoder is recognised, and replaced by a minimal one.

An encoder G(D) is catastrophic if an input of infinite weight gives an output of finite weight.
By Massey and Sain's test, that is so unless its invariant factors are powers of D.
"""

import roth

R = roth.PolynomialRing(2, "D")
good = roth.Matrix([["1 + D", "D", "1 + D"], ["D", 1, 1]], over=R)  # rate 2/3, with four states
G = roth.Matrix([["1 + D", "D^2"], [0, "1 + D + D^2"]], over=R) @ good


def is_catastrophic(encoder):
    factors = roth.smith_form(encoder, transform=False).diagonal
    return any(sum(f.coeffs) != 1 for f in factors)


def memory(encoder):
    return int(encoder.degrees().max(axis=1).sum())


print(G, f"needs {memory(G)} delays, and is catastrophic: {is_catastrophic(G)}", sep="\n")

# The polynomial words of the code are those that its parity checks kill.
checks = roth.null_space(G)
minimal = roth.null_space(checks.T).T
print(
    minimal, f"needs {memory(minimal)}, and is catastrophic: {is_catastrophic(minimal)}", sep="\n"
)

assert is_catastrophic(G) and not is_catastrophic(minimal)
assert minimal == roth.popov_form(good).matrix and memory(minimal) == 2
inverse = roth.solve(minimal, roth.Matrix.identity(2, over=R))
assert minimal @ inverse == roth.Matrix.identity(2, over=R)
print("It is undone with no feedback by", inverse, sep="\n")
