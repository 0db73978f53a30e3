/* PCG's inner steps, inline for the samplers and kernels. */
#ifndef HUNCH_RNG_H
#define HUNCH_RNG_H

#include "hunch.h"

__extension__ typedef unsigned __int128 hunch_u128;

#define HUNCH_PCG_MULTIPLIER UINT64_C(0xda942042e4dd58b5)

static inline hunch_u128 hunch_join(uint64_t hi, uint64_t lo) {
    return (hunch_u128)hi << 64 | lo;
}

/* O'Neill's PCG with the "double xorshift multiply" output, as in NumPy's PCG64DXSM. */
static inline uint64_t hunch_pcg_step(hunch_rng *rng) {
    uint64_t hi = rng->state_hi;
    const uint64_t lo = rng->state_lo;
    const hunch_u128 next = hunch_join(hi, lo) * HUNCH_PCG_MULTIPLIER +
                            hunch_join(rng->increment_hi, rng->increment_lo);
    rng->state_hi = (uint64_t)(next >> 64);
    rng->state_lo = (uint64_t)next;
    hi ^= hi >> 32;
    hi *= HUNCH_PCG_MULTIPLIER;
    hi ^= hi >> 48;
    return hi * (lo | 1);
}

/* The top 52 bits as the middle of one of 2^52 equal parts of (0, 1). */
static inline double hunch_unit(uint64_t word) {
    return ((double)(int64_t)(word >> 12) + 0.5) * 0x1p-52;
}

/* A stream of its own for a draw that needs more bits than `word` has. */
hunch_rng hunch_rng_branch(uint64_t word);

/* The purpose that a text names. */
uint64_t hunch_purpose(const char *text, size_t length);

#endif
