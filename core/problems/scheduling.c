/* Non-clairvoyant scheduling: Section 3 of Kumar, Purohit and Svitkina. */
#include "math/sort.h"
#include "prr.h"

#include <math.h>

size_t hunch_jobs_size(size_t count) {
    return 3 * count * sizeof(hunch_entry);
}

void hunch_jobs_set_actual(hunch_jobs *jobs, const double *actual, size_t count, void *workspace) {
    hunch_entry *entries = workspace;
    *jobs = (hunch_jobs){.count = count,
                         .actual = actual,
                         .by_actual = entries,
                         .by_predicted = entries + count,
                         .spare = entries + 2 * count};
    hunch_sort(actual, count, jobs->by_actual, jobs->spare);
    /* OPT runs the shortest job first. Round-robin costs 2 OPT - the sum of the lengths. */
    double now = 0;
    for (size_t i = 0; i < count; i++) {
        now += jobs->by_actual[i].key;
        jobs->opt += now;
    }
    jobs->round_robin = jobs->opt + (jobs->opt - now);
}

void hunch_jobs_set_predicted(hunch_jobs *jobs, const double *predicted) {
    jobs->predicted = predicted;
    hunch_sort(predicted, jobs->count, jobs->by_predicted, jobs->spare);
    /* The sorts are done with `spare`, which now holds each list's other value in that list's
     * order. The passes then read memory in sequence, however many jobs there are. */
    double *other = (double *)jobs->spare;
    for (size_t i = 0; i < jobs->count; i++) {
        other[i] = jobs->actual[jobs->by_predicted[i].index];
        other[jobs->count + i] = predicted[jobs->by_actual[i].index];
    }
}

void hunch_jobs_init(hunch_jobs *jobs, const double *actual, const double *predicted, size_t count,
                     void *workspace) {
    hunch_jobs_set_actual(jobs, actual, count, workspace);
    hunch_jobs_set_predicted(jobs, predicted);
}

static const double *lengths_by_predicted(const hunch_jobs *jobs) {
    return (const double *)jobs->spare;
}

double hunch_sched_opt(const hunch_jobs *jobs) {
    return jobs->opt;
}

static double spjf(const hunch_jobs *jobs, double *completions) {
    double now = 0;
    double cost = 0;
    for (size_t i = 0; i < jobs->count; i++) {
        now += lengths_by_predicted(jobs)[i];
        cost += now;
        if (completions) {
            completions[jobs->by_predicted[i].index] = now;
        }
    }
    return cost;
}

static bool precedes(double key, size_t index, const hunch_entry *entry) {
    return key < entry->key || (key == entry->key && index < entry->index);
}

/* A cursor walks each order. A job has ended if it lies behind either cursor. */
static double prr(const hunch_jobs *jobs, double lambda, double *completions) {
    const double *length = lengths_by_predicted(jobs);
    const double *prediction = length + jobs->count;
    const hunch_entry *favoured = jobs->by_predicted;
    const hunch_entry *shortest = jobs->by_actual;
    hunch_prr state = {0};
    double now = 0;
    for (size_t unfinished = jobs->count; unfinished > 0; unfinished--) {
        while (precedes(*length, favoured->index, shortest)) {
            favoured++;
            length++;
        }
        while (precedes(*prediction, shortest->index, favoured)) {
            shortest++;
            prediction++;
        }
        const hunch_prr_rates rates = hunch_prr_rates_for(lambda, unfinished);
        double elapsed;
        const bool favoured_ends = hunch_prr_step(&state, &rates, *length, shortest->key, &elapsed);
        const size_t ended = favoured_ends ? favoured->index : shortest->index;
        now += elapsed;
        if (completions) {
            completions[ended] = now;
        }
        if (favoured_ends) {
            favoured++;
            length++;
        } else {
            shortest++;
            prediction++;
        }
    }
    return state.cost;
}

double hunch_sched_cost(const hunch_jobs *jobs, double lambda, double *completions) {
    if (lambda == 1) {
        return spjf(jobs, completions);
    }
    if (lambda > 0) {
        return prr(jobs, lambda, completions);
    }
    if (completions) {
        prr(jobs, 0, completions);
    }
    return jobs->round_robin;
}

hunch_guarantees hunch_sched_guarantees(double lambda) {
    const double robustness = 2 / (1 - lambda);
    return (hunch_guarantees){fmin((1 + lambda) / (2 * fabs(lambda)), robustness), robustness};
}

double hunch_sched_bound(const hunch_jobs *jobs, double lambda) {
    const hunch_guarantees proven = hunch_sched_guarantees(lambda);
    double error = 0;
    bool in_order = true;
    for (size_t i = 0; i < jobs->count; i++) {
        error += fabs(jobs->actual[i] - jobs->predicted[i]);
        in_order = in_order && lengths_by_predicted(jobs)[i] == jobs->by_actual[i].key;
    }
    /* The theorems take the shortest job as the unit of time. */
    const double by_error =
        error > 0 ? 1 + 2 * (error / jobs->by_actual[0].key) / (double)jobs->count : 1;
    const bool sharper = in_order && lambda < 1; /* SPJF's lemma speaks of the error alone */
    return fmin(by_error / fabs(lambda), sharper ? proven.consistency : proven.robustness);
}
