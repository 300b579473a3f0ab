"""The jump of Blackman and Vigna's xoshiro256 by 2^128 steps, from its transition matrix."""

import roth

MASK = 2**64 - 1


def step(state):
    s0, s1, s2, s3 = (state >> 64 * i & MASK for i in range(4))
    mixed = s3 ^ s1
    words = s0 ^ mixed, s1 ^ s2 ^ s0, s2 ^ s0 ^ s1 << 17 & MASK, (mixed << 45 | mixed >> 19) & MASK
    return sum(word << 64 * i for i, word in enumerate(words))


A = roth.Matrix([[step(1 << j) >> i & 1 for j in range(256)] for i in range(256)], over=2)
jump = roth.coding.jump_polynomial(A, 2**128)
bits = sum(c << i for i, c in enumerate(jump.coeffs))
words = [bits >> 64 * i & MASK for i in range(4)]
print("jump:", *map(hex, words))
assert words == [0x180EC6D33CFD0ABA, 0xD5A61266F0C9392C, 0xA9582618E03FC9AA, 0x39ABDC4529B1661C]
assert roth.multiplicative_order(A) == 2**256 - 1
print("period: 2^256 - 1")
