/* A stable radix sort, most significant bits first. Each pass splits the range that its keys
 * really span, so clustered keys cost little, and its parts soon fit in the cache. */
#include "sort.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { MAX_BITS = 10, FEW = 24 };

/* A whole number that orders as the key does, with -0 and 0 alike. */
static uint64_t ordinal(double key) {
    uint64_t bits;
    key += 0.0;
    memcpy(&bits, &key, sizeof bits);
    return bits ^ ((0 - (bits >> 63)) | UINT64_C(1) << 63);
}

static void insertion_sort(const hunch_entry *from, hunch_entry *to, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const hunch_entry entry = from[i];
        size_t place = i;
        for (; place > 0 && to[place - 1].key > entry.key; place--) {
            to[place] = to[place - 1];
        }
        to[place] = entry;
    }
}

static int bit_length(uint64_t x) {
    return 64 - __builtin_clzll(x);
}

/* Sorts `here`, and leaves the result there if `stay`, or else in `other`. Each level of the
 * recursion takes at least five of the 64 bits. */
// NOLINTNEXTLINE(misc-no-recursion)
static void split(hunch_entry *here, hunch_entry *other, size_t count, bool stay) {
    uint64_t lowest = UINT64_MAX;
    uint64_t highest = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t key = ordinal(here[i].key);
        lowest = key < lowest ? key : lowest;
        highest = key > highest ? key : highest;
    }
    if (count <= FEW || lowest == highest) {
        insertion_sort(here, stay ? here : other, count);
        return;
    }
    const int bits = bit_length(count) < MAX_BITS ? bit_length(count) : MAX_BITS;
    const int span = bit_length(highest - lowest);
    const int shift = span > bits ? span - bits : 0;
    const size_t buckets = ((highest - lowest) >> shift) + 1;
    size_t next[(1 << MAX_BITS) + 1];
    memset(next, 0, (buckets + 1) * sizeof next[0]);
    for (size_t i = 0; i < count; i++) {
        next[((ordinal(here[i].key) - lowest) >> shift) + 1]++;
    }
    for (size_t b = 1; b < buckets; b++) {
        next[b] += next[b - 1];
    }
    for (size_t i = 0; i < count; i++) {
        other[next[(ordinal(here[i].key) - lowest) >> shift]++] = here[i];
    }
    /* A run of small buckets is nearly in order, so one insertion sort finishes all of it. */
    hunch_entry *result = stay ? here : other;
    size_t finished = 0;
    for (size_t b = 0, start = 0; b < buckets; start = next[b++]) {
        if (next[b] - start > FEW) {
            insertion_sort(other + finished, result + finished, start - finished);
            split(other + start, here + start, next[b] - start, !stay);
            finished = next[b];
        }
    }
    insertion_sort(other + finished, result + finished, count - finished);
}

void hunch_sort(const double *keys, size_t count, hunch_entry *sorted, hunch_entry *spare) {
    for (size_t i = 0; i < count; i++) {
        sorted[i] = (hunch_entry){keys[i], i};
    }
    split(sorted, spare, count, true);
}
