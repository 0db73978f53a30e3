/* Preferential round-robin on eight short job lists; problems/scheduling.c has the plain version.
 * There is a bit for each unfinished job in each order, and the lowest two might end next. */
#ifndef HUNCH_KERNELS_PRR_COLUMNS_H
#define HUNCH_KERNELS_PRR_COLUMNS_H

#include "lanes.h"
#include "problems/prr.h"

#if LANES > 2
enum { ABREAST = HUNCH_GROUP / LANES };

/* The first job that waits in one order, in each lane. */
typedef struct {
    reals length;
    words bit, other_bit; /* in this order, and in the other */
} first_job;

#if LANES == 8
INLINE first_job first_of(const hunch_columns *order, size_t at, const words *waiting) {
    const words bit = *waiting & -*waiting;
    const words row = ((words)_mm512_cvtepu64_pd((__m512i)bit) >> 52) - 1023;
    const __m512i cell = (__m512i)(row * HUNCH_GROUP + at + (words){0, 1, 2, 3, 4, 5, 6, 7});
    return (first_job){.length = _mm512_i64gather_pd(cell, order->key, 8),
                       .bit = bit,
                       .other_bit = 1 << (words)_mm512_i64gather_epi64(cell, order->index, 8)};
}
#else
/* AVX2 has no quick way to find a bit, and its gathers are slow, so each lane loads its own. */
INLINE first_job first_of(const hunch_columns *order, size_t at, const words *waiting) {
    const volatile uint64_t *lanes = (const volatile uint64_t *)waiting; /* loads beat extraction */
    reals length = {0};
    words other = {0};
#pragma GCC unroll 4
    for (size_t lane = 0; lane < LANES; lane++) {
        const unsigned row = (unsigned)__builtin_ctzll(lanes[lane]);
        length[lane] = order->key[row][at + lane];
        other[lane] = (uint64_t)order->index[row][at + lane];
    }
    return (first_job){.length = length, .bit = *waiting & -*waiting, .other_bit = 1 << other};
}
#endif

typedef struct {
    words waiting_by_actual, waiting_by_predicted;
    reals shared, extra, cost;
} prr_lanes;

/* hunch_prr_step, in every lane. */
INLINE void step_lanes(prr_lanes *prr, const hunch_prr_rates *rates, first_job favoured,
                       first_job shortest) {
    const reals by_favour = (favoured.length - prr->shared - prr->extra) * rates->per_favoured;
    const reals by_share = (shortest.length - prr->shared) * rates->per_shared;
    const truths shortest_ends = LESS(by_share, by_favour);
    const reals sooner = smaller(by_share, by_favour);
    prr->cost += sooner * rates->active;
    prr->shared += sooner * rates->share;
    prr->extra = choose(shortest_ends, prr->extra + sooner * rates->lambda, splat(0));
    prr->waiting_by_actual ^=
        (words)choose(shortest_ends, (reals)shortest.bit, (reals)favoured.other_bit);
    prr->waiting_by_predicted ^=
        (words)choose(shortest_ends, (reals)shortest.other_bit, (reals)favoured.bit);
}

static void prr_columns(const hunch_columns *by_actual, const hunch_columns *by_predicted,
                        size_t count, double lambda, double *costs) {
    prr_lanes state[ABREAST];
    for (size_t v = 0; v < ABREAST; v++) {
        state[v] =
            (prr_lanes){.waiting_by_actual = ~(words){0}, .waiting_by_predicted = ~(words){0}};
    }
    for (size_t unfinished = count; unfinished > 0; unfinished--) {
        const hunch_prr_rates rates = hunch_prr_rates_for(lambda, unfinished);
#pragma GCC unroll 2
        for (size_t v = 0; v < ABREAST; v++) {
            prr_lanes *prr = &state[v];
            step_lanes(prr, &rates, first_of(by_predicted, v * LANES, &prr->waiting_by_predicted),
                       first_of(by_actual, v * LANES, &prr->waiting_by_actual));
        }
    }
    for (size_t v = 0; v < ABREAST; v++) {
        store(costs + v * LANES, state[v].cost, LANES);
    }
}
#else
/* Two lanes are too few to pay for filling them, so the eight passes just interleave. */
static void prr_columns(const hunch_columns *by_actual, const hunch_columns *by_predicted,
                        size_t count, double lambda, double *cost) {
    hunch_prr state[HUNCH_GROUP] = {{0}};
    uint64_t waiting_by_predicted[HUNCH_GROUP];
    uint64_t waiting_by_actual[HUNCH_GROUP];
    for (size_t t = 0; t < HUNCH_GROUP; t++) {
        waiting_by_predicted[t] = waiting_by_actual[t] = UINT64_MAX;
    }
    for (size_t unfinished = count; unfinished > 0; unfinished--) {
        const hunch_prr_rates rates = hunch_prr_rates_for(lambda, unfinished);
        for (size_t t = 0; t < HUNCH_GROUP; t++) {
            const int64_t favoured = __builtin_ctzll(waiting_by_predicted[t]);
            const int64_t shortest = __builtin_ctzll(waiting_by_actual[t]);
            double elapsed;
            const int64_t favoured_ends =
                -(int64_t)hunch_prr_step(&state[t], &rates, by_predicted->key[favoured][t],
                                         by_actual->key[shortest][t], &elapsed);
            const int64_t ended =
                (favoured & favoured_ends) | (by_actual->index[shortest][t] & ~favoured_ends);
            waiting_by_predicted[t] ^= UINT64_C(1) << ended;
            waiting_by_actual[t] ^= UINT64_C(1) << by_predicted->index[ended][t];
        }
    }
    for (size_t t = 0; t < HUNCH_GROUP; t++) {
        cost[t] = state[t].cost;
    }
}
#endif

#endif
