/* Operations on lists of doubles in which an element depends on others. */
#ifndef HUNCH_VEC_H
#define HUNCH_VEC_H

#include <stddef.h>

/* Both sums carry their rounding error along, so it does not grow with the length. */
double hunch_sum(const double *x, size_t count);
void hunch_cumsum(const double *x, double *out, size_t count);

/* out[g - 1] = the sum of the x whose group is g. Groups are whole, from 1 to `group_count`.
 * `spare` has room for `group_count` values. */
void hunch_sum_by(const double *x, const double *groups, size_t count, double *out, double *spare,
                  size_t group_count);

/* out[i] = x[i] + feedback * out[i - 1], where `before` precedes out[0]. */
void hunch_filter(const double *x, double feedback, double before, double *out, size_t count);

/* Drops each value that equals the one before it, and returns how many are left. */
size_t hunch_drop_repeats(double *x, size_t count);

/* For each query, how many of the sorted values lie below it. Rising queries take linear time. */
void hunch_count_below(const double *sorted, size_t count, const double *queries, double *out,
                       size_t query_count);

#endif
