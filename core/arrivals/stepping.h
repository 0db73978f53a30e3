/* Schedulers that set the rates themselves. Several can share the machines: each is a part with its
 * own speed and clock, sees only the work that it gave, and is told when a job ends.
 *
 * Here a job is known by its rank, the number of jobs released before it. */
#ifndef HUNCH_STEPPING_H
#define HUNCH_STEPPING_H

#include "timeline.h"

enum { HUNCH_MAX_STEPS_BETWEEN_EVENTS = 10000000 };

typedef struct {
    size_t rank;
    double rate; /* in real time, and above 0 */
} hunch_service;

typedef struct {
    double speed;
    double left;           /* real time until it must be asked again */
    hunch_service *served; /* unfinished jobs, each at most once */
    size_t served_count;
    double *received; /* of each job, from this part */
} hunch_part;

typedef struct hunch_stepper {
    /* Sets the part's `served`, `served_count` and `left`. */
    void (*ask)(struct hunch_stepper *stepper, size_t part);
    void *context;
    size_t max_steps;

    hunch_timeline line;
    hunch_part *parts;
    size_t part_count;
    double *length, *left; /* of each released job; `left` is 0 once it has ended */
    size_t *ended;         /* the jobs that have, in that order */
    hunch_service *served; /* by all parts together */
    double *total_rate;    /* 0 between steps */
    size_t idle_steps;     /* in a row */
    size_t waker;          /* the part whose duration runs out first */
} hunch_stepper;

typedef enum {
    HUNCH_STEPS_DONE,
    HUNCH_STEPS_STALLED,  /* no rate, no duration and no release to come */
    HUNCH_STEPS_IDLE,     /* too many in a row did no work */
    HUNCH_STEPS_TINY,     /* too many without a release or a completion */
    HUNCH_STEPS_TOO_MANY, /* more than max_steps */
} hunch_steps_outcome;

size_t hunch_stepper_size(size_t jobs, size_t parts);
/* The caller then sets `ask`, `context` and `max_steps`. `completions` is not NULL. */
void hunch_stepper_init(hunch_stepper *stepper, const hunch_workload *workload,
                        const double *speeds, size_t parts, double *completions, void *workspace);
/* No part is asked while there is no job to run. */
hunch_steps_outcome hunch_stepper_run(hunch_stepper *stepper);
double hunch_stepper_now(const hunch_stepper *stepper);
/* Of a run that is done. */
double hunch_stepper_cost(const hunch_stepper *stepper);

#endif
