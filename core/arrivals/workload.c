/* Scheduling with releases, weights and many machines: which simulation each algorithm is. */
#include "problems/prr.h"
#include "simulators.h"
#include "timeline.h"

size_t hunch_workload_size(size_t count) {
    return count * sizeof(hunch_entry) + hunch_sharing_size(count);
}

static bool differ(const double *values, size_t count) {
    for (size_t i = 1; i < count; i++) {
        if (values[i] != values[0]) {
            return true;
        }
    }
    return false;
}

static bool is_sorted(const double *values, size_t count) {
    for (size_t i = 1; i < count; i++) {
        if (values[i] < values[i - 1]) {
            return false;
        }
    }
    return true;
}

void hunch_workload_init(hunch_workload *workload, const hunch_arrivals *jobs, void *workspace) {
    const size_t count = jobs->count;
    hunch_entry *by_release = workspace;
    *workload = (hunch_workload){.jobs = *jobs,
                                 .releases_differ = jobs->release && differ(jobs->release, count),
                                 .weights_differ = jobs->weight && differ(jobs->weight, count),
                                 .scratch = by_release + count};
    /* A list that says nothing is dropped, so that it cannot change a result's last digit. */
    if (count == 0 || (!workload->releases_differ && hunch_release_of(jobs, 0) == 0)) {
        workload->jobs.release = NULL;
    }
    if (count == 0 || (!workload->weights_differ && hunch_weight_of(jobs, 0) == 1)) {
        workload->jobs.weight = NULL;
    }
    if (jobs->release && !is_sorted(jobs->release, count)) {
        hunch_sort(jobs->release, count, by_release, workload->scratch);
        workload->by_release = by_release;
    }
}

/* The paper's own case. */
static bool is_plain(const hunch_workload *workload) {
    return !workload->jobs.release && !workload->jobs.weight && workload->jobs.machines == 1;
}

bool hunch_workload_opt_is_bound(const hunch_workload *workload) {
    return workload->releases_differ + workload->weights_differ + (workload->jobs.machines > 1) > 1;
}

static double release_time(void *context, const hunch_job *job, size_t slot) {
    (void)context, (void)slot;
    return job->release;
}

static double predicted_left(void *context, const hunch_job *job, size_t slot) {
    (void)context, (void)slot;
    return (job->predicted - job->received) / job->weight;
}

static double actual_left(void *context, const hunch_job *job, size_t slot) {
    (void)context, (void)slot;
    return (job->actual - job->received) / job->weight;
}

double hunch_workload_opt(hunch_workload *workload) {
    if (is_plain(workload)) {
        hunch_jobs sorted;
        hunch_jobs_set_actual(&sorted, workload->jobs.actual, workload->jobs.count,
                              workload->scratch);
        return hunch_sched_opt(&sorted);
    }
    if (hunch_workload_opt_is_bound(workload)) {
        return hunch_workload_lower_bound(workload);
    }
    const hunch_priority shortest_first = {.key = actual_left, .preemptive = true, .changes = true};
    return hunch_run_priority(workload, &shortest_first, NULL);
}

double hunch_workload_cost(hunch_workload *workload, hunch_sched_kind kind, double lambda,
                           double *completions) {
    const hunch_arrivals *jobs = &workload->jobs;
    if (kind != HUNCH_SCHED_FIFO && is_plain(workload)) {
        /* With no releases nothing is preempted, so the other kinds are SPJF. */
        hunch_jobs sorted;
        hunch_jobs_init(&sorted, jobs->actual, jobs->predicted, jobs->count, workload->scratch);
        return hunch_sched_cost(&sorted, kind == HUNCH_SCHED_PRR ? lambda : 1, completions);
    }
    static const hunch_priority rules[] = {
        [HUNCH_SCHED_PRR] = {.key = predicted_left, .preemptive = true},
        [HUNCH_SCHED_SPJF_NONPREEMPTIVE] = {.key = predicted_left},
        [HUNCH_SCHED_SPRPT] = {.key = predicted_left, .preemptive = true, .changes = true},
        [HUNCH_SCHED_FIFO] = {.key = release_time},
    };
    if (kind == HUNCH_SCHED_PRR && lambda < 1) {
        return hunch_run_sharing(workload, &rules[kind], lambda, completions);
    }
    return hunch_run_priority(workload, &rules[kind], completions);
}
