/* The lower bound on OPT, and the error that the bounds on the algorithms speak of. */
#include "queue.h"
#include "simulators.h"
#include "timeline.h"

/* The sum of w (M + x / 2), where M is a job's mean busy time when one machine, as fast as all of
 * them together, always runs the job of least x / w. */
static double by_mean_busy_time(hunch_workload *workload) {
    const hunch_arrivals *jobs = &workload->jobs;
    const double speed = (double)jobs->machines;
    char *memory = workload->scratch;
    hunch_roster roster = {0};
    hunch_queue queue = hunch_queue_carve(&memory, jobs->count, &roster);
    roster = hunch_roster_carve(&memory, jobs->count);
    hunch_timeline line = hunch_timeline_start(workload, NULL);
    hunch_wide total = {0, 0};
    while (line.released < jobs->count || queue.count > 0) {
        if (queue.count == 0) {
            hunch_timeline_advance(&line, INFINITY, 0);
        } else {
            hunch_job *job = &roster.jobs[hunch_queue_first(&queue).slot];
            const double began = hunch_timeline_time_for(&line, job);
            const double left = job->actual - job->received;
            const double elapsed = hunch_timeline_advance(&line, left / speed, 0);
            const bool ends = elapsed >= left / speed;
            const double work = ends ? left : elapsed * speed;
            const double middle = began + elapsed / 2;
            total = hunch_wide_plus(total, job->weight * (work / job->actual) * middle);
            job->received += work;
            if (ends) {
                hunch_roster_leave(&roster, hunch_queue_pop(&queue).slot);
            }
        }
        size_t index = 0;
        while (hunch_timeline_admit(&line, &index)) {
            const size_t slot = hunch_roster_enter(&roster, jobs, index);
            const hunch_job *job = &roster.jobs[slot];
            total = hunch_wide_plus(total, job->weight * job->actual / 2);
            hunch_queue_push(&queue, hunch_ticket_for(&roster, slot, job->actual / job->weight));
        }
    }
    return hunch_wide_value(total);
}

/* The cost if no job had to wait. */
static double without_waiting(const hunch_arrivals *jobs) {
    hunch_wide total = {0, 0};
    for (size_t job = 0; job < jobs->count; job++) {
        const double start = jobs->flow ? 0 : hunch_release_of(jobs, job);
        total = hunch_wide_plus(total, hunch_weight_of(jobs, job) * (start + jobs->actual[job]));
    }
    return hunch_wide_value(total);
}

double hunch_workload_lower_bound(hunch_workload *workload) {
    const double busy = by_mean_busy_time(workload);
    const double unhindered = without_waiting(&workload->jobs);
    return unhindered > busy ? unhindered : busy; /* fmax would hide an overflow's NaN */
}

/* The sum of w C on one machine without releases, when the jobs run by increasing length / w. */
static hunch_wide cost_in_order_of(hunch_workload *workload, const double *lengths) {
    const hunch_arrivals *jobs = &workload->jobs;
    char *memory = workload->scratch;
    hunch_entry *order = hunch_carve(&memory, jobs->count, sizeof(hunch_entry));
    hunch_entry *spare = hunch_carve(&memory, jobs->count, sizeof(hunch_entry));
    double *keys = hunch_carve(&memory, jobs->count, sizeof(double));
    for (size_t job = 0; job < jobs->count; job++) {
        keys[job] = lengths[job] / hunch_weight_of(jobs, job);
    }
    hunch_sort(keys, jobs->count, order, spare);
    hunch_wide now = {0, 0};
    hunch_wide cost = {0, 0};
    for (size_t place = 0; place < jobs->count; place++) {
        const size_t job = order[place].index;
        now = hunch_wide_plus(now, jobs->actual[job]);
        cost = hunch_wide_plus(cost, hunch_weight_of(jobs, job) * hunch_wide_value(now));
    }
    return cost;
}

/* Each pair that is out of order adds its term to the cost of the best order. */
double hunch_workload_inversions(hunch_workload *workload) {
    const hunch_wide predicted = cost_in_order_of(workload, workload->jobs.predicted);
    const hunch_wide best = cost_in_order_of(workload, workload->jobs.actual);
    const double excess = hunch_wide_minus(predicted, best);
    return isnan(excess) ? INFINITY : fmax(0, excess);
}
