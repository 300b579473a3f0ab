/* Prints how many of one x86 instruction a core retires in a second, with no dependencies. */
#include <stdio.h>
#include <time.h>

#define ONE(n) INSTRUCTION " %%" REGISTER "14, %%" REGISTER "15, %%" REGISTER #n "\n"

int main(void) {
    double best = 0;
    for (int round = 0; round < 20; round++) {
        clock_t start = clock();
        __asm__ volatile("vzeroall");
        for (long i = 0; i < 4000000; i++)
            __asm__ volatile(ONE(0) ONE(1) ONE(2) ONE(3) ONE(4) ONE(5) ONE(6) ONE(7) ONE(8) ONE(9)
                                 ONE(10) ONE(11) ONE(12) ONE(13)::);
        double rate = 14 * 4e6 * CLOCKS_PER_SEC / (double)(clock() - start);
        best = rate > best ? rate : best;
    }
    printf("%g\n", best);
    return 0;
}
