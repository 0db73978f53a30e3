/* Draws the instances of many cells, and merges their blocks. */
#include "cells.h"

#include <math.h>
#include <string.h>

static size_t values_in_block(const hunch_cells *cells) {
    return cells->block_trials * cells->width;
}

static void start_block(hunch_cells *cells, uint64_t index) {
    const uint64_t left = cells->trials - index * cells->block;
    cells->index = index;
    cells->block_trials = left < cells->block ? left : cells->block;
    const size_t count = values_in_block(cells);
    hunch_rng rng;
    hunch_rng_seed(&rng, cells->seed, index, cells->actual_purpose);
    hunch_stream_start(&cells->actual_stream, rng, count);
    hunch_rng_seed(&rng, cells->seed, index, cells->noise_purpose);
    hunch_stream_start(&cells->noise_stream, rng, count);
    if (cells->replacement_stream.words) { /* the choices come first, then the replacements */
        hunch_stream_start(&cells->replacement_stream, hunch_stream_end(&cells->noise_stream),
                           count);
    }
}

const double *hunch_cells_actual(hunch_cells *cells, const hunch_cell *cell) {
    const size_t count = values_in_block(cells);
    const hunch_dist *dist = cell->recipe.dist;
    if (!dist) {
        for (size_t at = 0; at < count; at += cells->width) {
            memcpy(cells->actual_room + at, cell->recipe.fixed, cells->width * sizeof(double));
        }
        cells->actual = cells->actual_room;
        return cells->actual;
    }
    cells->actual = hunch_stream_scaled(&cells->actual_stream, &cell->actual, cells->actual_room);
    const bool may_underflow = cells->domain == HUNCH_POSITIVE && dist->lowest == 0;
    if ((isinf(dist->highest) || may_underflow) &&
        cells->kernels->find_outside(cells->domain, cells->actual, count) < count) {
        return NULL;
    }
    return cells->actual;
}

static void perturb(hunch_cells *cells, hunch_operation operation, const hunch_scaled *noise) {
    const hunch_dist *standard = &noise->standard;
    const size_t count = values_in_block(cells);
    if (standard->lowest == standard->highest || noise->is_logarithm) {
        const double *values = hunch_stream_scaled(&cells->noise_stream, noise, cells->predicted);
        cells->kernels->apply(operation, (hunch_operand){cells->actual, 1},
                              (hunch_operand){values, 1}, cells->predicted, count);
    } else {
        cells->kernels->perturb(operation, cells->actual, noise->shift, noise->scale,
                                hunch_stream_draws(&cells->noise_stream, standard),
                                cells->predicted, count);
    }
}

static void replace(hunch_cells *cells, const hunch_cell *cell) {
    const double *replacements =
        hunch_stream_scaled(&cells->replacement_stream, &cell->noise, cells->predicted);
    cells->kernels->replace(cells->noise_stream.words, cell->recipe.probability, cells->actual,
                            replacements, cells->predicted, values_in_block(cells));
}

const double *hunch_cells_predicted(hunch_cells *cells, const hunch_cell *cell) {
    switch (cell->recipe.kind) {
    case HUNCH_NOISE_PERFECT:
        return cells->actual;
    case HUNCH_NOISE_SCRIPTED:
        return cells->predict(cells->host, cells->index, cells->actual, values_in_block(cells));
    case HUNCH_NOISE_ADDITIVE:
        perturb(cells, HUNCH_ADD, &cell->noise);
        break;
    case HUNCH_NOISE_MULTIPLICATIVE:
        perturb(cells, HUNCH_MULTIPLY, &cell->noise);
        break;
    case HUNCH_NOISE_REPLACE:
        replace(cells, cell);
        break;
    }
    return cells->predicted;
}

void hunch_cell_spoil(const hunch_cell *cell, char *tallies) {
    hunch_tally *tally = hunch_cell_tally(cell, tallies);
    tally->mean_opt = tally->mean_error = NAN;
    for (size_t a = 0; a < cell->algorithms; a++) {
        tally->scores[a] = (hunch_score){{1, NAN, NAN, NAN}, NAN};
    }
}

static void run_block(hunch_cells *cells, uint64_t index, char *tallies) {
    start_block(cells, index);
    cells->score(cells, tallies);
    for (size_t i = 0; i < cells->entrants; i++) {
        const hunch_entrant *entrant = cells->field[i];
        if (entrant->same_as) {
            *hunch_entrant_score(entrant, tallies) =
                *hunch_entrant_score(entrant->same_as, tallies);
        }
    }
}

/* Merges the tallies that follow `earlier` into it. */
static void merge(const hunch_cells *cells, char *earlier) {
    char *later = earlier + cells->tallies_size;
    for (size_t index = 0; index < cells->count; index++) {
        const hunch_cell *cell = &cells->list[index];
        hunch_tally_merge(hunch_cell_tally(cell, earlier), hunch_cell_tally(cell, later),
                          cell->algorithms);
    }
}

static uint64_t blocks_from(const hunch_cells *cells, uint64_t first, uint64_t size) {
    const uint64_t left = (cells->trials - 1) / cells->block + 1 - first;
    return left < size ? left : size;
}

size_t hunch_cells_room(const hunch_cells *cells, uint64_t size) {
    const int bit_length = 64 - __builtin_clzll(blocks_from(cells, 0, size));
    return (size_t)bit_length * cells->tallies_size;
}

void hunch_cells_run(hunch_cells *cells, uint64_t first, uint64_t size, char *room) {
    const uint64_t blocks = blocks_from(cells, first, size);
    size_t height = 0; /* `room` is a stack, with tallies for each 1 bit of `done` */
    for (uint64_t done = 0; done < blocks; done++) {
        run_block(cells, first + done, room + height * cells->tallies_size);
        for (uint64_t carry = done; carry & 1; carry >>= 1) {
            height--;
            merge(cells, room + height * cells->tallies_size);
        }
        height++;
    }
    for (; height > 1; height--) {
        merge(cells, room + (height - 2) * cells->tallies_size);
    }
}
