/* Many cells of an experiment, run together. They all use the same random words, so whatever else
 * they have in common need be done only once. This finds what that is, draws the instances and
 * merges the blocks; a problem's kernels give the costs. Each cell gets the very bytes that
 * bindings/lib/engine would give it alone. */
#ifndef HUNCH_CELLS_H
#define HUNCH_CELLS_H

#include "random/stream.h"
#include "stats/measure.h"

typedef enum {
    HUNCH_NOISE_PERFECT,
    HUNCH_NOISE_ADDITIVE,
    HUNCH_NOISE_MULTIPLICATIVE,
    HUNCH_NOISE_REPLACE
} hunch_noise_kind;

/* How a cell's instances are made, unless the host gives them. */
typedef struct {
    const double *fixed;    /* the actual values of every trial, or NULL */
    const hunch_dist *dist; /* of the actual values, or NULL */
    hunch_noise_kind kind;
    const hunch_dist *noise; /* NULL if it is perfect */
    double probability;      /* of a replacement */
} hunch_recipe;

/* The values of consecutive trials, one trial after another. */
typedef struct {
    const double *actual, *predicted;
} hunch_instances;

/* What tells one algorithm from another. Two with equal fields cost the same on any instance. */
typedef struct {
    double numbers[7];
    const void *address;
} hunch_identity;

/* One algorithm in one cell. */
typedef struct hunch_entrant {
    const void *rule; /* the problem's own description of it */
    hunch_identity identity;
    bool blind; /* it ignores the prediction */
    /* hunch_cells_prepare sets these. */
    const struct hunch_cell *cell;
    struct hunch_entrant *same_as; /* another that has its score, or NULL */
    size_t uses; /* the scores to work out for this algorithm on these actual values */
    double *costs, *ratios;
    hunch_counter counter;
} hunch_entrant;

typedef struct hunch_cell {
    hunch_recipe recipe;
    double setting; /* what OPT depends on, beside the actual values */
    size_t algorithms;
    hunch_entrant *entrants;
    size_t baseline; /* among them, if the measures have one */
    /* hunch_cells_prepare sets these. */
    hunch_scaled actual, noise;
    size_t offset; /* of its tally among those of all cells, in bytes */
    /* The places in `order` of the first cell with the same actual values; with those and the same
     * setting; with those and the same predictions; and with all three. */
    size_t same_actual, same_opt, same_predicted, same_instances;
} hunch_cell;

typedef struct hunch_cells hunch_cells;

/* A problem's stages, for the block that has been started. Each uses what those before it left. */
typedef struct {
    hunch_domain domain;
    bool (*draw)(hunch_cells *cells, const hunch_cell *cell); /* false if outside the domain */
    const double *(*solve)(hunch_cells *cells, const hunch_cell *cell); /* OPT */
    double (*predict)(hunch_cells *cells, const hunch_cell *cell);      /* the mean error */
    void (*cost)(hunch_cells *cells, const hunch_entrant *entrant, double *out);
    /* All of those and the scores at once, but not the scores that are `same_as` others. It may be
     * NULL, and serves only where nothing else is measured. */
    void (*fused)(hunch_cells *cells, char *tallies);
} hunch_stages;

struct hunch_cells {
    const hunch_kernels *kernels;
    uint64_t seed, actual_purpose, noise_purpose;
    uint64_t trials;     /* in each cell */
    size_t block, width; /* trials in a block, and values in a trial */
    size_t count;
    hunch_cell *list;
    hunch_measures measures; /* with no metrics */
    /* It may leave by longjmp. Memory is aligned to 64 bytes and lasts as long as the cells. */
    void *(*allocate)(void *host, size_t size);
    void *host;
    /* The problem's loop sets these. */
    const hunch_stages *stages;
    void *loop;
    /* hunch_cells_prepare sets these. */
    hunch_cell **order;    /* cells with more in common lie closer together */
    hunch_entrant **field; /* all entrants, by actual values, then by algorithm */
    size_t entrants, tallies_size;
    hunch_stream actual_stream, noise_stream, replacement_stream;
    double *actual_room, *predicted, *scratch;
    /* The block that has been started. */
    size_t block_trials;
    hunch_instances given; /* from its first trial on, or NULL */
    const double *actual;  /* those that were last asked for */
};

/* Works out what the cells share. There is at least one, with at least one algorithm. */
void hunch_cells_prepare(hunch_cells *cells);

/* The room that hunch_cells_run needs for a subtree of `size` blocks. */
size_t hunch_cells_room(const hunch_cells *cells, uint64_t size);

/* Tallies the blocks from `first` on, up to `size` of them or the last trial, merging them
 * pairwise. A cell's result is at its offset in `room`. It holds a number that is not finite if the
 * cell drew a value outside its domain. A single cell may be given the instances of those blocks,
 * checked already; otherwise both lists are NULL. */
void hunch_cells_run(hunch_cells *cells, uint64_t first, uint64_t size, hunch_instances given,
                     char *room);

/* ---- For a problem's loop ---- */

/* The cell's actual values in this block, or NULL if one is outside the domain. */
const double *hunch_cells_actual(hunch_cells *cells, const hunch_cell *cell);

/* The cell's predictions, after its actual values. They need not be finite. */
const double *hunch_cells_predicted(hunch_cells *cells, const hunch_cell *cell);

/* Marks a cell's tally as that of a block which cannot be scored. */
void hunch_cell_spoil(const hunch_cell *cell, char *tallies);

static inline hunch_tally *hunch_cell_tally(const hunch_cell *cell, char *tallies) {
    return (hunch_tally *)(tallies + cell->offset);
}

static inline hunch_entrant *hunch_entrant_owner(hunch_entrant *entrant) {
    return entrant->same_as ? entrant->same_as : entrant;
}

static inline hunch_score *hunch_entrant_score(const hunch_entrant *entrant, char *tallies) {
    return &hunch_cell_tally(entrant->cell, tallies)->scores[entrant - entrant->cell->entrants];
}

#endif
