/* The single trials that weigh most in a variance. */
#ifndef HUNCH_EXTREMES_H
#define HUNCH_EXTREMES_H

#include <stddef.h>

double hunch_greatest(const double *values, size_t count);
/* The first index at which x is furthest from ratio * y. */
size_t hunch_furthest_pair(const double *x, const double *y, double ratio, size_t count);

#endif
