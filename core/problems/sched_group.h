/* Short job lists go eight trials at a time: a sorting network orders them side by side, and the
 * eight passes run abreast, so that neither branches nor latency hold the CPU up. scheduling.c has
 * the plain version. */
#ifndef HUNCH_SCHED_GROUP_H
#define HUNCH_SCHED_GROUP_H

#include "kernels/kernels.h"

/* Eight trials. Once it has predictions, each order's index holds the job's place in the other
 * order, and both orders' keys are the actual lengths. */
typedef struct {
    hunch_columns by_actual, by_predicted;
    uint8_t place_by_actual[HUNCH_GROUP][HUNCH_SHORT_LIST]; /* of each job */
    double opt[HUNCH_GROUP], round_robin[HUNCH_GROUP];
    const hunch_kernels *kernels;
    const hunch_network *network;
} hunch_sched_group;

/* For lists of at most HUNCH_SHORT_LIST jobs. */
void hunch_network_init(hunch_network *network, size_t jobs);

/* The eight lists lie one after another. The network must outlive the group. */
void hunch_group_set_actual(hunch_sched_group *group, const hunch_kernels *kernels,
                            const hunch_network *network, const double *actual);
/* This may be called any number of times. */
void hunch_group_set_predicted(hunch_sched_group *group, const double *predicted);

/* hunch_sched_cost of each trial. */
void hunch_group_costs(const hunch_sched_group *group, double lambda, double *costs);

#endif
