#include "measure.h"

void hunch_block_start(hunch_block *block, const double *opt, size_t count) {
    block->opt = opt;
    block->count = count;
    if (block->measures->totals) {
        block->of_opt = block->kernels->moments(opt, count);
    } else {
        block->of_opt.mean = block->kernels->mean(opt, count);
    }
}

static hunch_moments moments_of_ratios(const hunch_block *block, const double *x, const double *y) {
    block->kernels->ratios(x, y, block->scratch, block->count);
    return block->kernels->moments(block->scratch, block->count);
}

hunch_score hunch_measure(const hunch_block *block, const hunch_outcome *own, hunch_measured *out) {
    const hunch_kernels *kernels = block->kernels;
    const hunch_measures *measures = block->measures;
    const bool keeps_ratios =
        measures->sketch || measures->derived[HUNCH_RATIO] || measures->derived[HUNCH_DIFFERENCE];
    const hunch_score score =
        kernels->score(own->costs, block->opt, keeps_ratios ? own->ratios : NULL, block->count);
    if (measures->totals) {
        out->totals =
            kernels->pair(own->costs, score.mean_cost, block->opt, block->of_opt, block->count);
    }
    if (measures->derived[HUNCH_RATIO]) {
        out->of[HUNCH_RATIO] = kernels->moments(own->ratios, block->count);
    }
    if (measures->derived[HUNCH_INVERSE_RATIO]) {
        out->of[HUNCH_INVERSE_RATIO] = moments_of_ratios(block, block->opt, own->costs);
    }
    if (measures->sketch) {
        hunch_counter_add(own->counter, own->ratios, block->count);
    }
    return score;
}

void hunch_measure_against(const hunch_block *block, const hunch_outcome *own,
                           const hunch_outcome *baseline, hunch_measured *out) {
    if (block->measures->derived[HUNCH_DIFFERENCE]) {
        block->kernels->apply(HUNCH_SUBTRACT, (hunch_operand){own->ratios, 1},
                              (hunch_operand){baseline->ratios, 1}, block->scratch, block->count);
        out->of[HUNCH_DIFFERENCE] = block->kernels->moments(block->scratch, block->count);
    }
    if (block->measures->derived[HUNCH_BASELINE_RATIO]) {
        out->of[HUNCH_BASELINE_RATIO] = moments_of_ratios(block, own->costs, baseline->costs);
    }
}
