/* Sorts eight short lists at once, without a branch; ../sort.c has the plain version. */
#ifndef HUNCH_KERNELS_NETWORK_H
#define HUNCH_KERNELS_NETWORK_H

#include "lanes.h"

INLINE truths index_less(reals a, reals b) {
#if LANES == 8
    return _mm512_cmplt_epi64_mask((__m512i)a, (__m512i)b);
#else
    return (words){0} - (((words)a - (words)b) >> 63);
#endif
}

#if LANES == 8
/* Half the memory traffic: each key's lowest bits give way to its index, so one value moves, not
 * two. That misorders only keys that differ in nothing but those bits. Returns whether all are in
 * order. */
static bool sort_packed(const hunch_network *network, hunch_columns *columns) {
    const __m512i low_bits = _mm512_set1_epi64(HUNCH_SHORT_LIST - 1);
    __m512i packed[HUNCH_SHORT_LIST];
    reals keys[HUNCH_SHORT_LIST];
    for (size_t row = 0; row < network->rows; row++) {
        keys[row] = load(columns->key[row], LANES);
        const __m512i bits = (__m512i)(keys[row] + 0.0);
        const __m512i ordinal = bits ^ _mm512_srli_epi64(_mm512_srai_epi64(bits, 63), 1);
        packed[row] = (ordinal & ~low_bits) | (long long)row;
    }
    for (size_t step = 0; step < network->count; step++) {
        __m512i *upper = &packed[network->pairs[step][0]];
        __m512i *lower = &packed[network->pairs[step][1]];
        const __m512i a =
            *upper; // NOLINT(clang-analyzer-core.uninitialized.Assign): pairs are rows
        const __m512i b = *lower;
        *upper = _mm512_min_epi64(a, b);
        *lower = _mm512_max_epi64(a, b);
    }
    truths ordered = 0xff;
    reals previous = splat(-INFINITY);
    for (size_t row = 0; row < network->rows; row++) {
        const __m512i index = packed[row] & low_bits;
        const __m512i cell = index << 3 | (__m512i){0, 1, 2, 3, 4, 5, 6, 7};
        const reals key = _mm512_i64gather_pd(cell, keys, sizeof(double));
        ordered &= LESS_EQUAL(previous, key);
        store(columns->key[row], previous = key, LANES);
        memcpy(columns->index[row], &index, sizeof index);
    }
    return all(ordered);
}
#endif

static void sort_columns(const hunch_network *network, hunch_columns *columns) {
#if LANES == 8
    if (sort_packed(network, columns)) {
        return;
    }
#endif
    for (size_t step = 0; step < network->count; step++) {
        const size_t upper = network->pairs[step][0];
        const size_t lower = network->pairs[step][1];
        for (size_t at = 0; at < HUNCH_GROUP; at += LANES) {
            const reals a = load(&columns->key[upper][at], LANES);
            const reals b = load(&columns->key[lower][at], LANES);
            const reals i = load(&columns->index[upper][at], LANES); /* only moved, as bits */
            const reals j = load(&columns->index[lower][at], LANES);
            const truths swap = LESS(b, a) | (EQUAL(a, b) & index_less(j, i));
            const reals first = choose(swap, j, i);
            const reals second = choose(swap, i, j);
            store(&columns->key[upper][at], choose(swap, b, a), LANES);
            store(&columns->key[lower][at], choose(swap, a, b), LANES);
            memcpy(&columns->index[upper][at], &first, sizeof first);
            memcpy(&columns->index[lower][at], &second, sizeof second);
        }
    }
}

#endif
