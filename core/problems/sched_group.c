#include "sched_group.h"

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
void hunch_network_init(hunch_network *network, size_t jobs) {
    size_t top = 1;
    while (2 * top < jobs) {
        top *= 2;
    }
    network->rows = jobs;
    network->count = 0;
    for (size_t p = top; p > 0; p /= 2) {
        add_pass(network, p, p, 0);
        for (size_t q = top; q > p; q /= 2) {
            add_pass(network, q - p, p, p);
        }
    }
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

void hunch_group_set_actual(hunch_sched_group *group, const hunch_kernels *kernels,
                            const hunch_network *network, const double *actual) {
    group->kernels = kernels;
    group->network = network;
    kernels->order_lists(network, actual, &group->by_actual);
    for (size_t place = 0; place < network->rows; place++) {
        for (size_t t = 0; t < HUNCH_GROUP; t++) {
            const size_t job = (size_t)group->by_actual.index[place][t];
            group->by_actual.key[place][t] = actual[t * network->rows + job];
            group->place_by_actual[t][job] = (uint8_t)place;
        }
    }
    double last[HUNCH_GROUP];
    run_in_order(&group->by_actual, network->rows, group->opt, last);
    for (size_t t = 0; t < HUNCH_GROUP; t++) {
        group->round_robin[t] = group->opt[t] + (group->opt[t] - last[t]);
    }
}

void hunch_group_set_predicted(hunch_sched_group *group, const double *predicted) {
    const size_t jobs = group->network->rows;
    group->kernels->order_lists(group->network, predicted, &group->by_predicted);
    for (size_t place = 0; place < jobs; place++) {
        for (size_t t = 0; t < HUNCH_GROUP; t++) {
            const size_t other = group->place_by_actual[t][group->by_predicted.index[place][t]];
            group->by_predicted.key[place][t] = group->by_actual.key[other][t];
            group->by_predicted.index[place][t] = (int64_t)other;
            group->by_actual.index[other][t] = (int64_t)place;
        }
    }
}

void hunch_group_costs(const hunch_sched_group *group, double lambda, double *costs) {
    const size_t jobs = group->network->rows;
    if (lambda == 1) {
        double last[HUNCH_GROUP];
        run_in_order(&group->by_predicted, jobs, costs, last);
    } else if (lambda > 0) {
        group->kernels->prr_columns(&group->by_actual, &group->by_predicted, jobs, lambda, costs);
    } else {
        memcpy(costs, group->round_robin, sizeof group->round_robin);
    }
}
