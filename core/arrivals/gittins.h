/* The Gittins rank of a job, from tables that were fitted to the ratio of length to prediction. */
#ifndef HUNCH_GITTINS_H
#define HUNCH_GITTINS_H

#include "simulators.h"

/* Both lists are in units of a job's prediction. Past the last checkpoint, each one is twice the
 * one before, and is its own rank. */
typedef struct {
    size_t count;              /* at least 2 */
    const double *checkpoints; /* rising from 0 */
    const double *ranks;
} hunch_rank_table;

typedef struct {
    size_t bins;         /* 0 if the predictions are ignored */
    const double *edges; /* the greatest prediction of each bin but the last */
    /* One for each bin. One more is for a prediction of at most 0, which is taken to be 1. */
    const hunch_rank_table *tables;
} hunch_gittins;

/* Where a job stands in the rule. */
typedef struct {
    uint32_t table;
    uint32_t last; /* of that table's checkpoints, the last that the job has reached */
} hunch_standing;

typedef struct {
    const hunch_gittins *rule;
    hunch_standing *standings; /* room for one in each slot */
} hunch_gittins_run;

/* It holds on to `run`. */
hunch_priority hunch_gittins_priority(hunch_gittins_run *run);

#endif
