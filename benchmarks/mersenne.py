"""The transition matrix of the Mersenne Twister MT19937."""

import random

import numpy as np
import scipy.sparse

SIZE = 19937
TWIST = 0x9908B0DF


def sparse_matrix():
    """The state is the top bit of word 0, and then bits 0 to 31 of words 1 to 623."""

    def place(word, bit):
        return 0 if word == 0 else 32 * word - 31 + bit

    A = scipy.sparse.lil_array((SIZE, SIZE), dtype=np.uint8)
    A[0, place(1, 31)] = 1
    A[np.arange(1, SIZE - 32), np.arange(33, SIZE)] = 1
    for bit in range(32):
        row = np.zeros(SIZE, np.uint8)
        row[place(397, bit)] ^= 1
        row[place(1, 0)] ^= TWIST >> bit & 1
        if bit < 31:
            row[place(0 if bit == 30 else 1, bit + 1)] ^= 1
        A[[place(623, bit)]] = row
    return A.tocsr()


def transition_matrix():
    return sparse_matrix().toarray()


def is_its_polynomial(coefficients):
    """It must annihilate the output of Python's own generator, which is this one."""
    generator = random.Random(1)
    words = np.array([generator.getrandbits(32) for _ in range(SIZE + 100)], np.uint32)
    terms = np.flatnonzero(coefficients)
    sums = [np.bitwise_xor.reduce(words[terms + shift]) for shift in range(100)]
    return terms[-1] == SIZE and not any(sums)
