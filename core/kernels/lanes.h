/* Vectors of LANES doubles, in the vector extension that gcc and clang share. */
#ifndef HUNCH_KERNELS_LANES_H
#define HUNCH_KERNELS_LANES_H

#include "kernels.h"

#include <math.h>
#include <string.h>

#if LANES > 2
#include <immintrin.h>
#endif

#define INLINE static inline __attribute__((always_inline, unused))

typedef double reals __attribute__((vector_size(LANES * 8)));
typedef uint64_t words __attribute__((vector_size(LANES * 8)));

/* A truth value for each lane. AVX-512 keeps these in registers of their own. */
#if LANES == 8
typedef __mmask8 truths;
#define LESS(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ)
#define LESS_EQUAL(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ)
#define EQUAL(a, b) _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ)
#else
typedef words truths;
#define LESS(a, b) ((truths)((a) < (b)))
#define LESS_EQUAL(a, b) ((truths)((a) <= (b)))
#define EQUAL(a, b) ((truths)((a) == (b)))
#endif

INLINE reals choose(truths condition, reals yes, reals no) {
#if LANES == 8
    return _mm512_mask_blend_pd(condition, no, yes);
#elif LANES == 4
    return _mm256_blendv_pd(no, yes, (reals)condition);
#else
    return (reals)((condition & (words)yes) | (~condition & (words)no));
#endif
}

INLINE bool all(truths condition) {
#if LANES == 8
    return condition == 0xff;
#elif LANES == 4
    return _mm256_movemask_pd((reals)condition) == 0xf;
#else
    return (condition[0] & condition[1]) != 0;
#endif
}

/* Bit i stands for lane i. */
INLINE uint8_t bits_of(truths condition) {
#if LANES == 8
    return condition;
#elif LANES == 4
    return (uint8_t)_mm256_movemask_pd((reals)condition);
#else
    return (uint8_t)((condition[0] & 1) | (condition[1] & 2));
#endif
}

INLINE truths truths_of(uint8_t bits) {
#if LANES == 8
    return bits;
#else
    /* clang-format off */
    static const int64_t table[16][4] __attribute__((aligned(32))) = {
        {0, 0,  0,  0}, {-1, 0,  0,  0}, {0, -1,  0,  0}, {-1, -1,  0,  0},
        {0, 0, -1,  0}, {-1, 0, -1,  0}, {0, -1, -1,  0}, {-1, -1, -1,  0},
        {0, 0,  0, -1}, {-1, 0,  0, -1}, {0, -1,  0, -1}, {-1, -1,  0, -1},
        {0, 0, -1, -1}, {-1, 0, -1, -1}, {0, -1, -1, -1}, {-1, -1, -1, -1}};
    /* clang-format on */
    truths condition;
    memcpy(&condition, table[bits], sizeof condition);
    return condition;
#endif
}

/* The products of the low 32 bits. */
INLINE words multiply_halves(words a, words b) {
#if LANES == 8
    return (words)_mm512_mul_epu32((__m512i)a, (__m512i)b);
#elif LANES == 4
    return (words)_mm256_mul_epu32((__m256i)a, (__m256i)b);
#else
    return (a & UINT32_MAX) * (b & UINT32_MAX);
#endif
}

INLINE reals splat(double x) {
    return x - (reals){0}; /* subtracting keeps the sign of a zero */
}

INLINE reals magnitude(reals x) {
    return (reals)((words)x & (UINT64_MAX >> 1));
}

/* Both give `b` if the two are equal or either is NaN, as the instructions do. */
INLINE reals smaller(reals a, reals b) {
#if LANES == 8
    return _mm512_min_pd(a, b);
#elif LANES == 4
    return _mm256_min_pd(a, b);
#else
    return choose(LESS(a, b), a, b);
#endif
}

INLINE reals larger(reals a, reals b) {
#if LANES == 8
    return _mm512_max_pd(a, b);
#elif LANES == 4
    return _mm256_max_pd(a, b);
#else
    return choose(LESS(b, a), a, b);
#endif
}

/* Reads `used` lanes; the others hold `filler`. */
INLINE reals load_or(const void *from, size_t used, double filler) {
    reals x = splat(filler);
    if (used == LANES) {
        memcpy(&x, from, sizeof x);
        return x;
    }
#if LANES == 8
    return _mm512_mask_loadu_pd(x, (__mmask8)((1U << used) - 1), from);
#else
    for (size_t lane = 0; lane < used; lane++) {
        double value;
        memcpy(&value, (const char *)from + lane * sizeof value, sizeof value);
        x[lane] = value;
    }
    return x;
#endif
}

/* 1 is an ordinary argument to every kernel, so it fills the unused lanes. */
INLINE reals load(const void *from, size_t used) {
    return load_or(from, used, 1);
}

/* Reads two neighbouring numbers for each lane, from wherever they lie. */
INLINE void load_pairs(const double *const pairs[LANES], reals *first, reals *second) {
#if LANES == 2
    *first = (reals){pairs[0][0], pairs[1][0]};
    *second = (reals){pairs[0][1], pairs[1][1]};
#else
    const __m256d low_even = _mm256_loadu2_m128d(pairs[2], pairs[0]);
    const __m256d low_odd = _mm256_loadu2_m128d(pairs[3], pairs[1]);
#if LANES == 8
    const reals even = _mm512_insertf64x4(_mm512_castpd256_pd512(low_even),
                                          _mm256_loadu2_m128d(pairs[6], pairs[4]), 1);
    const reals odd = _mm512_insertf64x4(_mm512_castpd256_pd512(low_odd),
                                         _mm256_loadu2_m128d(pairs[7], pairs[5]), 1);
    *first = _mm512_unpacklo_pd(even, odd);
    *second = _mm512_unpackhi_pd(even, odd);
#else
    *first = _mm256_unpacklo_pd(low_even, low_odd);
    *second = _mm256_unpackhi_pd(low_even, low_odd);
#endif
#endif
}

INLINE void store(double *to, reals x, size_t used) {
    if (used == LANES) {
        memcpy(to, &x, sizeof x);
        return;
    }
#if LANES == 8
    _mm512_mask_storeu_pd(to, (__mmask8)((1U << used) - 1), x);
#else
    for (size_t lane = 0; lane < used; lane++) {
        to[lane] = x[lane];
    }
#endif
}

/* Runs the statements over a list, with `at` the index of lane 0 and `used` the lanes in range. */
#define EACH_VECTOR(count, ...)                                                                    \
    do {                                                                                           \
        size_t at = 0;                                                                             \
        for (; at + LANES <= (count); at += LANES) {                                               \
            const size_t used = LANES;                                                             \
            __VA_ARGS__;                                                                           \
        }                                                                                          \
        if (at < (count)) {                                                                        \
            const size_t used = (count)-at;                                                        \
            __VA_ARGS__;                                                                           \
        }                                                                                          \
    } while (0)

#endif
