/* A distribution as a shifted and scaled standard one, so that distributions which differ only in
 * location and scale can use the same draws. */
#ifndef HUNCH_STANDARD_H
#define HUNCH_STANDARD_H

#include "dist.h"

/* With z the standard draw from a word, shift + scale * z is the very number that the whole
 * distribution draws from that word, or its logarithm. */
typedef struct {
    hunch_dist standard;
    double shift, scale;
    bool is_logarithm;
} hunch_scaled;

hunch_scaled hunch_standardize(const hunch_dist *dist);

/* Turns standard draws into the whole distribution's. Gives `room`, or `draws` if they are equal.
 */
const double *hunch_scale(const hunch_kernels *kernels, const hunch_scaled *dist,
                          const double *draws, double *room, size_t count);

/* An order in which equal distributions are neighbours. Those made from lists are compared by where
 * their lists lie, so this is quick. */
int hunch_dist_compare(const hunch_dist *a, const hunch_dist *b);
int hunch_scaled_compare(const hunch_scaled *a, const hunch_scaled *b);

/* Whether the two draw the same numbers, going by what their lists hold. */
bool hunch_dist_equal(const hunch_dist *a, const hunch_dist *b);

/* -1, 0 or 1. */
#define HUNCH_ORDER(a, b) (((a) > (b)) - ((a) < (b)))

#endif
