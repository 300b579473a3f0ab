/* A lower bound on the weight that it takes to close the open checks, for a node in each lane.
 *
 * Give each entry (check c, position j) any price. Each check picks, by itself, the cheapest set of
 * its positions that has its parity: those with a negative price, and if their number is wrong, the
 * one price nearest to 0 changed. Each position picks itself if its cost is less than its prices.
 * A true solution makes one such choice for all, at just its cost. So the sum of the cheapest
 * choices is a lower bound, whatever the prices. The best prices give the optimum of Feldman's
 * linear programme.
 *
 * Good prices come from a few rounds of min-sum messages. A position's belief is its cost plus the
 * messages of its checks, and the price of an entry is a share of the belief less its own message.
 * The rounds pull harder than that share, and are damped. They start afresh at each node, since the
 * prices of its parent lie in a corner that such steps do not leave.
 *
 * A message is at most MOST_MESSAGE, so a belief of 32 checks fits 16 bits. */
#include "codes/relaxed_problem.h"

enum { SHORTS = VBYTES / 2, BANNED_COST = 2400, MOST_MESSAGE = 800, FIRST_MESSAGE = 60 };
typedef int16_t Prices __attribute__((vector_size(VBYTES)));
typedef int32_t WidePrices __attribute__((vector_size(2 * VBYTES)));

#if defined(VEC)
#define part_of(x, share) (Prices) VEC(mulhi_epi16)((vbyte)(x), short_repeat(share))
#define lesser(a, b) (Prices) VEC(min_epi16)((vbyte)(a), (vbyte)(b))
#define greater(a, b) (Prices) VEC(max_epi16)((vbyte)(a), (vbyte)(b))
#define magnitude(x) (Prices) VEC(abs_epi16)((vbyte)(x))
#else
INLINE Prices part_of(Prices x, int16_t share) {
    return __builtin_convertvector(__builtin_convertvector(x, WidePrices) * share >> 16, Prices);
}
INLINE Prices lesser(Prices a, Prices b) { return b ^ ((a ^ b) & (a < b)); }
INLINE Prices greater(Prices a, Prices b) { return a ^ ((a ^ b) & (a < b)); }
INLINE Prices magnitude(Prices x) { return (x ^ x >> 15) - (x >> 15); }
#endif
#define all_at(value) ((Prices){0} + (int16_t)(value))

/* An open check gets the belief -1, and any other 0. */
INLINE void load_nodes(const Relaxed *R) {
    for (int32_t chunk = 0; 16 * chunk < R->first_check + R->checks; chunk++) {
        Prices bits;
        for (int l = 0; l < SHORTS; l++) bits[l] = (int16_t)R->nodes[l][chunk];
        for (int32_t j = 16 * chunk + 15; j >= 16 * chunk; j--, bits += bits) {
            Prices belief = bits >> 15;
            if (j < R->positions)
                belief = (belief & (BANNED_COST - RELAXED_UNIT)) +
                         (int16_t)(RELAXED_UNIT + FIRST_MESSAGE * R->degrees[j]);
            ((Prices *)R->beliefs)[j] = belief;
        }
    }
}

/* The message to a position is the least price of the others, with the sign that makes the parity.
 * A complement stands for that change of sign. */
INLINE void renew_messages(Prices *RESTRICT beliefs, Prices *RESTRICT messages,
                           const int16_t *RESTRICT pulls, const int32_t *RESTRICT columns,
                           const int count, const int32_t check, const int is_first) {
    Prices least = all_at(MOST_MESSAGE), second = least, signs = beliefs[check];
    Prices prices[RELAXED_WIDEST];
    UNROLL for (int k = 0; k < count; k++) {
        const Prices old = is_first ? all_at(FIRST_MESSAGE) : messages[k];
        const Prices x = prices[k] = part_of(beliefs[columns[k]], pulls[columns[k]]) - old;
        second = lesser(second, greater(least, magnitude(x)));
        least = lesser(least, magnitude(x)), signs ^= x;
    }
    UNROLL for (int k = 0; k < count; k++) {
        const Prices old = is_first ? all_at(FIRST_MESSAGE) : messages[k];
        const Prices others = least + second - lesser(magnitude(prices[k]), second);
        Prices step = (others ^ (signs ^ prices[k]) >> 15) - old;
        step -= step >> 3;
        messages[k] = old + step, beliefs[columns[k]] += step;
    }
}

/* The usual widths have code of their own, which keeps its prices in registers. */
INLINE void renew_all(const Relaxed *R, const int is_first) {
    const Relaxed own = *R; /* so that no store can be taken to change it */
#define RENEW(count)                                                                               \
    renew_messages((Prices *)own.beliefs, (Prices *)own.messages + first, own.pulls,               \
                   own.columns + first, count, own.first_check + i, is_first)
    for (int32_t i = 0; i < own.checks; i++) {
        const int32_t first = own.starts[i], count = own.starts[i + 1] - first;
        if (count == 6) RENEW(6);
        else if (count == 8) RENEW(8);
        else if (count == 9) RENEW(9);
        else if (count == 10) RENEW(10);
        else RENEW(count);
    }
#undef RENEW
}

/* The shares of a belief are rounded down, so no position is charged more than it costs. To be sure
 * of that, 1 is first taken off a negative belief for each of its checks. */
INLINE void add_up_choices(Relaxed *R) {
    Prices *RESTRICT beliefs = (Prices *)R->beliefs;
    const Prices *messages = (const Prices *)R->messages;
    const int32_t *starts = R->starts, *columns = R->columns;
    WidePrices total = {0};
    for (int32_t j = 0; j < R->positions; j++)
        if (R->degrees[j] > 1)
            beliefs[j] = part_of(beliefs[j] - (beliefs[j] >> 15 & R->degrees[j]), R->shares[j]);
    for (int32_t i = 0; i < R->checks; i++) {
        Prices least = all_at(BANNED_COST), signs = beliefs[R->first_check + i], sum = {0};
        for (int32_t k = starts[i]; k < starts[i + 1]; k++) {
            const Prices x = beliefs[columns[k]] - messages[k];
            least = lesser(least, magnitude(x)), signs ^= x, sum += lesser(x, all_at(0));
            /* A price is over -2 MOST_MESSAGE - 5, so a sum of 16 fits. */
            if ((k - starts[i]) % 16 == 15)
                total += __builtin_convertvector(sum, WidePrices), sum = all_at(0);
        }
        total += __builtin_convertvector(sum + (least & signs >> 15), WidePrices);
    }
    memcpy(R->bounds, &total, sizeof total);
}

/* It leaves each position's share of its belief, which is low where a solution is likely. */
static void relax_nodes(Relaxed *R) {
    load_nodes(R);
    renew_all(R, 1);
    for (int32_t round = 1; round < R->rounds; round++) renew_all(R, 0);
    add_up_choices(R);
}
#undef part_of
#undef lesser
#undef greater
#undef magnitude
#undef all_at
