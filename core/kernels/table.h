/* All kernels at the width LANES. */
#ifndef HUNCH_KERNELS_TABLE_H
#define HUNCH_KERNELS_TABLE_H

#include "arithmetic.h"
#include "bits.h"
#include "draws.h"
#include "network.h"
#include "noise.h"
#include "prr_columns.h"
#include "ski.h"
#include "ski_picks.h"
#include "sums.h"

#define KERNEL_TABLE(level)                                                                        \
    {                                                                                              \
        .name = (level), .bits = fill_bits, .units = fill_units, .integers = fill_integers,        \
        .ziggurat = fill_ziggurat, .exp = fill_exp, .log = fill_log, .affine = affine,             \
        .apply = apply, .choices = fill_choices, .gaps = gaps, .find_below = find_below,           \
        .perturb = perturb, .replace = replace, .slots = fill_slots, .find_outside = find_outside, \
        .distance = distance, .mean = mean, .moments = moments, .pair = pair,                      \
        .ratios = fill_ratios, .score = score, .ski_mean_opt = ski_mean_opt,                       \
        .ski_score_costs = ski_score_costs, .ski_offline = ski_offline, .ski_costs = ski_costs,    \
        .ski_score = ski_score, .ski_sides = ski_sides, .ski_outcomes = ski_outcomes,              \
        .ski_pick = ski_pick, .order_lists = order_lists, .prr_columns = prr_columns,              \
    }

#endif
