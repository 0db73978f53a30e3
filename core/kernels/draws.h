/* The common case of the two samplers that most experiments use; random/sample.c and
 * random/ziggurat.c have the plain versions, and finish the rare draws that need more. */
#ifndef HUNCH_KERNELS_DRAWS_H
#define HUNCH_KERNELS_DRAWS_H

#include "lanes.h"
#include "random/ziggurat.h"

static bool fill_integers(const uint64_t *from, double lo, uint64_t size, double *out,
                          size_t count) {
    const words sizes = (words){0} + size;
    words doubts = {0};
    EACH_VECTOR(count, const words word = (words)load_or(from + at, used, 0.1);
                const words top =
                    multiply_halves(word >> 32, sizes) + (multiply_halves(word, sizes) >> 32);
                doubts |= (top & UINT32_MAX) - 1; /* its top bit: the low word is below 2^32 */
                store(out + at, ((reals)(top >> 32 | (words)splat(0x1p52)) - 0x1p52) + lo, used));
    return all(EQUAL((reals)(doubts >> 63 << 62), splat(0)));
}

#if LANES > 2
/* Each word's layer's edge, and the next. One load gives both, which is quicker than two gathers.
 */
INLINE void load_edges(const uint64_t *from, reals *outer, reals *inner) {
    const double *pairs[LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
        pairs[lane] = hunch_ziggurat_edge + hunch_layer_of(from[lane]);
    }
    load_pairs(pairs, outer, inner);
}
#endif

#if LANES == 8
/* (word >> 10 | 1) / 2^53, with the word taken as signed. */
INLINE reals across_layer(words word) {
    return _mm512_cvtepi64_pd(_mm512_srai_epi64((__m512i)word, 10) | 1) * 0x1p-53;
}

/* Writes at + each true lane's number to the start of `list`, and anything to LANES after that. */
INLINE void list_lanes(truths condition, size_t at, uint16_t *list) {
    const __m512i places = (__m512i)((words){0, 1, 2, 3, 4, 5, 6, 7} + at);
    _mm_storeu_si128((__m128i *)list,
                     _mm512_cvtepi64_epi16(_mm512_maskz_compress_epi64(condition, places)));
}
#elif LANES == 4
/* AVX2 cannot convert a word, so the top 52 bits become a fraction, and the last two are added. */
INLINE reals across_layer(words word) {
    const words two_to_four = (word ^ UINT64_C(1) << 63) >> 12 | (words)splat(2);
    const reals last = _mm256_blendv_pd(splat(0x1p-53), splat(0x3p-53), (reals)(word << 52));
    return ((reals)two_to_four - 3) + last;
}

INLINE void list_lanes(truths condition, size_t at, uint16_t *list) {
    static const uint16_t lanes_of[1 << LANES][LANES] = {
        {0}, {0},    {1},    {0, 1},    {2},    {0, 2},    {1, 2},    {0, 1, 2},
        {3}, {0, 3}, {1, 3}, {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
    uint64_t four;
    memcpy(&four, lanes_of[bits_of(condition)], sizeof four);
    four += at * UINT64_C(0x0001000100010001);
    memcpy(list, &four, sizeof four);
}
#endif

static size_t fill_ziggurat(const uint64_t *from, double *out, size_t count, uint16_t *outside) {
    size_t misses = 0;
    size_t at = 0;
#if LANES > 2
    for (; at + LANES <= count; at += LANES) {
        reals outer;
        reals inner;
        load_edges(from + at, &outer, &inner);
        const reals x = across_layer((words)load(from + at, LANES)) * outer;
        store(out + at, x, LANES);
        const truths missed = LESS_EQUAL(inner, magnitude(x));
        list_lanes(missed, at, outside + misses);
        misses += (size_t)__builtin_popcount(bits_of(missed));
    }
#endif
    for (; at < count; at++) {
        const double x = hunch_position_of(from[at]);
        const double inner = hunch_ziggurat_edge[hunch_layer_of(from[at]) + 1];
        out[at] = x;
        outside[misses] = (uint16_t)at;
        misses += !(fabs(x) < inner);
    }
    return misses;
}

#endif
