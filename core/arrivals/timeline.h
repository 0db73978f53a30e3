/* What every simulation has: the clock, the jobs still to be released, and the cost so far. */
#ifndef HUNCH_TIMELINE_H
#define HUNCH_TIMELINE_H

#include "math/sort.h"
#include "roster.h"

#include <float.h>
#include <math.h>

/* A job with this share of its length left has ended. */
#define HUNCH_ROUNDING 1e-12
/* The rounding of a release excuses at most this share of a job's length. */
#define HUNCH_RELEASE_ROUNDING 1e-6

typedef struct {
    hunch_arrivals jobs;
    const hunch_entry *by_release;
    double *completions; /* or NULL */
    size_t released, ended;
    double next_release; /* INFINITY after the last */
    bool at_release;     /* the clock stands at one */
    hunch_wide now, cost;
} hunch_timeline;

/* The job that has `rank` others released before it. */
static inline size_t hunch_timeline_job(const hunch_timeline *line, size_t rank) {
    return line->by_release ? line->by_release[rank].index : rank;
}

static inline void hunch_timeline_look_ahead(hunch_timeline *line) {
    if (line->released == line->jobs.count) {
        line->next_release = INFINITY;
    } else if (line->by_release) {
        line->next_release = line->by_release[line->released].key;
    } else {
        line->next_release = hunch_release_of(&line->jobs, line->released);
    }
}

static inline hunch_timeline hunch_timeline_start(const hunch_workload *workload,
                                                  double *completions) {
    hunch_timeline line = {
        .jobs = workload->jobs, .by_release = workload->by_release, .completions = completions};
    hunch_timeline_look_ahead(&line);
    return line;
}

/* How far from a release a job of this length may end, and still end at its instant. */
static inline double hunch_timeline_slack(double release, double length) {
    const double of_release = 2 * DBL_EPSILON * release;
    const double most = HUNCH_RELEASE_ROUNDING * length;
    return HUNCH_ROUNDING * length + (of_release < most ? of_release : most);
}

/* Moves the clock on by `wanted`, or else to the next release, and returns by how much. `length` is
 * that of the job which would end after `wanted`, or 0. */
static inline double hunch_timeline_advance(hunch_timeline *line, double wanted, double length) {
    const hunch_wide release = {line->next_release, 0};
    const double gap = hunch_wide_minus(release, line->now);
    line->at_release = line->released < line->jobs.count &&
                       gap <= wanted + hunch_timeline_slack(release.high, length);
    if (line->at_release) {
        line->now = release;
        return gap > 0 ? gap : 0;
    }
    line->now = hunch_wide_plus(line->now, wanted);
    return wanted;
}

/* Whether no more than rounding is left of a job. So a completion at the instant of a release comes
 * first, and an excess of 10^-15 does not wait behind the new job. */
static inline bool hunch_timeline_is_spent(const hunch_timeline *line, double left, double length) {
    return left <= hunch_timeline_slack(line->at_release ? line->now.high : 0, length);
}

/* Adds to the work that a job has received. Within rounding of `due`, it has exactly that much. */
static inline void hunch_timeline_credit(const hunch_timeline *line, hunch_job *job, double work,
                                         double due) {
    if (due < INFINITY && hunch_timeline_is_spent(line, (due - job->received) - work, due)) {
        job->received = due;
    } else {
        job->received += work;
    }
}

/* Gives the next job that is released now, or returns false. */
static inline bool hunch_timeline_admit(hunch_timeline *line, size_t *index) {
    if (!line->at_release || line->next_release > line->now.high) {
        return false;
    }
    *index = hunch_timeline_job(line, line->released);
    line->released++;
    hunch_timeline_look_ahead(line);
    return true;
}

/* The time now, as this job's cost counts it. */
static inline double hunch_timeline_time_for(const hunch_timeline *line, const hunch_job *job) {
    return hunch_wide_minus(line->now, (hunch_wide){line->jobs.flow ? job->release : 0, 0});
}

static inline void hunch_timeline_end(hunch_timeline *line, const hunch_job *job) {
    line->cost = hunch_wide_plus(line->cost, job->weight * hunch_timeline_time_for(line, job));
    line->ended++;
    if (line->completions) {
        line->completions[job->index] = hunch_wide_value(line->now);
    }
}

#endif
