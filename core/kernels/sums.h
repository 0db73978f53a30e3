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

static double least(const double *x, size_t count) {
    partial_sums lowest;
    for (size_t part = 0; part < PARTS; part++) {
        lowest.part[part] = splat(x[0]);
    }
    EACH_PART(count, lowest.part[part] = smaller(load_or(x + at, used, x[0]), lowest.part[part]));
    double min = x[0];
    for (size_t lane = 0; lane < HUNCH_GROUP; lane++) {
        min = lowest.lane[lane] < min ? lowest.lane[lane] : min;
    }
    return min;
}

static double products(const double *x, double x_mean, const double *y, double y_mean,
                       size_t count) {
    partial_sums sums = {0};
    EACH_PART(count, sums.part[part] += (load_or(x + at, used, x_mean) - x_mean) *
                                        (load_or(y + at, used, y_mean) - y_mean));
    return total(sums);
}

INLINE reals ratio_of(reals cost, reals opt) {
    return choose(EQUAL(cost, opt), splat(1), cost / opt);
}

/* A score in the making. Its sums are about the first trial. That is part of the sample, so the
 * subtraction at the end cancels at most a factor of the count. */
typedef struct {
    partial_sums sums, squares, costs;
    reals highest[PARTS];
    double first_ratio, first_cost;
} scoring;

INLINE scoring begin_with_ratio(double cost, double ratio) {
    scoring s = {.first_ratio = ratio, .first_cost = cost};
    for (size_t part = 0; part < PARTS; part++) {
        s.highest[part] = splat(ratio);
    }
    return s;
}

INLINE scoring begin_score(reals cost, reals opt) {
    return begin_with_ratio(cost[0], ratio_of(cost, opt)[0]);
}

/* Unused lanes must repeat the first trial, so that they add nothing. */
INLINE void add_with_ratio(scoring *s, size_t part, reals cost, reals ratio) {
    const reals deviation = ratio - s->first_ratio;
    s->sums.part[part] += deviation;
    s->squares.part[part] += deviation * deviation;
    s->costs.part[part] += cost - s->first_cost;
    s->highest[part] = larger(s->highest[part], ratio);
}

INLINE void add_to_score(scoring *s, size_t part, reals cost, reals opt) {
    add_with_ratio(s, part, cost, ratio_of(cost, opt));
}

INLINE hunch_score end_score(const scoring *s, size_t count) {
    reals highest = s->highest[0];
    for (size_t part = 1; part < PARTS; part++) {
        highest = larger(highest, s->highest[part]);
    }
    double max = s->first_ratio;
    for (size_t lane = 0; lane < LANES; lane++) {
        max = highest[lane] > max ? highest[lane] : max;
    }
    const double n = (double)count;
    const double sum = total(s->sums);
    const double m2 = total(s->squares) - sum * (sum / n);
    return (hunch_score){{n, s->first_ratio + sum / n, m2 < 0 ? 0 : m2, max},
                         s->first_cost + total(s->costs) / n};
}

static hunch_score score(const double *costs, const double *opts, size_t count) {
    scoring s = begin_score(splat(costs[0]), splat(opts[0]));
    EACH_PART(count, add_to_score(&s, part, load_or(costs + at, used, costs[0]),
                                  load_or(opts + at, used, opts[0])));
    return end_score(&s, count);
}

#endif
