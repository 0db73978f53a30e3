#include "alias.h"

#include "rng.h"

#include <math.h>

#define NONE SIZE_MAX

static void push(hunch_alias *table, size_t *stack, size_t column) {
    table[column].link = *stack;
    *stack = column;
}

static size_t pop(const hunch_alias *table, size_t *stack) {
    const size_t column = *stack;
    *stack = table[column].link;
    return column;
}

/* Vose's construction: a heavy column tops up a light one, until all are level. */
const char *hunch_alias_build(hunch_alias *table, const double *weights, size_t count) {
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        table[i].probability = weights ? weights[i] : 1;
        if (!(table[i].probability >= 0)) {
            return "weights must be at least 0";
        }
        total += table[i].probability;
    }
    if (!(total > 0 && isfinite(total))) {
        return count ? "weights must have a finite sum above 0" : "the list must not be empty";
    }
    size_t light = NONE;
    size_t heavy = NONE;
    for (size_t i = 0; i < count; i++) {
        table[i].probability /= total;
        table[i].threshold = table[i].probability * (double)count;
        table[i].alias = i; /* a column that rounding leaves over keeps all its draws */
        push(table, table[i].threshold < 1 ? &light : &heavy, i);
    }
    while (light != NONE && heavy != NONE) {
        const size_t taker = pop(table, &light);
        const size_t giver = pop(table, &heavy);
        table[taker].alias = giver;
        table[giver].threshold = (table[giver].threshold + table[taker].threshold) - 1;
        push(table, table[giver].threshold < 1 ? &light : &heavy, giver);
    }
    return NULL;
}

/* The whole part of count * word / 2^64 is the column, and the fraction is the coin. */
size_t hunch_alias_pick(const hunch_alias *table, size_t count, uint64_t word) {
    const hunch_u128 scaled = (hunch_u128)word * count;
    const size_t column = (size_t)(scaled >> 64);
    return hunch_unit((uint64_t)scaled) < table[column].threshold ? column : table[column].alias;
}
