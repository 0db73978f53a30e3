/* The released, unfinished jobs. Each has one record, so a job that has waited long costs one cache
 * miss. A slot is used again once its job has ended, so a short queue touches little memory. */
#ifndef HUNCH_ROSTER_H
#define HUNCH_ROSTER_H

#include "carve.h"
#include "hunch.h"
#include "wide.h"

typedef struct {
    double actual, predicted, release, weight;
    double received;
    hunch_wide tag; /* for sharing.c */
    uint32_t state; /* 0 until the simulation has taken it in */
    uint32_t index; /* in the input */
} hunch_job;

typedef struct {
    hunch_job *jobs;
    uint32_t *vacant;
    size_t used, vacant_count;
} hunch_roster;

static inline double hunch_release_of(const hunch_arrivals *jobs, size_t index) {
    return jobs->release ? jobs->release[index] : 0;
}

static inline double hunch_weight_of(const hunch_arrivals *jobs, size_t index) {
    return jobs->weight ? jobs->weight[index] : 1;
}

/* Sets all but the tag. */
static inline void hunch_job_read(hunch_job *job, const hunch_arrivals *jobs, size_t index) {
    job->actual = jobs->actual[index];
    job->predicted = jobs->predicted ? jobs->predicted[index] : 0;
    job->release = hunch_release_of(jobs, index);
    job->weight = hunch_weight_of(jobs, index);
    job->received = 0;
    job->state = 0;
    job->index = (uint32_t)index;
}

static inline size_t hunch_roster_size(size_t count) {
    return count * (sizeof(hunch_job) + sizeof(uint32_t));
}

/* It ends in a list of small items, so it is carved last. */
static inline hunch_roster hunch_roster_carve(char **memory, size_t count) {
    hunch_roster roster = {.jobs = hunch_carve(memory, count, sizeof(hunch_job))};
    roster.vacant = hunch_carve(memory, count, sizeof(uint32_t));
    return roster;
}

/* Returns the job's slot. */
static inline size_t hunch_roster_enter(hunch_roster *roster, const hunch_arrivals *jobs,
                                        size_t index) {
    const size_t slot =
        roster->vacant_count > 0 ? roster->vacant[--roster->vacant_count] : roster->used++;
    hunch_job_read(&roster->jobs[slot], jobs, index);
    return slot;
}

static inline void hunch_roster_leave(hunch_roster *roster, size_t slot) {
    roster->vacant[roster->vacant_count++] = (uint32_t)slot;
}

#endif
