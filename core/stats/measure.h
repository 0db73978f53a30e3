/* The measuring stage, which is the same for every problem: a block's costs become its tally. */
#ifndef HUNCH_MEASURE_H
#define HUNCH_MEASURE_H

#include "sketch.h"
#include "tally.h"

/* What all algorithms in a block have in common. */
typedef struct {
    const hunch_kernels *kernels;
    const hunch_measures *measures;
    double *scratch; /* room for a block */
    /* hunch_block_start sets these. */
    size_t count;
    const double *opt;
    hunch_moments of_opt; /* only its mean, unless the totals are asked for */
} hunch_block;

/* One algorithm's trials in a block. */
typedef struct {
    const double *costs;
    double *ratios;         /* room for them; not used if there are no further measures */
    hunch_counter *counter; /* takes them in, if a sketch is asked for */
} hunch_outcome;

void hunch_block_start(hunch_block *block, const double *opt, size_t count);

/* Gives the score, and sets all of `out` that needs neither a baseline nor a metric. */
hunch_score hunch_measure(const hunch_block *block, const hunch_outcome *own, hunch_measured *out);

/* Sets what needs a baseline. Both have been through hunch_measure. */
void hunch_measure_against(const hunch_block *block, const hunch_outcome *own,
                           const hunch_outcome *baseline, hunch_measured *out);

#endif
