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

/* The lowest and the highest value so far in each lane. */
typedef struct {
    reals lowest[PARTS], highest[PARTS];
} extremes;

INLINE extremes begin_extremes(double first) {
    extremes e;
    for (size_t part = 0; part < PARTS; part++) {
        e.lowest[part] = e.highest[part] = splat(first);
    }
    return e;
}

INLINE void add_to_extremes(extremes *e, size_t part, reals x) {
    e->lowest[part] = smaller(x, e->lowest[part]);
    e->highest[part] = larger(x, e->highest[part]);
}

INLINE hunch_moments end_moments(size_t count, double average, partial_sums squares,
                                 const extremes *e) {
    hunch_moments m = {(double)count, average, total(squares), e->lowest[0][0], e->highest[0][0]};
    for (size_t part = 0; part < PARTS; part++) {
        for (size_t lane = 0; lane < LANES; lane++) {
            m.min = e->lowest[part][lane] < m.min ? e->lowest[part][lane] : m.min;
            m.max = e->highest[part][lane] > m.max ? e->highest[part][lane] : m.max;
        }
    }
    return m;
}

static hunch_moments moments(const double *x, size_t count) {
    const double average = mean(x, count);
    partial_sums squares = {0};
    extremes e = begin_extremes(x[0]);
    EACH_PART(count, const reals deviation = load_or(x + at, used, average) - average;
              squares.part[part] += deviation * deviation;
              add_to_extremes(&e, part, load_or(x + at, used, x[0])));
    return end_moments(count, average, squares, &e);
}

/* The first place at which x - ratio * y is this far from 0, or else the first of all. */
INLINE size_t find_distance(const double *x, const double *y, double ratio, double distance,
                            size_t count) {
    size_t at = 0;
    while (
        at + LANES <= count &&
        all(LESS(magnitude(load(x + at, LANES) - ratio * load(y + at, LANES)), splat(distance)))) {
        at += LANES;
    }
    while (at < count && __builtin_fabs(x[at] - ratio * y[at]) != distance) {
        at++;
    }
    return at < count ? at : 0;
}

static hunch_pair pair(const double *x, double x_mean, const double *y, hunch_moments of_y,
                       size_t count) {
    const double ratio = x_mean / of_y.mean;
    partial_sums squares = {0};
    partial_sums products = {0};
    extremes e = begin_extremes(x[0]);
    extremes distances = begin_extremes(0);
    EACH_PART(count, const reals deviation = load_or(x + at, used, x_mean) - x_mean;
              squares.part[part] += deviation * deviation;
              products.part[part] += deviation * (load_or(y + at, used, of_y.mean) - of_y.mean);
              add_to_extremes(&e, part, load_or(x + at, used, x[0]));
              distances.highest[part] =
                  larger(magnitude(load(x + at, used) - ratio * load(y + at, used)),
                         distances.highest[part]));
    const double furthest = end_moments(count, 0, squares, &distances).max;
    const size_t at = find_distance(x, y, ratio, furthest, count);
    return (hunch_pair){end_moments(count, x_mean, squares, &e), of_y, total(products), x[at],
                        y[at]};
}

INLINE reals ratio_of(reals cost, reals opt) {
    return choose(EQUAL(cost, opt), splat(1), cost / opt);
}

static void fill_ratios(const double *x, const double *y, double *out, size_t count) {
    EACH_VECTOR(count, store(out + at, ratio_of(load(x + at, used), load(y + at, used)), used));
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

static hunch_score score(const double *costs, const double *opts, double *ratios, size_t count) {
    scoring s = begin_score(splat(costs[0]), splat(opts[0]));
    EACH_PART(
        count, const reals cost = load_or(costs + at, used, costs[0]);
        const reals ratio = ratio_of(cost, load_or(opts + at, used, opts[0]));
        add_with_ratio(&s, part, cost, ratio); if (ratios) { store(ratios + at, ratio, used); });
    return end_score(&s, count);
}

#endif
