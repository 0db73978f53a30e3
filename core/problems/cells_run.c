/* Draws the instances of many cells, and merges their blocks. */
#include "cells.h"

#include <math.h>
#include <string.h>

static size_t values_in_block(const hunch_cells *cells) {
    return cells->block_trials * cells->width;
}

static void start_block(hunch_cells *cells, uint64_t index) {
    const uint64_t left = cells->trials - index * cells->block;
    cells->block_trials = left < cells->block ? left : cells->block;
    if (cells->given.actual) {
        return;
    }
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
    if (cells->given.actual && !cell->recipe.fixed) {
        cells->actual = cells->given.actual;
        return cells->actual;
    }
    if (!dist) {
        for (size_t at = 0; at < count; at += cells->width) {
            memcpy(cells->actual_room + at, cell->recipe.fixed, cells->width * sizeof(double));
        }
        cells->actual = cells->actual_room;
        return cells->actual;
    }
    cells->actual = hunch_stream_scaled(&cells->actual_stream, &cell->actual, cells->actual_room);
    const bool may_underflow = cells->stages->domain == HUNCH_POSITIVE && dist->lowest == 0;
    if ((isinf(dist->highest) || may_underflow) &&
        cells->kernels->find_outside(cells->stages->domain, cells->actual, count) < count) {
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
    if (cells->given.predicted) {
        return cells->given.predicted;
    }
    switch (cell->recipe.kind) {
    case HUNCH_NOISE_PERFECT:
        return cells->actual;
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

static hunch_measured *measured_of(const hunch_cells *cells, const hunch_entrant *entrant,
                                   char *tallies) {
    const hunch_cell *cell = entrant->cell;
    return hunch_measured_in(hunch_cell_tally(cell, tallies), cell->algorithms, &cells->measures,
                             (size_t)(entrant - cell->entrants));
}

static hunch_outcome outcome_of(hunch_entrant *entrant) {
    hunch_entrant *owner = hunch_entrant_owner(entrant);
    return (hunch_outcome){owner->costs, owner->ratios, &owner->counter};
}

static void score_cell(hunch_cells *cells, const hunch_cell *cell, const hunch_block *block,
                       double mean_error, char *tallies) {
    hunch_tally *tally = hunch_cell_tally(cell, tallies);
    if (!isfinite(mean_error)) {
        hunch_cell_spoil(cell, tallies);
    }
    tally->mean_opt = block->of_opt.mean;
    tally->mean_error = mean_error;
    for (size_t a = 0; a < cell->algorithms; a++) {
        hunch_entrant *entrant = &cell->entrants[a];
        /* Other cells may need a blind entrant's score, even if this one's predictions are bad. */
        if (!entrant->same_as && (entrant->blind || isfinite(mean_error))) {
            const hunch_outcome outcome = outcome_of(entrant);
            cells->stages->cost(cells, entrant, entrant->costs);
            tally->scores[a] = hunch_measure(block, &outcome, measured_of(cells, entrant, tallies));
        }
    }
}

/* Takes each cell through the stages, but for those that the cell before it shares. */
static void run_stages(hunch_cells *cells, hunch_block *block, char *tallies) {
    const hunch_stages *stages = cells->stages;
    bool has_actual = false;
    double mean_error = 0;
    for (size_t place = 0; place < cells->count; place++) {
        const hunch_cell *cell = cells->order[place];
        if (cell->same_actual == place) {
            has_actual = stages->draw(cells, cell);
        }
        if (!has_actual) {
            hunch_cell_spoil(cell, tallies);
            continue;
        }
        if (place == 0 || cell->same_opt != cells->order[place - 1]->same_opt) {
            hunch_block_start(block, stages->solve(cells, cell), cells->block_trials);
        }
        if (cell->same_predicted == place) {
            mean_error = stages->predict(cells, cell);
        }
        score_cell(cells, cell, block, mean_error, tallies);
    }
}

static hunch_entrant *baseline_of(const hunch_entrant *entrant) {
    return hunch_entrant_owner(&entrant->cell->entrants[entrant->cell->baseline]);
}

static void measure_against_baseline(const hunch_cells *cells, const hunch_block *block,
                                     hunch_entrant *entrant, char *tallies) {
    const hunch_outcome own = outcome_of(entrant);
    const hunch_outcome baseline = outcome_of(baseline_of(entrant));
    hunch_measure_against(block, &own, &baseline, measured_of(cells, entrant, tallies));
}

/* Once all the costs are there: sets each entrant against its baseline, and copies what it has in
 * common with the one that it is the same as. That comes before it in the field. */
static void finish_entrants(const hunch_cells *cells, const hunch_block *block, char *tallies) {
    const size_t size = hunch_measured_size(&cells->measures);
    const bool has_baseline = cells->measures.derived[HUNCH_DIFFERENCE];
    for (size_t i = 0; i < cells->entrants; i++) {
        hunch_entrant *entrant = cells->field[i];
        const hunch_entrant *same = entrant->same_as;
        if (same) {
            *hunch_entrant_score(entrant, tallies) = *hunch_entrant_score(same, tallies);
        }
        if (same && size > 0) {
            memcpy(measured_of(cells, entrant, tallies), measured_of(cells, same, tallies), size);
        }
        if (has_baseline && !(same && baseline_of(same) == baseline_of(entrant))) {
            measure_against_baseline(cells, block, entrant, tallies);
        }
    }
}

static void run_block(void *context, uint64_t index, char *tallies) {
    hunch_cells *cells = context;
    start_block(cells, index);
    hunch_block block = {.kernels = cells->kernels,
                         .measures = &cells->measures,
                         .scratch = cells->scratch,
                         .count = cells->block_trials};
    if (cells->stages->fused && !cells->measures.any) {
        cells->stages->fused(cells, tallies);
    } else {
        run_stages(cells, &block, tallies);
    }
    finish_entrants(cells, &block, tallies);
    if (cells->given.actual) { /* the blocks come in order */
        cells->given.actual += values_in_block(cells);
        cells->given.predicted += values_in_block(cells);
    }
}

static void merge(void *context, char *earlier, char *later) {
    const hunch_cells *cells = context;
    for (size_t index = 0; index < cells->count; index++) {
        const hunch_cell *cell = &cells->list[index];
        hunch_tally_merge(hunch_cell_tally(cell, earlier), hunch_cell_tally(cell, later),
                          cell->algorithms, &cells->measures);
    }
}

static uint64_t blocks_from(const hunch_cells *cells, uint64_t first, uint64_t size) {
    const uint64_t left = (cells->trials - 1) / cells->block + 1 - first;
    return left < size ? left : size;
}

size_t hunch_cells_room(const hunch_cells *cells, uint64_t size) {
    return hunch_tree_room(&(hunch_tree){.size = cells->tallies_size}, blocks_from(cells, 0, size));
}

void hunch_cells_run(hunch_cells *cells, uint64_t first, uint64_t size, hunch_instances given,
                     char *room) {
    cells->given = given;
    for (size_t i = 0; i < cells->entrants; i++) {
        hunch_counter *counter = &cells->field[i]->counter;
        counter->allocate = cells->allocate;
        counter->host = cells->host;
        hunch_counter_clear(counter);
    }
    const hunch_tree tree = {cells->tallies_size, run_block, merge, cells};
    hunch_tree_run(&tree, first, blocks_from(cells, first, size), room);
}
