#include "ski_guide.h"

#include <math.h>
#include <string.h>

enum { BIN_SLOTS = 1024, MOST_DAY_SLOTS = 512, MOST_KNOT_STARTS = 1 << 15, CHUNK = 256 };

static double last_day(const hunch_ski_table *table) {
    double last = 0;
    for (size_t i = 0; i < table->bins * table->stride; i++) {
        if (isfinite(table->knots[i].day)) {
            last = fmax(last, table->knots[i].day);
        }
    }
    return last;
}

static size_t day_slots(const hunch_ski_table *table) {
    const size_t affordable = MOST_KNOT_STARTS / table->bins + 1;
    return (size_t)fmin(last_day(table) + 1, fmin(MOST_DAY_SLOTS, (double)affordable));
}

size_t hunch_ski_guide_size(const hunch_ski_table *table) {
    return (BIN_SLOTS + table->bins * day_slots(table)) * sizeof(uint32_t);
}

static hunch_guide begin_guide(double lowest, double highest, size_t slots, uint32_t *starts) {
    const double scale = (double)(slots - 1) / (highest - lowest);
    return (hunch_guide){
        .grid = {.origin = lowest, .scale = isfinite(scale) ? scale : 0, .slots = slots},
        .window = 1,
        .starts = starts,
    };
}

/* Counts a key in its slot, and widens the window to take in all keys of that slot. */
static void count_key(const hunch_kernels *kernels, hunch_guide *guide, uint32_t *counts,
                      double key) {
    uint32_t slot;
    kernels->slots(guide->grid, &key, &slot, 1);
    counts[slot]++;
    if (counts[slot] >= guide->window) {
        guide->window = counts[slot] + 1;
    }
}

/* Turns counts into starts, so that each window lies among the `answers` from `first` on. */
static void sum_counts(const hunch_guide *guide, uint32_t *counts, size_t first, size_t answers) {
    const size_t latest = answers - guide->window;
    size_t earlier = 0;
    for (size_t slot = 0; slot < guide->grid.slots; slot++) {
        const size_t start = earlier < latest ? earlier : latest;
        earlier += counts[slot];
        counts[slot] = (uint32_t)(first + start);
    }
}

static hunch_guide guide_to_bins(const hunch_kernels *kernels, const hunch_ski_table *table,
                                 uint32_t *zeros) {
    const size_t edges = table->bins - 1;
    if (edges == 0) {
        return begin_guide(0, 0, 1, zeros);
    }
    hunch_guide guide = begin_guide(table->edges[0], table->edges[edges - 1], BIN_SLOTS, zeros);
    for (size_t i = 0; i < edges; i++) {
        count_key(kernels, &guide, zeros, table->edges[i]);
    }
    sum_counts(&guide, zeros, 0, table->bins);
    return guide;
}

static hunch_guide guide_to_knots(const hunch_kernels *kernels, const hunch_ski_table *table,
                                  uint32_t *zeros) {
    const size_t slots = day_slots(table);
    hunch_guide guide = begin_guide(0, last_day(table), slots, zeros);
    /* With a slot for each day no search is left, once each knot is counted on the day before. */
    const bool is_daily = guide.grid.scale == 1;
    for (size_t bin = 0; bin < table->bins; bin++) {
        const hunch_ski_knot *knots = table->knots + bin * table->stride;
        for (size_t i = 1; i < table->stride && isfinite(knots[i].day); i++) {
            count_key(kernels, &guide, zeros + bin * slots,
                      is_daily ? knots[i].day - 1 : knots[i].day);
        }
    }
    if (is_daily) {
        guide.window = 1;
    }
    for (size_t bin = 0; bin < table->bins; bin++) {
        sum_counts(&guide, zeros + bin * slots, bin * table->stride, table->stride);
    }
    return guide;
}

hunch_ski_guide hunch_ski_guide_make(const hunch_kernels *kernels, const hunch_ski_table *table,
                                     void *workspace) {
    uint32_t *zeros = memset(workspace, 0, hunch_ski_guide_size(table));
    return (hunch_ski_guide){.table = table,
                             .bins = guide_to_bins(kernels, table, zeros),
                             .knots = guide_to_knots(kernels, table, zeros + BIN_SLOTS)};
}

/* Each pass is one step for all trials, so no trial waits for its own loads. */
static void chunk_costs(const hunch_kernels *kernels, const hunch_ski_guide *guide,
                        const double *actual, const double *predicted, double *out, size_t count) {
    const double *edges = guide->table->edges;
    const hunch_ski_knot *knots = guide->table->knots;
    uint32_t at[CHUNK];
    uint32_t day_slot[CHUNK];
    kernels->slots(guide->bins.grid, predicted, at, count);
    kernels->slots(guide->knots.grid, actual, day_slot, count);
    for (size_t i = 0; i < count; i++) {
        at[i] = guide->bins.starts[at[i]];
    }
    for (size_t left = guide->bins.window; left > 1; left -= left / 2) {
        const uint32_t half = (uint32_t)(left / 2);
        for (size_t i = 0; i < count; i++) {
            at[i] += half * (edges[at[i] + half - 1] < predicted[i]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        at[i] = guide->knots.starts[at[i] * guide->knots.grid.slots + day_slot[i]];
    }
    for (size_t left = guide->knots.window; left > 1; left -= left / 2) {
        const uint32_t half = (uint32_t)(left / 2);
        for (size_t i = 0; i < count; i++) {
            at[i] += half * (knots[at[i] + half].day <= actual[i]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        const hunch_ski_knot *knot = &knots[at[i]];
        out[i] = knot->cost + knot->slope * (actual[i] - knot->day);
    }
}

void hunch_ski_guide_costs(const hunch_kernels *kernels, const hunch_ski_guide *guide,
                           const double *actual, const double *predicted, double *out,
                           size_t count) {
    for (size_t done = 0; done < count; done += CHUNK) {
        const size_t size = count - done < CHUNK ? count - done : CHUNK;
        chunk_costs(kernels, guide, actual + done, predicted + done, out + done, size);
    }
}
