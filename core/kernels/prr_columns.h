/* Preferential round-robin on eight short job lists; ../scheduling.c has the plain version.
 * There is a bit for each unfinished job in each order, and the lowest two might end next. */
#ifndef HUNCH_KERNELS_PRR_COLUMNS_H
#define HUNCH_KERNELS_PRR_COLUMNS_H

#include "lanes.h"
#include "problems/prr.h"

#if LANES == 8
/* The place in `hunch_columns` of the row that each lane's one bit stands for. */
INLINE __m512i cell_of(words bit) {
    const words row = ((words)_mm512_cvtepu64_pd((__m512i)bit) >> 52) - 1023;
    return (__m512i)(row << 3 | (words){0, 1, 2, 3, 4, 5, 6, 7});
}

/* hunch_prr_step, in every lane. */
static void prr_columns(const hunch_columns *by_actual, const hunch_columns *by_predicted,
                        size_t count, double lambda, double *costs) {
    words waiting_by_actual = ~(words){0};
    words waiting_by_predicted = waiting_by_actual;
    reals shared = {0};
    reals extra = {0};
    reals cost = {0};
    for (size_t unfinished = count; unfinished > 0; unfinished--) {
        const hunch_prr_rates rates = hunch_prr_rates_for(lambda, unfinished);
        const words favoured_bit = waiting_by_predicted & -waiting_by_predicted;
        const words shortest_bit = waiting_by_actual & -waiting_by_actual;
        const __m512i favoured = cell_of(favoured_bit);
        const __m512i shortest = cell_of(shortest_bit);
        const reals by_favour =
            (_mm512_i64gather_pd(favoured, by_predicted->key, 8) - shared - extra) *
            rates.per_favoured;
        const reals by_share =
            (_mm512_i64gather_pd(shortest, by_actual->key, 8) - shared) * rates.per_shared;
        const words favoured_by_actual =
            1 << (words)_mm512_i64gather_epi64(favoured, by_predicted->index, 8);
        const words shortest_by_predicted =
            1 << (words)_mm512_i64gather_epi64(shortest, by_actual->index, 8);
        const truths shortest_ends = LESS(by_share, by_favour);
        const reals sooner = smaller(by_share, by_favour);
        cost += sooner * rates.active;
        shared += sooner * rates.share;
        extra = choose(shortest_ends, extra + sooner * lambda, splat(0));
        waiting_by_actual ^=
            (words)choose(shortest_ends, (reals)shortest_bit, (reals)favoured_by_actual);
        waiting_by_predicted ^=
            (words)choose(shortest_ends, (reals)shortest_by_predicted, (reals)favoured_bit);
    }
    store(costs, cost, LANES);
}
#else
/* Narrower vectors have no quick gather, so the eight passes just interleave. */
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
