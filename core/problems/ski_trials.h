/* The trial loop for ski rental with built-in algorithms. It gives the bytes of the general loop in
 * bindings/lib/engine, where the Lua between the kernels would take a third of the time. */
#ifndef HUNCH_SKI_TRIALS_H
#define HUNCH_SKI_TRIALS_H

#include "stats/tally.h"

typedef struct {
    const hunch_kernels *kernels;
    uint64_t seed, actual_purpose, noise_purpose;
    size_t count, algorithms; /* trials in a block, and rules */
    const hunch_ski *rules;
    const hunch_dist *days;
    /* The prediction is the actual value plus or times a draw from `noise`. If that is NULL,
     * `predict` fills `predicted` instead; it may leave by longjmp. */
    const hunch_dist *noise;
    hunch_operation operation;
    void (*predict)(void *context, uint64_t block);
    void *context;
    double *actual, *predicted, *opt, *spare; /* each has room for `count` */
} hunch_ski_loop;

/* Tallies 2^depth blocks from `first` on, merging them pairwise. `tallies` has room for depth + 1,
 * and the result is the first. Returns false if a drawn value is not finite. */
bool hunch_ski_trials(const hunch_ski_loop *loop, uint64_t first, int depth, hunch_tally *tallies);

#endif
