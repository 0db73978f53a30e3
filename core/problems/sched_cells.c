/* A block's jobs are sorted once for all cells that have them, or once for good if they are fixed,
 * and its predictions once for all algorithms. */
#include "sched_cells.h"

#include "prr.h"
#include "sched_group.h"

#include <math.h>
#include <string.h>

/* A block is some groups of eight trials, and then some single ones. */
typedef struct {
    hunch_network network;
    hunch_sched_group *groups;
    hunch_jobs *singles;
    char *workspace;     /* of the singles */
    size_t grouped;      /* trials */
    const double *fixed; /* the fixed jobs that are sorted here, or NULL */
    size_t fixed_trials; /* in the block that they were sorted for */
    double *opt, *values;
} sched_loop;

hunch_entrant hunch_sched_entrant(double lambda) {
    return (hunch_entrant){.identity = {.numbers = {lambda}}, .blind = lambda == 0};
}

static double lambda_of(const hunch_entrant *entrant) {
    return entrant->identity.numbers[0];
}

static size_t grouped_of(const hunch_cells *cells, size_t trials) {
    return cells->width <= HUNCH_SHORT_LIST ? trials - trials % HUNCH_GROUP : 0;
}

/* Returns false if some length is not a positive number. */
static bool take_actual(hunch_cells *cells, const hunch_cell *cell) {
    sched_loop *loop = cells->loop;
    const size_t width = cells->width;
    const size_t trials = cells->block_trials;
    if (loop->fixed && loop->fixed == cell->recipe.fixed && loop->fixed_trials == trials) {
        return true;
    }
    loop->fixed = cell->recipe.fixed;
    loop->fixed_trials = trials;
    const double *actual = hunch_cells_actual(cells, cell);
    if (!actual) {
        return false;
    }
    loop->grouped = grouped_of(cells, trials);
    for (size_t t = 0; t < loop->grouped; t += HUNCH_GROUP) {
        hunch_sched_group *group = &loop->groups[t / HUNCH_GROUP];
        hunch_group_set_actual(group, cells->kernels, &loop->network, actual + t * width);
        memcpy(loop->opt + t, group->opt, sizeof group->opt);
    }
    for (size_t t = loop->grouped; t < trials; t++) {
        const size_t single = t - loop->grouped;
        hunch_jobs_set_actual(&loop->singles[single], actual + t * width, width,
                              loop->workspace + single * hunch_jobs_size(width));
        loop->opt[t] = hunch_sched_opt(&loop->singles[single]);
    }
    return true;
}

/* Returns the mean error. If that is not finite, nothing has been sorted. */
static double take_predicted(hunch_cells *cells, const hunch_cell *cell) {
    const sched_loop *loop = cells->loop;
    const size_t width = cells->width;
    const size_t trials = cells->block_trials;
    const double *predicted = hunch_cells_predicted(cells, cell);
    for (size_t t = 0; t < trials; t++) {
        loop->values[t] =
            cells->kernels->distance(cells->actual + t * width, predicted + t * width, width);
    }
    const double mean_error = cells->kernels->mean(loop->values, trials);
    if (!isfinite(mean_error)) {
        return mean_error;
    }
    for (size_t t = 0; t < loop->grouped; t += HUNCH_GROUP) {
        hunch_group_set_predicted(&loop->groups[t / HUNCH_GROUP], predicted + t * width);
    }
    for (size_t t = loop->grouped; t < trials; t++) {
        hunch_jobs_set_predicted(&loop->singles[t - loop->grouped], predicted + t * width);
    }
    return mean_error;
}

static const double *take_opt(hunch_cells *cells, const hunch_cell *cell) {
    (void)cell;
    return ((const sched_loop *)cells->loop)->opt;
}

static void take_costs(hunch_cells *cells, const hunch_entrant *entrant, double *out) {
    const sched_loop *loop = cells->loop;
    const double lambda = lambda_of(entrant);
    for (size_t t = 0; t < loop->grouped; t += HUNCH_GROUP) {
        hunch_group_costs(&loop->groups[t / HUNCH_GROUP], lambda, out + t);
    }
    for (size_t t = loop->grouped; t < cells->block_trials; t++) {
        out[t] = hunch_sched_cost(&loop->singles[t - loop->grouped], lambda, NULL);
    }
}

static const hunch_stages stages = {HUNCH_POSITIVE, take_actual, take_opt,
                                    take_predicted, take_costs,  NULL};

void hunch_sched_prepare(hunch_cells *cells) {
    const size_t groups = grouped_of(cells, cells->block) / HUNCH_GROUP;
    const size_t singles = groups > 0 ? HUNCH_GROUP - 1 : cells->block;
    hunch_cells_prepare(cells);
    sched_loop *loop = cells->allocate(cells->host, sizeof *loop);
    *loop = (sched_loop){
        .groups = cells->allocate(cells->host, groups * sizeof *loop->groups),
        .singles = cells->allocate(cells->host, singles * sizeof *loop->singles),
        .workspace = cells->allocate(cells->host, singles * hunch_jobs_size(cells->width)),
        .opt = cells->allocate(cells->host, cells->block * sizeof(double)),
        .values = cells->allocate(cells->host, cells->block * sizeof(double)),
    };
    if (groups > 0) {
        hunch_network_init(&loop->network, cells->width);
    }
    cells->stages = &stages;
    cells->loop = loop;
}
