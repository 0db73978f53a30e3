#include "sched_trials.h"

#include "prr.h"
#include "sched_group.h"

#include <string.h>

void hunch_sched_loop_init(hunch_sched_loop *loop, const hunch_kernels *kernels, size_t count,
                           const double *fixed, void *workspace) {
    loop->kernels = kernels;
    loop->count = count;
    loop->fixed = fixed != NULL;
    loop->workspace = workspace;
    loop->network.count = 0;
    if (fixed) {
        hunch_jobs_set_actual(&loop->jobs, fixed, count, workspace);
    }
}

/* Returns how many trials it did. */
static size_t run_groups(hunch_sched_loop *loop, const hunch_sched_block *block) {
    const size_t count = loop->count;
    if (count > HUNCH_SHORT_LIST || block->trials < HUNCH_GROUP) {
        return 0;
    }
    if (loop->network.count == 0) {
        hunch_network_init(&loop->network, count);
    }
    hunch_sched_group group;
    size_t first = 0;
    for (; first + HUNCH_GROUP <= block->trials; first += HUNCH_GROUP) {
        if (first == 0 || !loop->fixed) {
            hunch_group_set_actual(&group, loop->kernels, &loop->network,
                                   block->actual + first * count);
        }
        hunch_group_set_predicted(&group, block->predicted + first * count);
        memcpy(block->opt + first, group.opt, sizeof group.opt);
        for (size_t a = 0; a < block->algorithms; a++) {
            hunch_group_costs(&group, block->lambdas[a], block->costs[a] + first);
        }
    }
    return first;
}

void hunch_sched_trials(hunch_sched_loop *loop, const hunch_sched_block *block) {
    const size_t count = loop->count;
    for (size_t t = run_groups(loop, block); t < block->trials; t++) {
        if (!loop->fixed) {
            hunch_jobs_set_actual(&loop->jobs, block->actual + t * count, count, loop->workspace);
        }
        hunch_jobs_set_predicted(&loop->jobs, block->predicted + t * count);
        block->opt[t] = hunch_sched_opt(&loop->jobs);
        for (size_t a = 0; a < block->algorithms; a++) {
            block->costs[a][t] = hunch_sched_cost(&loop->jobs, block->lambdas[a], NULL);
        }
    }
    for (size_t t = 0; t < block->trials; t++) {
        block->error[t] =
            loop->kernels->distance(block->actual + t * count, block->predicted + t * count, count);
    }
}
