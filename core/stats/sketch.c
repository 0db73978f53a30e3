#include "sketch.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { FRACTION_BITS = 52, KEPT_BITS = 11 };

enum { FIRST_BITS = 6, SLOTS_PER_BUCKET = 4 }; /* a sparse table seldom needs a second look */

static uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* The sign, the exponent and the leading digits. */
static uint64_t bucket_of(double value) {
    return bits_of(value) >> (FRACTION_BITS - KEPT_BITS);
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

static size_t slot_count(const hunch_counter *counter) {
    return counter->slots ? (size_t)1 << counter->bits : 0;
}

/* The slot of this value's bucket, or the free one where that belongs. */
static hunch_bucket *slot_of(hunch_bucket *slots, int bits, double value) {
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    const uint64_t bucket = bucket_of(value);
    size_t at = (size_t)((bucket * golden_ratio) >> (64 - bits));
    while (bucket_of(slots[at].least) != bucket && slots[at].count > 0) {
        at = (at + 1) & (((size_t)1 << bits) - 1);
    }
    return &slots[at];
}

static void grow(hunch_counter *counter) {
    const int bits = counter->slots ? counter->bits + 1 : FIRST_BITS;
    const size_t size = sizeof(hunch_bucket) << bits;
    hunch_bucket *slots = memset(counter->allocate(counter->host, size), 0, size);
    for (size_t i = 0; i < slot_count(counter); i++) {
        if (counter->slots[i].count > 0) {
            *slot_of(slots, bits, counter->slots[i].least) = counter->slots[i];
        }
    }
    counter->slots = slots;
    counter->bits = bits;
}

static inline void add(hunch_counter *counter, double value, size_t times) {
    value += 0.0; /* -0 is 0 */
    hunch_bucket *slot = slot_of(counter->slots, counter->bits, value);
    const bool is_new = slot->count == 0;
    slot->count += times;
    if (is_new || value < slot->least) {
        slot->least = value;
    }
    if (is_new && ++counter->used * SLOTS_PER_BUCKET > slot_count(counter)) {
        grow(counter);
    }
}

/* Boyer and Moore's vote gives the value that has a majority, if one has, or else another. */
static double vote(const double *values, size_t count) {
    double leader = 0;
    int lead = 0;
    for (size_t i = 0; i < count; i++) {
        leader = lead == 0 ? values[i] : leader;
        lead += values[i] == leader ? 1 : -1;
    }
    return leader;
}

/* Where costs are whole numbers, one ratio is often most of them. Each addition to its count would
 * wait for the one before, so it is counted apart. */
void hunch_counter_add(hunch_counter *counter, const double *values, size_t count) {
    enum { CHUNK = 1024, VOTERS = 15 };
    if (!counter->slots) {
        grow(counter);
    }
    for (size_t done = 0; done < count; done += CHUNK) {
        const size_t size = count - done < CHUNK ? count - done : CHUNK;
        const double common = vote(values + done, size < VOTERS ? size : VOTERS);
        double others[CHUNK];
        size_t other_count = 0;
        for (size_t i = done; i < done + size; i++) {
            others[other_count] = values[i];
            other_count += bits_of(values[i]) != bits_of(common);
        }
        add(counter, common, size - other_count);
        for (size_t i = 0; i < other_count; i++) {
            add(counter, others[i], 1);
        }
    }
}

void hunch_counter_clear(hunch_counter *counter) {
    if (counter->used > 0) {
        memset(counter->slots, 0, slot_count(counter) * sizeof(hunch_bucket));
        counter->used = 0;
    }
}

static int by_value(const void *first, const void *second) {
    const double a = ((const hunch_bucket *)first)->least;
    const double b = ((const hunch_bucket *)second)->least;
    return (a > b) - (a < b);
}

void hunch_counter_sketch(const hunch_counter *counter, hunch_bucket *out) {
    size_t size = 0;
    for (size_t i = 0; i < slot_count(counter); i++) {
        if (counter->slots[i].count > 0) {
            out[size++] = counter->slots[i];
        }
    }
    qsort(out, size, sizeof *out, by_value);
}
