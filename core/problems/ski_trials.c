/* A built-in rule asks only on which side of the buy cost a prediction lies. So where several
 * kinds of prediction meet one rule, both its costs and ratios are worked out once for each trial,
 * and each cell just picks among them. */
#include "ski_trials.h"

#include "ski_guide.h"

/* With fewer uses, it is quicker to score each by itself. */
enum { USES_TO_PICK = 3 };

typedef struct {
    double *opt;
    const double *predicted;
    hunch_ski_outcomes outcomes;
    uint8_t *sides; /* a list for each place in the order of cells */
    size_t sides_size;
} ski_loop;

hunch_entrant hunch_ski_entrant(const hunch_ski *ski) {
    const hunch_ski_branch a = ski->if_short;
    const hunch_ski_branch b = ski->if_long;
    return (hunch_entrant){
        .rule = ski,
        .identity = {.numbers = {a.day, a.daily, a.total, b.day, b.daily, b.total}},
        .blind = a.day == b.day && a.daily == b.daily && a.total == b.total,
    };
}

hunch_entrant hunch_ski_table_entrant(const hunch_ski_table *table) {
    return (hunch_entrant){.identity = {.address = table}, .blind = table->bins == 1};
}

static bool is_table(const hunch_entrant *entrant) {
    return entrant->identity.address != NULL;
}

static bool picks(const hunch_entrant *entrant) {
    return !is_table(entrant) && entrant->uses >= USES_TO_PICK;
}

static uint8_t *sides_of(const ski_loop *loop, const hunch_cell *cell) {
    return loop->sides + cell->same_instances * loop->sides_size;
}

static hunch_score score_alone(const hunch_cells *cells, const hunch_entrant *entrant,
                               const double *predicted) {
    const size_t count = cells->block_trials;
    if (!is_table(entrant)) {
        return cells->kernels->ski_score(entrant->rule, cells->actual, predicted, count);
    }
    hunch_ski_guide_costs(cells->kernels, entrant->rule, cells->actual, predicted, entrant->costs,
                          count);
    return cells->kernels->ski_score_costs(entrant->cell->setting, cells->actual, entrant->costs,
                                           count);
}

/* Does all for the cell at this place, but the entrants that pick. */
static void score_cell(const hunch_cells *cells, size_t place, const double *predicted,
                       char *tallies) {
    const ski_loop *loop = cells->loop;
    const hunch_cell *cell = cells->order[place];
    hunch_tally *tally = hunch_cell_tally(cell, tallies);
    if (cell->same_opt == place) {
        tally->mean_opt =
            cells->kernels->ski_mean_opt(cell->setting, cells->actual, cells->block_trials);
    } else {
        tally->mean_opt = hunch_cell_tally(cells->order[cell->same_opt], tallies)->mean_opt;
    }
    if (cell->same_instances == place) {
        tally->mean_error = cells->kernels->ski_sides(cell->setting, cells->actual, predicted,
                                                      sides_of(loop, cell), cells->block_trials);
    } else {
        tally->mean_error =
            hunch_cell_tally(cells->order[cell->same_instances], tallies)->mean_error;
    }
    for (size_t a = 0; a < cell->algorithms; a++) {
        const hunch_entrant *entrant = &cell->entrants[a];
        if (!entrant->same_as && !picks(entrant)) {
            tally->scores[a] = score_alone(cells, entrant, predicted);
        }
    }
}

/* Scores the entrants that pick, among some with the same actual values. */
static void score_picks(const hunch_cells *cells, hunch_entrant *const *field, size_t count,
                        char *tallies) {
    const ski_loop *loop = cells->loop;
    size_t uses_left = 0; /* of the outcomes at hand */
    for (size_t i = 0; i < count; i++) {
        const hunch_entrant *entrant = field[i];
        if (entrant->same_as || !picks(entrant)) {
            continue;
        }
        if (uses_left == 0) {
            cells->kernels->ski_outcomes(entrant->rule, cells->actual, &loop->outcomes,
                                         cells->block_trials);
            uses_left = entrant->uses;
        }
        *hunch_entrant_score(entrant, tallies) = cells->kernels->ski_pick(
            &loop->outcomes, sides_of(loop, entrant->cell), cells->block_trials);
        uses_left--;
    }
}

static void score_block(hunch_cells *cells, char *tallies) {
    hunch_entrant *const *field = cells->field;
    size_t place = 0;
    while (place < cells->count) {
        const size_t first = place;
        const double *actual = hunch_cells_actual(cells, cells->order[first]);
        const double *predicted = NULL;
        size_t entrants = 0;
        for (; place < cells->count && cells->order[place]->same_actual == first; place++) {
            const hunch_cell *cell = cells->order[place];
            entrants += cell->algorithms;
            if (!actual) {
                hunch_cell_spoil(cell, tallies);
                continue;
            }
            if (cell->same_predicted == place) {
                predicted = hunch_cells_predicted(cells, cell);
            }
            score_cell(cells, place, predicted, tallies);
        }
        if (actual) {
            score_picks(cells, field, entrants, tallies);
        }
        field += entrants;
    }
}

static bool draw(hunch_cells *cells, const hunch_cell *cell) {
    return hunch_cells_actual(cells, cell) != NULL;
}

static const double *solve(hunch_cells *cells, const hunch_cell *cell) {
    const ski_loop *loop = cells->loop;
    cells->kernels->apply(HUNCH_MINIMUM, (hunch_operand){cells->actual, 1},
                          (hunch_operand){&cell->setting, 0}, loop->opt, cells->block_trials);
    return loop->opt;
}

static double predict(hunch_cells *cells, const hunch_cell *cell) {
    ski_loop *loop = cells->loop;
    loop->predicted = hunch_cells_predicted(cells, cell);
    return cells->kernels->ski_sides(cell->setting, cells->actual, loop->predicted, loop->sides,
                                     cells->block_trials);
}

static void cost(hunch_cells *cells, const hunch_entrant *entrant, double *out) {
    const ski_loop *loop = cells->loop;
    if (is_table(entrant)) {
        hunch_ski_guide_costs(cells->kernels, entrant->rule, cells->actual, loop->predicted, out,
                              cells->block_trials);
    } else {
        cells->kernels->ski_costs(entrant->rule, cells->actual, loop->predicted, out,
                                  cells->block_trials);
    }
}

static const hunch_stages stages = {HUNCH_WHOLE, draw, solve, predict, cost, score_block};

/* The rule of a table's entrant is a guide to it. */
static void add_guides(const hunch_cells *cells) {
    hunch_ski_guide *guide = NULL;
    for (size_t i = 0; i < cells->entrants; i++) {
        hunch_entrant *entrant = cells->field[i];
        const hunch_ski_table *table = entrant->identity.address;
        if (!table) {
            continue;
        }
        if (!guide || guide->table != table) {
            guide = cells->allocate(cells->host, sizeof *guide + hunch_ski_guide_size(table));
            *guide = hunch_ski_guide_make(cells->kernels, table, guide + 1);
        }
        entrant->rule = guide;
    }
}

void hunch_ski_prepare(hunch_cells *cells) {
    const size_t padded = (cells->block + HUNCH_GROUP - 1) / HUNCH_GROUP * HUNCH_GROUP;
    const size_t list_size = padded * sizeof(double);
    hunch_cells_prepare(cells);
    add_guides(cells);
    ski_loop *loop = cells->allocate(cells->host, sizeof *loop);
    loop->opt = cells->allocate(cells->host, list_size);
    loop->sides_size = padded / HUNCH_LEAST_LANES;
    loop->sides = cells->allocate(cells->host, cells->count * loop->sides_size);
    if (cells->count >= USES_TO_PICK) {
        loop->outcomes = (hunch_ski_outcomes){
            .short_cost = cells->allocate(cells->host, list_size),
            .long_cost = cells->allocate(cells->host, list_size),
            .short_ratio = cells->allocate(cells->host, list_size),
            .long_ratio = cells->allocate(cells->host, list_size),
        };
    }
    cells->stages = &stages;
    cells->loop = loop;
}
