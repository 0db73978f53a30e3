/* Short job lists go eight trials at a time: a sorting network orders them side by side, and the
 * eight passes interleave, so that neither branches nor latency hold the CPU up. */
#include "sched_trials.h"

#include "math/sort.h"
#include "prr.h"

#include <string.h>

/* Compares each row i for which (i & bit) == wanted with the row `gap` after it. */
static void add_pass(hunch_network *network, size_t gap, size_t bit, size_t wanted) {
    for (size_t i = 0; i + gap < network->rows; i++) {
        if ((i & bit) == wanted) {
            network->pairs[network->count][0] = (uint8_t)i;
            network->pairs[network->count][1] = (uint8_t)(i + gap);
            network->count++;
        }
    }
}

/* Batcher's merge exchange (Knuth, The Art of Computer Programming, Algorithm 5.2.2M). */
static void build_network(hunch_network *network, size_t rows) {
    size_t top = 1;
    while (2 * top < rows) {
        top *= 2;
    }
    network->rows = rows;
    network->count = 0;
    for (size_t p = top; p > 0; p /= 2) {
        add_pass(network, p, p, 0);
        for (size_t q = top; q > p; q /= 2) {
            add_pass(network, q - p, p, p);
        }
    }
}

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

/* Eight trials. After `link_orders`, each order's index holds the job's place in the other order, and
 * both orders' keys are the actual lengths. */
typedef struct {
    hunch_columns by_actual, by_predicted;
    uint8_t place_by_actual[HUNCH_GROUP][HUNCH_SHORT_LIST]; /* of each job */
    double opt[HUNCH_GROUP], round_robin[HUNCH_GROUP];
} group;

static void sort_trials(const hunch_sched_loop *loop, const double *values,
                        hunch_columns *columns) {
    const size_t count = loop->count;
    for (size_t job = 0; job < count; job++) {
        for (size_t t = 0; t < HUNCH_GROUP; t++) {
            columns->key[job][t] = values[t * count + job];
            columns->index[job][t] = (int64_t)job;
        }
    }
    loop->kernels->sort_columns(&loop->network, columns);
}

/* The sum of completion times when the jobs run in row order, and the last of those times. */
static void run_in_order(const hunch_columns *columns, size_t count, double *restrict cost,
                         double *restrict now) {
    memset(cost, 0, HUNCH_GROUP * sizeof *cost);
    memset(now, 0, HUNCH_GROUP * sizeof *now);
    for (size_t place = 0; place < count; place++) {
        for (size_t t = 0; t < HUNCH_GROUP; t++) {
            now[t] += columns->key[place][t];
            cost[t] += now[t];
        }
    }
}

static void take_actual(const hunch_sched_loop *loop, const double *actual, group *g) {
    if (!loop->fixed) {
        sort_trials(loop, actual, &g->by_actual);
    }
    for (size_t place = 0; place < loop->count; place++) {
        for (size_t t = 0; t < HUNCH_GROUP; t++) {
            if (loop->fixed) {
                g->by_actual.key[place][t] = loop->jobs.by_actual[place].key;
                g->by_actual.index[place][t] = (int64_t)loop->jobs.by_actual[place].index;
            }
            g->place_by_actual[t][g->by_actual.index[place][t]] = (uint8_t)place;
        }
    }
    double last[HUNCH_GROUP];
    run_in_order(&g->by_actual, loop->count, g->opt, last);
    for (size_t t = 0; t < HUNCH_GROUP; t++) {
        g->round_robin[t] = g->opt[t] + (g->opt[t] - last[t]);
    }
}

static void link_orders(group *g, size_t count) {
    for (size_t place = 0; place < count; place++) {
        for (size_t t = 0; t < HUNCH_GROUP; t++) {
            // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.*): the sort fills every row
            const size_t other = g->place_by_actual[t][g->by_predicted.index[place][t]];
            g->by_predicted.key[place][t] = g->by_actual.key[other][t];
            g->by_predicted.index[place][t] = (int64_t)other;
            g->by_actual.index[other][t] = (int64_t)place;
        }
    }
}

static void score_group(const hunch_sched_loop *loop, const group *g,
                        const hunch_sched_block *block, size_t first) {
    for (size_t t = 0; t < HUNCH_GROUP; t++) {
        block->opt[first + t] = g->opt[t];
    }
    for (size_t a = 0; a < block->algorithms; a++) {
        double *cost = block->costs[a] + first;
        if (block->lambdas[a] == 1) {
            double last[HUNCH_GROUP];
            run_in_order(&g->by_predicted, loop->count, cost, last);
        } else if (block->lambdas[a] > 0) {
            loop->kernels->prr_columns(&g->by_actual, &g->by_predicted, loop->count,
                                       block->lambdas[a], cost);
        } else {
            for (size_t t = 0; t < HUNCH_GROUP; t++) {
                cost[t] = g->round_robin[t];
            }
        }
    }
}

/* Returns how many trials it did. */
static size_t run_groups(hunch_sched_loop *loop, const hunch_sched_block *block) {
    const size_t count = loop->count;
    if (count > HUNCH_SHORT_LIST || block->trials < HUNCH_GROUP) {
        return 0;
    }
    if (loop->network.count == 0) {
        build_network(&loop->network, count);
    }
    group g;
    size_t first = 0;
    for (; first + HUNCH_GROUP <= block->trials; first += HUNCH_GROUP) {
        if (first == 0 || !loop->fixed) {
            take_actual(loop, block->actual + first * count, &g);
        }
        sort_trials(loop, block->predicted + first * count, &g.by_predicted);
        link_orders(&g, count);
        score_group(loop, &g, block, first);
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
