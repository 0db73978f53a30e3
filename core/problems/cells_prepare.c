/* Finds what cells have in common, by sorting them and their algorithms. */
#include "cells.h"

#include <stdlib.h>
#include <string.h>

/* Points equal lists of different cells at one copy, so that addresses can be compared. */
static void unite_lists(hunch_cells *cells, size_t index) {
    hunch_recipe *own = &cells->list[index].recipe;
    bool seeks_fixed = own->fixed != NULL;
    bool seeks_dist = own->dist && own->dist->family->count == 0; /* not made from numbers alone */
    bool seeks_noise = own->noise && own->noise->family->count == 0;
    for (size_t i = 0; i < index && (seeks_fixed || seeks_dist || seeks_noise); i++) {
        const hunch_recipe *other = &cells->list[i].recipe;
        if (seeks_fixed && other->fixed &&
            memcmp(own->fixed, other->fixed, cells->width * sizeof(double)) == 0) {
            own->fixed = other->fixed;
            seeks_fixed = false;
        }
        if (seeks_dist && other->dist && hunch_dist_equal(own->dist, other->dist)) {
            own->dist = other->dist;
            seeks_dist = false;
        }
        if (seeks_noise && other->noise && hunch_dist_equal(own->noise, other->noise)) {
            own->noise = other->noise;
            seeks_noise = false;
        }
    }
}

static int by_actual(const hunch_cell *a, const hunch_cell *b) {
    if (a->recipe.fixed || b->recipe.fixed) {
        return HUNCH_ORDER((uintptr_t)a->recipe.fixed, (uintptr_t)b->recipe.fixed);
    }
    return hunch_scaled_compare(&a->actual, &b->actual);
}

static int by_noise(const hunch_cell *a, const hunch_cell *b) {
    if (a->recipe.kind != b->recipe.kind || !a->recipe.noise) {
        return HUNCH_ORDER(a->recipe.kind, b->recipe.kind);
    }
    const int by_dist = hunch_scaled_compare(&a->noise, &b->noise);
    return by_dist != 0 ? by_dist : HUNCH_ORDER(a->recipe.probability, b->recipe.probability);
}

static int compare_cells(const void *first, const void *second) {
    const hunch_cell *a = *(hunch_cell *const *)first;
    const hunch_cell *b = *(hunch_cell *const *)second;
    int order = by_actual(a, b);
    if (order == 0) {
        order = by_noise(a, b);
    }
    return order != 0 ? order : HUNCH_ORDER(a->setting, b->setting);
}

/* The cells before this place have been linked. */
static void link_cell(hunch_cell *const *order, size_t place) {
    hunch_cell *cell = order[place];
    cell->same_actual = cell->same_opt = cell->same_predicted = cell->same_instances = place;
    if (place == 0 || by_actual(order[place - 1], cell) != 0) {
        return;
    }
    const hunch_cell *previous = order[place - 1];
    cell->same_actual = cell->same_opt = previous->same_actual;
    while (order[cell->same_opt]->setting != cell->setting) {
        cell->same_opt++;
    }
    if (by_noise(previous, cell) == 0) {
        cell->same_predicted = previous->same_predicted;
        if (previous->setting == cell->setting) {
            cell->same_instances = previous->same_instances;
        }
    }
}

static void order_cells(hunch_cells *cells) {
    cells->order = cells->allocate(cells->host, cells->count * sizeof(hunch_cell *));
    cells->entrants = cells->tallies_size = 0;
    for (size_t index = 0; index < cells->count; index++) {
        hunch_cell *cell = &cells->list[index];
        unite_lists(cells, index);
        if (cell->recipe.dist) {
            cell->actual = hunch_standardize(cell->recipe.dist);
        }
        if (cell->recipe.noise) {
            cell->noise = hunch_standardize(cell->recipe.noise);
        }
        cell->offset = cells->tallies_size;
        cells->tallies_size += hunch_tally_size(cell->algorithms, &cells->measures);
        cells->entrants += cell->algorithms;
        cells->order[index] = cell;
    }
    qsort(cells->order, cells->count, sizeof(hunch_cell *), compare_cells);
    for (size_t place = 0; place < cells->count; place++) {
        link_cell(cells->order, place);
    }
}

/* Equal for one algorithm with one setting on the same actual values. */
static int by_algorithm(const hunch_entrant *a, const hunch_entrant *b) {
    if (a->cell->same_actual != b->cell->same_actual) {
        return HUNCH_ORDER(a->cell->same_actual, b->cell->same_actual);
    }
    if (a->cell->same_opt != b->cell->same_opt) {
        return HUNCH_ORDER(a->cell->same_opt, b->cell->same_opt);
    }
    for (size_t i = 0; i < sizeof a->identity.numbers / sizeof(double); i++) {
        if (a->identity.numbers[i] != b->identity.numbers[i]) {
            return HUNCH_ORDER(a->identity.numbers[i], b->identity.numbers[i]);
        }
    }
    return HUNCH_ORDER((uintptr_t)a->identity.address, (uintptr_t)b->identity.address);
}

static int compare_entrants(const void *first, const void *second) {
    const hunch_entrant *a = *(hunch_entrant *const *)first;
    const hunch_entrant *b = *(hunch_entrant *const *)second;
    const int order = by_algorithm(a, b);
    return order != 0 ? order : HUNCH_ORDER(a->cell->same_instances, b->cell->same_instances);
}

/* These are all one algorithm on the same actual values. */
static void link_entrants(hunch_entrant *const *run, size_t count) {
    hunch_entrant *scored = NULL;
    size_t uses = 0;
    for (size_t i = 0; i < count; i++) {
        hunch_entrant *entrant = run[i];
        if (scored &&
            (entrant->blind || entrant->cell->same_instances == scored->cell->same_instances)) {
            entrant->same_as = scored;
        } else {
            entrant->same_as = NULL;
            scored = entrant;
            uses++;
        }
    }
    for (size_t i = 0; i < count; i++) {
        run[i]->uses = uses;
    }
}

static void order_entrants(hunch_cells *cells) {
    hunch_entrant **field = cells->allocate(cells->host, cells->entrants * sizeof(hunch_entrant *));
    size_t count = 0;
    for (size_t index = 0; index < cells->count; index++) {
        hunch_cell *cell = &cells->list[index];
        for (size_t a = 0; a < cell->algorithms; a++) {
            cell->entrants[a].cell = cell;
            field[count++] = &cell->entrants[a];
        }
    }
    qsort(field, count, sizeof(hunch_entrant *), compare_entrants);
    size_t start = 0;
    for (size_t stop = 1; stop <= count; stop++) {
        if (stop == count || by_algorithm(field[start], field[stop]) != 0) {
            link_entrants(field + start, stop - start);
            start = stop;
        }
    }
    cells->field = field;
}

static void *block_of_values(const hunch_cells *cells) {
    return cells->allocate(cells->host, cells->block * cells->width * sizeof(double));
}

/* Gives a stream its memory, if it has none yet. */
static void open_stream(const hunch_cells *cells, hunch_stream *stream) {
    if (!stream->words) {
        stream->kernels = cells->kernels;
        stream->words = block_of_values(cells);
        stream->draws = block_of_values(cells);
    }
}

static double *block_of_trials(const hunch_cells *cells) {
    return cells->allocate(cells->host, cells->block * sizeof(double));
}

/* Entrants take turns in the same lists, except for what must last to be set against a baseline. */
static void give_lists(hunch_cells *cells) {
    const bool *derived = cells->measures.derived;
    double *costs = block_of_trials(cells);
    double *ratios = block_of_trials(cells);
    for (size_t i = 0; i < cells->entrants; i++) {
        hunch_entrant *entrant = cells->field[i];
        if (!entrant->same_as) {
            entrant->costs = derived[HUNCH_BASELINE_RATIO] ? block_of_trials(cells) : costs;
            entrant->ratios = derived[HUNCH_DIFFERENCE] ? block_of_trials(cells) : ratios;
        }
    }
    cells->scratch = block_of_trials(cells);
}

void hunch_cells_prepare(hunch_cells *cells) {
    order_cells(cells);
    order_entrants(cells);
    give_lists(cells);
    cells->actual_room = block_of_values(cells);
    cells->predicted = block_of_values(cells);
    for (size_t index = 0; index < cells->count; index++) {
        const hunch_recipe *recipe = &cells->list[index].recipe;
        if (recipe->dist) {
            open_stream(cells, &cells->actual_stream);
        }
        if (recipe->noise) {
            open_stream(cells, &cells->noise_stream);
        }
        if (recipe->kind == HUNCH_NOISE_REPLACE) {
            open_stream(cells, &cells->replacement_stream);
        }
    }
}
