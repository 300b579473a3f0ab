"""The syndromes of the words up to a weight, as a set of bits that grows one weight at a time.

A syndrome is a vector over GF(p). Its first digits number a bit of a word, the next ones a word of
a block, and the rest a block. Adding a vector to every member of the set then rotates the bits of
each word, digit by digit, and permutes the words of a block and the blocks.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from ..runtime.mat cimport Mat
from ..runtime.table cimport get, idx, row
from ..runtime.work cimport Workspace, new_indices, poll, take

cdef enum:
    COVER_BLOCK = 512  # words, unless one digit has more values


cdef class Covering:
    """`moves` has a row over GF(p) for the syndrome of each word of weight 1."""

    cdef Workspace space
    cdef Mat moves
    cdef idx p, digits, in_word, in_block, words, blocks
    cdef uint64_t full
    cdef uint64_t* reached
    cdef uint64_t* grown
    cdef uint64_t* moved
    cdef uint64_t* masks  # for a digit and a step: the bits whose digit that step does not wrap
    cdef idx* places
    cdef char* is_used  # for each block, whether any of its syndromes is reached

    def __init__(self, Mat moves not None):
        cdef idx d, step, bit, bits = 1, unit = 1
        self.space, self.moves = Workspace(moves.field), moves
        self.p, self.digits, self.words, self.blocks = moves.field.table.p, moves.view.cols, 1, 1
        for _ in range(self.digits):
            if bits * self.p <= 64:
                bits, self.in_word = bits * self.p, self.in_word + 1
            elif self.words == 1 or self.words * self.p <= COVER_BLOCK:
                self.words, self.in_block = self.words * self.p, self.in_block + 1
            else:
                self.blocks *= self.p
        self.full = ~(<uint64_t>0) >> (64 - bits)
        self.reached, self.grown = self.zeroed(self.words * self.blocks), self.zeroed(
            self.words * self.blocks
        )
        self.moved, self.masks = self.zeroed(self.words), self.zeroed(64 * 6)
        self.places = new_indices(&self.space.work, self.words)
        self.is_used = <char*>self.zeroed(self.blocks // 8 + 1)
        for d in range(self.in_word):
            for step in range(self.p):
                for bit in range(bits):
                    if bit // unit % self.p + step < self.p:
                        self.masks[64 * d + step] |= <uint64_t>1 << bit
            unit *= self.p
        self.reached[0] = self.is_used[0] = 1

    cdef uint64_t* zeroed(self, idx count) except NULL:
        return <uint64_t*>memset(take(&self.space.work, 8 * count), 0, 8 * count)

    cdef inline idx digit(self, idx move, idx d) noexcept nogil:
        return <idx>get(self.moves.field.table.bits, row(self.moves.view, move), d)

    cdef idx source_block(self, idx move, idx block) noexcept nogil:
        """The block from which this move leads to that one."""
        cdef idx d, found = 0, unit = 1, p = self.p
        for d in range(self.in_word + self.in_block, self.digits):
            if p == 2:
                found |= (block & unit) ^ (unit * self.digit(move, d))
            else:
                found += (block // unit + p - self.digit(move, d)) % p * unit
            unit *= p
        return found

    cdef void move_block(self, idx move, const uint64_t* source) noexcept nogil:
        """Sets `moved` to a block with the move added to each of its syndromes."""
        cdef idx d, i, t, step, up, down, unit = 1, p = self.p, words = self.words
        cdef idx* places = self.places
        cdef uint64_t* moved = self.moved
        cdef uint64_t mask
        places[0] = 0
        for d in range(self.in_word, self.in_word + self.in_block):
            step = self.digit(move, d)
            for t in range(p - 1, -1, -1):
                up = (t + p - step) % p * unit
                for i in range(unit):
                    places[t * unit + i] = places[i] + up
            unit *= p
        for i in range(words):
            moved[i] = source[places[i]]
        unit = 1
        for d in range(self.in_word):
            step = self.digit(move, d)
            mask, up, down = self.masks[64 * d + step], step * unit, (p - step) * unit
            if step:
                for i in range(words):
                    moved[i] = (moved[i] & mask) << up | (moved[i] & ~mask) >> down
            unit *= p

    cdef int grow_block(self, idx block) except -1 nogil:
        """Returns whether the block is full. It tries no further move once it is."""
        cdef idx i, source, move, words = self.words
        cdef uint64_t* target = self.grown + block * words
        cdef const uint64_t* moved = self.moved
        cdef uint64_t common = self.full
        memcpy(target, self.reached + block * words, 8 * words)
        for i in range(words):
            common &= target[i]
        for move in range(self.moves.view.rows):
            if common == self.full:
                break
            source = self.source_block(move, block)
            poll(&self.space.work, self.digits + 4 * words * self.is_used[source])
            if self.is_used[source]:
                self.move_block(move, self.reached + source * words)
                common = self.full
                for i in range(words):
                    target[i] |= moved[i]
                    common &= target[i]
        return common == self.full

    def grow(self):
        """Takes in the words of the next weight. Returns whether every syndrome is reached."""
        cdef idx i, block, full_blocks = 0
        cdef uint64_t some
        with nogil:
            for block in range(self.blocks):
                full_blocks += self.grow_block(block)
            self.reached, self.grown = self.grown, self.reached
            for block in range(self.blocks):
                some = 0
                for i in range(self.words):
                    some |= self.reached[block * self.words + i]
                self.is_used[block] = some != 0
        return full_blocks == self.blocks
