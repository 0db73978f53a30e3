/* A sketch of the distribution of some numbers, for percentiles. Each power of two is cut into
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

/* A sketch in the making: a hash table of buckets. It starts as zeros but for its allocator. */
typedef struct {
    void *(*allocate)(void *host, size_t size); /* may leave by longjmp; nothing is freed */
    void *host;
    hunch_bucket *slots;
    int bits; /* of their number */
    size_t used;
} hunch_counter;

void hunch_counter_add(hunch_counter *counter, const double *values, size_t count);
void hunch_counter_clear(hunch_counter *counter);
/* Writes its `used` buckets in order. */
void hunch_counter_sketch(const hunch_counter *counter, hunch_bucket *out);

/* Returns the number of buckets in `out`, which has room for those of both. */
size_t hunch_sketch_merge(const hunch_bucket *a, size_t a_size, const hunch_bucket *b,
                          size_t b_size, hunch_bucket *out);

#endif
