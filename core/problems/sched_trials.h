/* The trial loop for scheduling. */
#ifndef HUNCH_SCHED_TRIALS_H
#define HUNCH_SCHED_TRIALS_H

#include "kernels/kernels.h"

/* What a run of trials with one number of jobs keeps between blocks. */
typedef struct {
    const hunch_kernels *kernels;
    size_t count; /* jobs in a trial */
    bool fixed;   /* every trial has the same jobs, which `jobs` holds sorted */
    hunch_jobs jobs;
    void *workspace;
    hunch_network network;
} hunch_sched_loop;

/* Trials lie one after another in `actual` and `predicted`; the outputs have one value a trial. */
typedef struct {
    size_t trials, algorithms;
    const double *actual, *predicted, *lambdas;
    double *opt, *error;
    double *const *costs; /* one list for each lambda */
} hunch_sched_block;

/* `fixed` is the jobs of every trial, or NULL. It must outlive the loop, and so must the
 * workspace of hunch_jobs_size(count) bytes. */
void hunch_sched_loop_init(hunch_sched_loop *loop, const hunch_kernels *kernels, size_t count,
                           const double *fixed, void *workspace);

/* Gives the same bits as hunch_sched_opt and hunch_sched_cost on each trial. */
void hunch_sched_trials(hunch_sched_loop *loop, const hunch_sched_block *block);

#endif
