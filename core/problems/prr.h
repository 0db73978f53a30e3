/* One step of preferential round-robin, shared by the plain and the batched pass so that both
 * round alike. All waiting jobs have received the same amount, so the next job to end is the
 * favoured one or the shortest one. */
#ifndef HUNCH_PRR_H
#define HUNCH_PRR_H

#include "hunch.h"

#include <math.h>

/* The rates while `active` jobs remain, and the time that one unit of work takes at each. */
typedef struct {
    double active, lambda, share, per_shared, per_favoured;
} hunch_prr_rates;

typedef struct {
    double shared; /* what every unfinished job has received */
    double extra;  /* what the favoured job has received beyond that */
    double cost;
} hunch_prr;

static inline hunch_prr_rates hunch_prr_rates_for(double lambda, size_t unfinished) {
    const double active = (double)unfinished;
    const double rest = 1 - lambda;
    return (hunch_prr_rates){active, lambda, rest / active, active / rest,
                             active / (rest + active * lambda)};
}

/* Runs until a job ends, given the lengths of the two that might. Returns whether it was the
 * favoured one, and sets `elapsed`. */
static inline bool hunch_prr_step(hunch_prr *prr, const hunch_prr_rates *rates, double favoured,
                                  double shortest, double *elapsed) {
    const double by_favour = (favoured - prr->shared - prr->extra) * rates->per_favoured;
    const double by_share = (shortest - prr->shared) * rates->per_shared;
    /* Which one ends cannot be predicted, so this is written to compile without a branch. */
    static const double kept[2] = {1, 0};
    const double sooner = by_share < by_favour ? by_share : by_favour;
    const bool favoured_ends = !signbit(by_share - by_favour);
    *elapsed = sooner;
    prr->cost += sooner * rates->active;
    prr->shared += sooner * rates->share;
    prr->extra = (prr->extra + sooner * rates->lambda) * kept[favoured_ends];
    return favoured_ends;
}

/* The two halves of hunch_jobs_init, for jobs that stay while their predictions change. */
void hunch_jobs_set_actual(hunch_jobs *jobs, const double *actual, size_t count, void *workspace);
void hunch_jobs_set_predicted(hunch_jobs *jobs, const double *predicted);

#endif
