/* The event-driven simulations behind hunch_workload_cost and hunch_workload_opt. An event is a
 * release or a completion. Each simulation lays its lists out in the workload's scratch. */
#ifndef HUNCH_SIMULATORS_H
#define HUNCH_SIMULATORS_H

#include "roster.h"

/* ---- priority.c: the jobs of least key run ---- */

typedef struct {
    /* Asked at a job's release. It is never NaN. `slot` is the job's own until it ends. */
    double (*key)(void *context, const hunch_job *job, size_t slot);
    /* NULL, or the work received at which a running job's key is due to be asked again, which is
     * more than the job has now. Changes that leave the key below `rival`, the least key of a
     * waiting job, may be skipped. It needs `preemptive` and `changes`. */
    double (*due)(void *context, const hunch_job *job, size_t slot, double rival);
    void *context;
    bool preemptive;
    bool changes; /* the running jobs' keys are asked again at each event, and when one is due */
    size_t max_steps; /* between two events, if it has `due` */
} hunch_priority;

/* Returns NaN if it takes more than `max_steps`. */
double hunch_run_priority(hunch_workload *workload, const hunch_priority *rule,
                          double *completions);

/* ---- sharing.c: preferential round-robin, for 0 <= lambda < 1 ---- */

/* No other simulation needs as much scratch. */
size_t hunch_sharing_size(size_t count);
/* The share `lambda` goes to the jobs of least key, which counts only the work of that share. The
 * rule is preemptive, and its keys change only if it has `due`. */
double hunch_run_sharing(hunch_workload *workload, const hunch_priority *rule, double lambda,
                         double *completions);

/* ---- bounds.c ---- */

/* No schedule costs less. */
double hunch_workload_lower_bound(hunch_workload *workload);
/* The error of the predicted order: the sum of max(0, w_j x_i - w_i x_j) over the pairs with i
 * before j by y / w. */
double hunch_workload_inversions(hunch_workload *workload);

#endif
