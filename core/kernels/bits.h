/* PCG outputs in bulk: the same sequence as hunch_rng_next. */
#ifndef HUNCH_KERNELS_BITS_H
#define HUNCH_KERNELS_BITS_H

#include "lanes.h"
#include "random/rng.h"

#if LANES > 2
enum { ODD_HALVES = 0xaa };

/* The low 64 bits of each product. */
INLINE words multiply(words a, words b) {
#if LANES == 8
    return a * b;
#else
    return multiply_halves(a, b) +
           ((multiply_halves(a >> 32, b) + multiply_halves(a, b >> 32)) << 32);
#endif
}

/* state = state * factor + addend, in 128 bits. The low words are multiplied in halves, where each
 * product has room for two more halves, so no carry is lost. */
INLINE void advance(words *hi, words *lo, hunch_u128 factor, hunch_u128 addend) {
    const words zero = {0};
    const words factor_lo = zero + (uint64_t)factor;
    const words factor_hi = zero + (uint64_t)(factor >> 64);
    const words bottom = multiply_halves(*lo, factor_lo) + (uint32_t)addend;
    const words left =
        multiply_halves(*lo >> 32, factor_lo) + (bottom >> 32) + ((uint64_t)addend >> 32);
    const words right = multiply_halves(*lo, factor_lo >> 32) + (left & UINT32_MAX);
    const words top = multiply_halves(*lo >> 32, factor_lo >> 32) + (left >> 32) + (right >> 32);
    *hi = multiply(*hi, factor_lo) + multiply(*lo, factor_hi) + top + (uint64_t)(addend >> 64);
#if LANES == 8 /* the next step need not wait for the halves */
    *lo = *lo * factor_lo + (uint64_t)addend;
#else
    *lo = (words)_mm256_blend_epi32((__m256i)bottom, (__m256i)(right << 32), ODD_HALVES);
#endif
}

/* Lane i starts i steps into the stream, and all leap by the number of lanes. Two vectors hide
 * the multiplier's latency. Returns how many outputs it made. */
static size_t leapfrog(hunch_rng *rng, uint64_t *out, size_t count) {
    enum { VECTORS = 2, LEAP = VECTORS * LANES, LEAST = 48 };
    if (count < LEAST) {
        return 0;
    }
    const hunch_u128 increment = hunch_join(rng->increment_hi, rng->increment_lo);
    const hunch_u128 start = hunch_join(rng->state_hi, rng->state_lo);
    hunch_u128 state = start;
    hunch_u128 factor = 1;
    words hi[VECTORS];
    words lo[VECTORS];
#pragma GCC unroll 16
    for (size_t i = 0; i < LEAP; i++) {
        hi[i / LANES][i % LANES] = (uint64_t)(state >> 64);
        lo[i / LANES][i % LANES] = (uint64_t)state;
        state = state * HUNCH_PCG_MULTIPLIER + increment;
        factor *= HUNCH_PCG_MULTIPLIER;
    }
    const hunch_u128 addend = state - start * factor;
    size_t done = 0;
    while (done + LEAP <= count) {
#pragma GCC unroll 2
        for (size_t v = 0; v < VECTORS; v++, done += LANES) {
            words mixed = multiply(hi[v] ^ hi[v] >> 32, (words){0} + HUNCH_PCG_MULTIPLIER);
            mixed = multiply(mixed ^ mixed >> 48, lo[v] | 1);
            memcpy(out + done, &mixed, sizeof mixed);
            advance(&hi[v], &lo[v], factor, addend);
        }
    }
    rng->state_hi = hi[0][0];
    rng->state_lo = lo[0][0];
    return done;
}
#endif

static void fill_bits(hunch_rng *rng, uint64_t *out, size_t count) {
    size_t done = 0;
#if LANES > 2
    done = leapfrog(rng, out, count);
#endif
    hunch_rng local = *rng; /* `out` might alias *rng, which would keep it out of registers */
    for (; done < count; done++) {
        out[done] = hunch_pcg_step(&local);
    }
    *rng = local;
}

/* hunch_unit of each word. */
INLINE reals units_of(words word) {
    const words one_to_two = word >> 12 | (words)splat(1);
    return (reals)one_to_two - (1 - 0x1p-53);
}

static void fill_units(const uint64_t *from, double *out, size_t count) {
    EACH_VECTOR(count, store(out + at, units_of((words)load(from + at, used)), used));
}

#endif
