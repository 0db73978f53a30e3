/* exp and log from the four basic operations, to within one unit in the last place. */
#ifndef HUNCH_KERNELS_EXP_LOG_H
#define HUNCH_KERNELS_EXP_LOG_H

#include "lanes.h"

/* ln 2 in two parts. The first is short, so its product with an exponent is exact. */
#define LN2_HEAD 0x1.62e42feep-1
#define LN2_TAIL 0x1.a39ef35793c76p-33

/* Adding this rounds a small number to a whole one, and leaves that in the low bits. */
#define ROUNDER 0x1.8p52

INLINE reals power_of_two(reals whole) {
    return (reals)((words)(whole + (ROUNDER + 1023)) << 52);
}

/* exp(x) = 2^k exp(r) with |r| <= ln(2)/2, where Taylor's series needs terms up to r^13. */
INLINE reals lanes_exp(reals x) {
    const bool ordinary = all(LESS(magnitude(x), splat(700)));
    if (!ordinary) {
        x = larger(splat(-746), smaller(splat(710), x)); /* in this order NaN passes through */
    }
    const reals k = (x * 0x1.71547652b82fep0 + ROUNDER) - ROUNDER;
    const reals head = x - k * LN2_HEAD;
    const reals tail = k * LN2_TAIL;
    const reals r = head - tail;
    const reals r2 = r * r;
    const reals r4 = r2 * r2;
    const reals low = (1 / 2. + r * (1 / 6.)) + r2 * (1 / 24. + r * (1 / 120.));
    const reals middle = (1 / 720. + r * (1 / 5040.)) + r2 * (1 / 40320. + r * (1 / 362880.));
    const reals high =
        (1 / 3628800. + r * (1 / 39916800.)) + r2 * (1 / 479001600. + r * (1 / 6227020800.));
    const reals exp_r = 1 + (head + (r2 * (low + r4 * (middle + r4 * high)) - tail));
    if (ordinary) {
        return exp_r * power_of_two(k);
    }
    /* In two halves the scaling reaches subnormal numbers and infinity. */
    const reals half = (k * 0.5 + ROUNDER) - ROUNDER;
    return exp_r * power_of_two(half) * power_of_two(k - half);
}

/* log(x 2^shift) for a normal x > 0. With x = 2^k (1 + f) and s = f/(2 + f),
 * log(1 + f) = 2 atanh(s) = f - s (f - 2 s^2/3 - 2 s^4/5 - ...). */
INLINE reals log_of_normal(reals x, reals shift) {
    const uint64_t one = UINT64_C(0x3ff0000000000000);
    const uint64_t root_half = UINT64_C(0x3fe6a09e667f3bcd);
    const words exponent = ((words)x + (one - root_half)) >> 52;
    const reals f = (reals)((words)x - (exponent << 52) + one) - 1;
    const reals k = (reals)(exponent | (words)splat(0x1p52)) - (0x1p52 + 1023) + shift;
    const reals s = f / (2 + f);
    const reals z = s * s;
    const reals z2 = z * z;
    const reals z4 = z2 * z2;
    const reals low = (2 / 3. + z * (2 / 5.)) + z2 * (2 / 7. + z * (2 / 9.));
    const reals middle = (2 / 11. + z * (2 / 13.)) + z2 * (2 / 15. + z * (2 / 17.));
    const reals series = z * (low + z4 * (middle + z4 * (2 / 19. + z * (2 / 21.))));
    const reals half_square = 0.5 * f * f; /* s f = half_square (1 - s), with less rounding */
    return k * LN2_HEAD + (f - (half_square - (s * (half_square + series) + k * LN2_TAIL)));
}

INLINE reals lanes_log(reals x) {
    const truths tiny = LESS(x, splat(0x1p-1022));
    const truths finite = LESS(x, splat(INFINITY));
    if (all((truths)(~tiny & finite))) {
        return log_of_normal(x, splat(0));
    }
    reals y = log_of_normal(choose(tiny, x * 0x1p54, x), choose(tiny, splat(-54), splat(0)));
    y = choose(finite, y, x);
    y = choose(EQUAL(x, splat(0)), splat(-INFINITY), y);
    return choose(LESS(x, splat(0)), splat(NAN), y);
}

#endif
