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

static size_t fill_ziggurat(const uint64_t *from, double *out, size_t count, uint16_t *outside) {
    size_t misses = 0;
    size_t at = 0;
#if LANES == 8
    /* One load gives a layer's edge and the next, which is quicker than two gathers. */
    for (; at + LANES <= count; at += LANES) {
        __m256d quarters[4];
        for (size_t q = 0; q < 4; q++) {
            const size_t lane = at + q % 2 + q / 2 * 4;
            quarters[q] = _mm256_loadu2_m128d(hunch_ziggurat_edge + hunch_layer_of(from[lane + 2]),
                                              hunch_ziggurat_edge + hunch_layer_of(from[lane]));
        }
        const reals even = _mm512_insertf64x4(_mm512_castpd256_pd512(quarters[0]), quarters[2], 1);
        const reals odd = _mm512_insertf64x4(_mm512_castpd256_pd512(quarters[1]), quarters[3], 1);
        const __m512i across = _mm512_srai_epi64(_mm512_loadu_si512(from + at), 10) | 1;
        const reals x = _mm512_cvtepi64_pd(across) * 0x1p-53 * _mm512_unpacklo_pd(even, odd);
        store(out + at, x, LANES);
        const truths missed = LESS_EQUAL(_mm512_unpackhi_pd(even, odd), magnitude(x));
        const __m512i places = (__m512i)((words){0, 1, 2, 3, 4, 5, 6, 7} + at);
        _mm_storeu_si128((__m128i *)(outside + misses),
                         _mm512_cvtepi64_epi16(_mm512_maskz_compress_epi64(missed, places)));
        misses += (size_t)__builtin_popcount(missed);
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
