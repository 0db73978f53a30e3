/* Many ski trials at once; problems/ski.c has the plain version. */
#ifndef HUNCH_KERNELS_SKI_H
#define HUNCH_KERNELS_SKI_H

#include "sums.h"

static double ski_mean_opt(double buy_cost, const double *actual, size_t count) {
    const reals first = smaller(splat(actual[0]), splat(buy_cost));
    partial_sums sums = {0};
    EACH_PART(count, const reals x = load_or(actual + at, used, actual[0]);
              sums.part[part] += smaller(x, splat(buy_cost)) - first);
    return first[0] + total(sums) / (double)count;
}

static void ski_offline(double buy_cost, const double *actual, const double *predicted, double *opt,
                        double *error, size_t count) {
    EACH_VECTOR(count, const reals x = load(actual + at, used);
                store(error + at, magnitude(load(predicted + at, used) - x), used);
                store(opt + at, smaller(x, splat(buy_cost)), used));
}

INLINE reals branch_cost(hunch_ski_branch branch, reals actual) {
    return choose(LESS(actual, splat(branch.day)), actual * branch.daily, splat(branch.total));
}

INLINE reals ski_cost(const hunch_ski *ski, reals actual, reals predicted) {
    return choose(LESS(predicted, splat(ski->buy_cost)), branch_cost(ski->if_short, actual),
                  branch_cost(ski->if_long, actual));
}

static void ski_costs(const hunch_ski *shared, const double *actual, const double *predicted,
                      double *out, size_t count) {
    const hunch_ski ski = *shared;
    EACH_VECTOR(
        count,
        store(out + at, ski_cost(&ski, load(actual + at, used), load(predicted + at, used)), used));
}

/* The costs are worked out while the divider is busy with the ratios, and are never stored. */
static hunch_score ski_score(const hunch_ski *shared, const double *actual, const double *predicted,
                             size_t count) {
    const hunch_ski ski = *shared;
    const reals buy_cost = splat(ski.buy_cost);
    scoring s = begin_score(ski_cost(&ski, splat(actual[0]), splat(predicted[0])),
                            smaller(splat(actual[0]), buy_cost));
    EACH_PART(count, const reals x = load_or(actual + at, used, actual[0]);
              add_to_score(&s, part, ski_cost(&ski, x, load_or(predicted + at, used, predicted[0])),
                           smaller(x, buy_cost)));
    return end_score(&s, count);
}

static hunch_score ski_score_costs(double buy_cost, const double *actual, const double *costs,
                                   size_t count) {
    scoring s = begin_score(splat(costs[0]), smaller(splat(actual[0]), splat(buy_cost)));
    EACH_PART(count, const reals x = load_or(actual + at, used, actual[0]); add_to_score(
                  &s, part, load_or(costs + at, used, costs[0]), smaller(x, splat(buy_cost))));
    return end_score(&s, count);
}

#endif
