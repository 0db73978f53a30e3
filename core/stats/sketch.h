/* A sketch of the distribution of numbers >= 0, for percentiles. Each power of two is cut into
 * 2^11 buckets, so the values in one differ by less than 0.05%. A bucket keeps its least value and
 * a whole count. Neither depends on the order of merging, and an atom is kept exactly. */
#ifndef HUNCH_SKETCH_H
#define HUNCH_SKETCH_H

#include <stddef.h>
#include <stdint.h>

/* A sketch is the buckets that are not empty, in order. */
typedef struct {
    double least;
    uint64_t count;
} hunch_bucket;

/* Each of these returns the number of buckets in `out`, which has room for all of its input. */
size_t hunch_sketch_of(const double *sorted, size_t count, hunch_bucket *out);
size_t hunch_sketch_merge(const hunch_bucket *a, size_t a_size, const hunch_bucket *b,
                          size_t b_size, hunch_bucket *out);

#endif
