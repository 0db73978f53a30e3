/* A distribution on the condition that it falls in a range. */
#ifndef HUNCH_TRUNCATED_H
#define HUNCH_TRUNCATED_H

#include "dist.h"

/* The most samples of other distributions that one sample may take, on average. */
enum { HUNCH_MAX_TRIES = 100000 };
/* A range that has enough mass is missed so often in a row with a chance of e^-30. */
enum { HUNCH_MAX_MISSES = 30 * HUNCH_MAX_TRIES };

/* What a truncated distribution keeps beside its hunch_dist. */
typedef struct hunch_truncation {
    const hunch_dist *base;  /* never truncated itself */
    double cdf_before, mass; /* of the base: below the range, and in it */
    hunch_moment moment;     /* of the base: `first` and `last` are at the ends of the range */
} hunch_truncation;

/* The range includes its ends, which may be infinite. `base` and `room` must outlive `dist`. Gives
 * false if the range has no mass, or too little to sample or to compute with. */
bool hunch_dist_truncate(hunch_dist *dist, const hunch_dist *base, double low, double high,
                         hunch_truncation *room);

#endif
