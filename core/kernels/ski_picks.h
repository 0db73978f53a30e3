/* One ski rule under many predictions of the same trips; ski.h scores each by itself.
 * The lists here are made of whole vectors, whose unused lanes repeat the first trial. */
#ifndef HUNCH_KERNELS_SKI_PICKS_H
#define HUNCH_KERNELS_SKI_PICKS_H

#include "ski.h"

static double ski_sides(double buy_cost, const double *actual, const double *predicted,
                        uint8_t *restrict sides, size_t count) {
    const double first = fabs(predicted[0] - actual[0]);
    partial_sums sums = {0};
    EACH_PART(count, const reals guess = load_or(predicted + at, used, predicted[0]);
              sums.part[part] += magnitude(guess - load_or(actual + at, used, actual[0])) - first;
              sides[at / LANES] = bits_of(LESS(guess, splat(buy_cost))));
    return first + total(sums) / (double)count;
}

static void ski_outcomes(const hunch_ski *shared, const double *actual,
                         const hunch_ski_outcomes *lists, size_t count) {
    const hunch_ski ski = *shared;
    const hunch_ski_outcomes out = *lists;
    EACH_VECTOR(count, const reals x = load_or(actual + at, used, actual[0]);
                const reals opt = smaller(x, splat(ski.buy_cost));
                const reals if_short = branch_cost(ski.if_short, x);
                const reals if_long = branch_cost(ski.if_long, x);
                store(out.short_cost + at, if_short, LANES);
                store(out.long_cost + at, if_long, LANES);
                store(out.short_ratio + at, ratio_of(if_short, opt), LANES);
                store(out.long_ratio + at, ratio_of(if_long, opt), LANES));
}

INLINE reals pick(truths is_short, const double *if_short, const double *if_long) {
    return choose(is_short, load(if_short, LANES), load(if_long, LANES));
}

static hunch_score ski_pick(const hunch_ski_outcomes *lists, const uint8_t *sides, size_t count) {
    const hunch_ski_outcomes in = *lists;
    const bool starts_short = sides[0] & 1;
    scoring s = begin_with_ratio(starts_short ? in.short_cost[0] : in.long_cost[0],
                                 starts_short ? in.short_ratio[0] : in.long_ratio[0]);
    EACH_PART(count, (void)used; const truths is_short = truths_of(sides[at / LANES]);
              add_with_ratio(&s, part, pick(is_short, in.short_cost + at, in.long_cost + at),
                             pick(is_short, in.short_ratio + at, in.long_ratio + at)));
    return end_score(&s, count);
}

#endif
