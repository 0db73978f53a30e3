/* Many ski trials at once; ../ski.c has the plain version. */
#ifndef HUNCH_KERNELS_SKI_H
#define HUNCH_KERNELS_SKI_H

#include "lanes.h"

static void ski_offline(double buy_cost, const double *actual, const double *predicted, double *opt,
                        double *error, size_t count) {
    EACH_VECTOR(count, const reals x = load(actual + at, used);
                store(error + at, magnitude(load(predicted + at, used) - x), used);
                store(opt + at, smaller(x, splat(buy_cost)), used));
}

INLINE reals branch_cost(hunch_ski_branch branch, reals actual) {
    return choose(LESS(actual, splat(branch.day)), actual * branch.daily, splat(branch.total));
}

static void ski_costs(const hunch_ski *shared, const double *actual, const double *predicted,
                      double *out, size_t count) {
    const hunch_ski ski = *shared;
    EACH_VECTOR(count, const reals x = load(actual + at, used);
                const truths is_short = LESS(load(predicted + at, used), splat(ski.buy_cost));
                store(out + at,
                      choose(is_short, branch_cost(ski.if_short, x), branch_cost(ski.if_long, x)),
                      used));
}

#endif
