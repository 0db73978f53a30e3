/* Orders eight short lists at once, without a branch; math/sort.c has the plain version. */
#ifndef HUNCH_KERNELS_NETWORK_H
#define HUNCH_KERNELS_NETWORK_H

#include "lanes.h"

#include <float.h>

enum { ROW_BITS = HUNCH_SHORT_LIST - 1 };

/* Below zero, greater low bits make a smaller number, so there they count down. */
INLINE words flip_if_negative(words bits, reals number) {
    return (bits ^ (words)choose(LESS(number, splat(0)), (reals) ~(words){0}, splat(0))) & ROW_BITS;
}

/* A key whose lowest bits have given way to its row, so that one value moves, not two. It is kept
 * away from zero, whose sign would be lost, and from infinity, which has no bits to spare. */
INLINE reals pack(reals key, size_t row) {
    const words sign = (words)(key + 0.0) & UINT64_C(1) << 63;
    const reals size = smaller(larger(magnitude(key), splat(DBL_MIN)), splat(DBL_MAX));
    const words kept = ((words)size | sign) & ~(uint64_t)ROW_BITS;
    return (reals)(kept | flip_if_negative((words){0} + row, key));
}

static void pack_lists(const double *lists, size_t rows, hunch_columns *columns) {
    for (size_t at = 0; at < HUNCH_GROUP; at += LANES) {
        const double *from[LANES];
        size_t row = 0;
        for (; row + 2 <= rows; row += 2) {
            for (size_t lane = 0; lane < LANES; lane++) {
                from[lane] = lists + (at + lane) * rows + row;
            }
            reals first;
            reals second;
            load_pairs(from, &first, &second);
            store(&columns->key[row][at], pack(first, row), LANES);
            store(&columns->key[row + 1][at], pack(second, row + 1), LANES);
        }
        if (row < rows) {
            reals last = {0};
            for (size_t lane = 0; lane < LANES; lane++) {
                last[lane] = lists[(at + lane) * rows + row];
            }
            store(&columns->key[row][at], pack(last, row), LANES);
        }
    }
}

static void run_network(const hunch_network *network, hunch_columns *restrict columns) {
    const size_t count = network->count;
    for (size_t step = 0; step < count; step++) {
        double *upper = columns->key[network->pairs[step][0]];
        double *lower = columns->key[network->pairs[step][1]];
#pragma GCC unroll 4
        for (size_t at = 0; at < HUNCH_GROUP; at += LANES) {
            const reals a = load(upper + at, LANES);
            const reals b = load(lower + at, LANES);
            store(upper + at, smaller(a, b), LANES);
            store(lower + at, larger(a, b), LANES);
        }
    }
}

/* Sets each index. Returns a bit for each list with keys that packing made alike. */
static unsigned unpack(size_t rows, hunch_columns *columns) {
    unsigned doubtful = 0;
    for (size_t at = 0; at < HUNCH_GROUP; at += LANES) {
        reals previous = splat(NAN);
        truths alike = {0};
        for (size_t row = 0; row < rows; row++) {
            const reals packed = load(&columns->key[row][at], LANES);
            const words index = flip_if_negative((words)packed, packed);
            memcpy(&columns->index[row][at], &index, sizeof index);
            const reals kept = (reals)((words)packed & ~(uint64_t)ROW_BITS);
            alike |= EQUAL(previous, kept);
            previous = kept;
        }
        doubtful |= (unsigned)bits_of(alike) << at;
    }
    return doubtful;
}

/* An insertion sort by the whole keys. Equal ones are in order already, and as a rule all are. */
static void mend_order(const double *list, size_t rows, hunch_columns *columns, size_t column) {
    for (size_t row = 1; row < rows; row++) {
        const int64_t index = columns->index[row][column];
        size_t place = row;
        for (; place > 0 && list[columns->index[place - 1][column]] > list[index]; place--) {
            columns->index[place][column] = columns->index[place - 1][column];
        }
        columns->index[place][column] = index;
    }
}

static void order_lists(const hunch_network *network, const double *lists, hunch_columns *columns) {
    const size_t rows = network->rows;
    pack_lists(lists, rows, columns);
    run_network(network, columns);
    const unsigned doubtful = unpack(rows, columns);
    for (size_t column = 0; column < HUNCH_GROUP; column++) {
        if (doubtful >> column & 1) {
            mend_order(lists + column * rows, rows, columns, column);
        }
    }
}

#endif
