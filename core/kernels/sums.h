/* Sums whose order of addition is the same at every width: element i goes to partial sum i % 8. */
#ifndef HUNCH_KERNELS_SUMS_H
#define HUNCH_KERNELS_SUMS_H

#include "lanes.h"

enum { PARTS = HUNCH_GROUP / LANES };

typedef union {
    reals part[PARTS];
    double lane[HUNCH_GROUP];
} partial_sums;

/* EACH_VECTOR, with `part` the vector of partial sums that the lanes belong to. */
#define EACH_PART(count, ...)                                                                      \
    do {                                                                                           \
        size_t start = 0;                                                                          \
        for (; start + HUNCH_GROUP <= (count); start += HUNCH_GROUP) {                             \
            _Pragma("GCC unroll 4") for (size_t part = 0; part < PARTS; part++) {                  \
                const size_t at = start + part * LANES;                                            \
                const size_t used = LANES;                                                         \
                __VA_ARGS__;                                                                       \
            }                                                                                      \
        }                                                                                          \
        _Pragma("GCC unroll 4") for (size_t part = 0; part < PARTS; part++) {                      \
            const size_t at = start + part * LANES;                                                \
            if (at < (count)) {                                                                    \
                const size_t used = (count)-at < LANES ? (count)-at : LANES;                       \
                __VA_ARGS__;                                                                       \
            }                                                                                      \
        }                                                                                          \
    } while (0)

INLINE double total(partial_sums sums) {
    const double *s = sums.lane;
    return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
}

static double distance(const double *a, const double *b, size_t count) {
    partial_sums sums = {0};
    EACH_PART(count, sums.part[part] += magnitude(load(a + at, used) - load(b + at, used)));
    return total(sums);
}

/* Deviations from the first value are summed, so the mean of equal values is exact. */
static double mean(const double *x, size_t count) {
    partial_sums sums = {0};
    EACH_PART(count, sums.part[part] += load_or(x + at, used, x[0]) - x[0]);
    return x[0] + total(sums) / (double)count;
}

INLINE reals ratio_of(reals cost, reals opt) {
    return choose(EQUAL(cost, opt), splat(1), cost / opt);
}

/* One pass, about the first trial. That is part of the sample, so the subtraction at the end
 * cancels at most a factor of `count`. Unused lanes repeat the first trial and add nothing. */
static hunch_score score(const double *costs, const double *opts, size_t count) {
    const double first = ratio_of(splat(costs[0]), splat(opts[0]))[0];
    partial_sums sums = {0};
    partial_sums squares = {0};
    partial_sums cost_sums = {0};
    reals highest = splat(first);
    EACH_PART(count, const reals cost = load_or(costs + at, used, costs[0]);
              const reals ratio = ratio_of(cost, load_or(opts + at, used, opts[0]));
              const reals deviation = ratio - first; sums.part[part] += deviation;
              squares.part[part] += deviation * deviation; cost_sums.part[part] += cost - costs[0];
              highest = larger(highest, ratio));
    double max = first;
    for (size_t lane = 0; lane < LANES; lane++) {
        max = highest[lane] > max ? highest[lane] : max;
    }
    const double n = (double)count;
    const double sum = total(sums);
    const double m2 = total(squares) - sum * (sum / n);
    return (hunch_score){{n, first + sum / n, m2 < 0 ? 0 : m2, max},
                         costs[0] + total(cost_sums) / n};
}

#endif
