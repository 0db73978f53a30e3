#include "sketch.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { FRACTION_BITS = 52, KEPT_BITS = 11 };

/* The exponent and the leading digits, which order numbers >= 0 as their values do. */
static uint64_t bucket_of(double value) {
    const double size = fabs(value); /* -0 is 0 */
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    return bits >> (FRACTION_BITS - KEPT_BITS);
}

/* `next` is not below anything in the sketch. Returns the new size. */
static size_t append(hunch_bucket *sketch, size_t size, hunch_bucket next) {
    if (size > 0 && bucket_of(sketch[size - 1].least) == bucket_of(next.least)) {
        sketch[size - 1].count += next.count;
        return size;
    }
    sketch[size] = next;
    return size + 1;
}

size_t hunch_sketch_of(const double *sorted, size_t count, hunch_bucket *out) {
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        size = append(out, size, (hunch_bucket){fabs(sorted[i]), 1});
    }
    return size;
}

size_t hunch_sketch_merge(const hunch_bucket *a, size_t a_size, const hunch_bucket *b,
                          size_t b_size, hunch_bucket *out) {
    size_t size = 0;
    size_t i = 0;
    size_t j = 0;
    while (i < a_size || j < b_size) {
        const bool from_a = j == b_size || (i < a_size && a[i].least <= b[j].least);
        size = append(out, size, from_a ? a[i++] : b[j++]);
    }
    return size;
}
