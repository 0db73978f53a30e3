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

static void sort_columns(const hunch_network *network, hunch_columns *columns) {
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
