/* hunch: online algorithms with predictions (Kumar, Purohit and Svitkina, NeurIPS 2018).
 *
 * The caller owns all memory and state. Nothing here allocates, prints or aborts. A function that
 * returns `const char *` gives NULL on success, and otherwise a static text that names the cause.
 * The other functions trust their arguments to be as documented. */
#ifndef HUNCH_H
#define HUNCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HUNCH_VERSION "0.3.0"

/* Rises whenever a seed would give other samples or other sums, so stored work is never mixed. */
#define HUNCH_SAMPLER_VERSION 1

/* ---- Random bits: PCG64-DXSM ---- */

typedef struct {
    uint64_t state_hi, state_lo;
    uint64_t increment_hi, increment_lo; /* odd */
} hunch_rng;

/* Starts the stream that (seed, block, purpose) names. Any two triples give unrelated streams. */
void hunch_rng_seed(hunch_rng *rng, uint64_t seed, uint64_t block, uint64_t purpose);
uint64_t hunch_rng_next(hunch_rng *rng);
/* Uniform on the open interval (0, 1). */
double hunch_rng_uniform(hunch_rng *rng);

/* ---- Distributions ---- */

/* One column of an alias table. */
typedef struct {
    double probability, threshold;
    size_t alias, link;
} hunch_alias;

/* The fields are private; one of the three functions below fills them. */
typedef struct hunch_dist {
    const struct hunch_family *family;
    double param[3];
    double lowest, highest;
    bool whole;
    size_t count;
    const hunch_alias *table;
    const double *values;
    const struct hunch_dist *const *parts;
    const struct hunch_truncation *truncation;
} hunch_dist;

/* `name` and `params` are those of hunch.dist in Lua: "normal" takes {mean, sd}. */
const char *hunch_dist_init(hunch_dist *dist, const char *name, const double *params, size_t count);
/* `weights` may be NULL for equal ones. `table` has room for `count` columns. It must outlive
 * `dist`, and so must `values` or `parts`. */
const char *hunch_dist_empirical(hunch_dist *dist, const double *values, const double *weights,
                                 size_t count, hunch_alias *table);
const char *hunch_dist_mixture(hunch_dist *dist, const hunch_dist *const *parts,
                               const double *weights, size_t count, hunch_alias *table);
/* A draw takes one output of `rng`, so a fill gives the same values as `count` single draws. */
double hunch_dist_sample(const hunch_dist *dist, hunch_rng *rng);
void hunch_dist_fill(const hunch_dist *dist, hunch_rng *rng, double *out, size_t count);
/* P(X <= x). */
double hunch_dist_cdf(const hunch_dist *dist, double x);

/* ---- What an algorithm is proven to achieve; INFINITY where nothing is proven ---- */

typedef struct {
    double consistency, robustness;
} hunch_guarantees;

/* ---- Ski rental: `actual` is whole and >= 0, `predicted` is finite ---- */

typedef enum { HUNCH_SKI_NAIVE, HUNCH_SKI_DETERMINISTIC, HUNCH_SKI_RANDOMIZED } hunch_ski_kind;

/* A trip shorter than `day` is expected to cost `daily` a day, and any other `total`. */
typedef struct {
    double day, daily, total;
} hunch_ski_branch;

/* An algorithm at one buy cost. The fields may be read; hunch_ski_init writes them. */
typedef struct {
    hunch_ski_kind kind;
    double lambda, buy_cost;
    hunch_ski_branch if_short, if_long; /* predicted < buy_cost, predicted >= buy_cost */
} hunch_ski;

/* HUNCH_SKI_NAIVE ignores `lambda`. */
const char *hunch_ski_init(hunch_ski *ski, hunch_ski_kind kind, double lambda, double buy_cost);
double hunch_ski_opt(double buy_cost, double actual);
/* The exact expected cost. */
double hunch_ski_cost(const hunch_ski *ski, double actual, double predicted);
/* One decision; INFINITY is never. Only HUNCH_SKI_RANDOMIZED uses `rng`. */
double hunch_ski_buy_day(const hunch_ski *ski, double predicted, hunch_rng *rng);
/* The proven ratio on instances with this prediction error and this optimal cost. */
double hunch_ski_bound(const hunch_ski *ski, double error, double opt);
hunch_guarantees hunch_ski_guarantees(const hunch_ski *ski);

/* ---- Scheduling: `actual` is finite and > 0, `predicted` is finite, 0 <= lambda <= 1 ----
 * All three algorithms are preferential round-robin: lambda 0 is round-robin and 1 is SPJF. */

/* One instance, sorted both ways. The fields are private. */
typedef struct {
    size_t count;
    const double *actual, *predicted;
    struct hunch_entry *by_actual, *by_predicted, *spare;
    double opt, round_robin;
} hunch_jobs;

/* The bytes of workspace that `count` jobs need. */
size_t hunch_jobs_size(size_t count);
/* Both lists and the workspace, aligned as by malloc, must outlive `jobs`. O(n log n). */
void hunch_jobs_init(hunch_jobs *jobs, const double *actual, const double *predicted, size_t count,
                     void *workspace);
double hunch_sched_opt(const hunch_jobs *jobs);
/* The sum of completion times. `completions`, unless NULL, gets them in input order. O(n). */
double hunch_sched_cost(const hunch_jobs *jobs, double lambda, double *completions);
double hunch_sched_bound(const hunch_jobs *jobs, double lambda);
hunch_guarantees hunch_sched_guarantees(double lambda);

/* ---- Scheduling with releases, weights and many machines ---- */

/* An instance. A job runs at a rate of at most 1, and the rates sum to at most `machines`. */
typedef struct {
    size_t count;            /* below 2^32 */
    const double *actual;    /* finite and > 0 */
    const double *predicted; /* finite; may be NULL for OPT */
    const double *release;   /* finite and >= 0, in any order; NULL for all 0 */
    const double *weight;    /* finite and > 0; NULL for all 1 */
    size_t machines;         /* at least 1 */
    bool flow;               /* the cost is the sum of w (C - r), and not of w C */
} hunch_arrivals;

typedef enum {
    HUNCH_SCHED_PRR, /* lambda 0 is round-robin and 1 is SPJF */
    HUNCH_SCHED_SPJF_NONPREEMPTIVE,
    HUNCH_SCHED_SPRPT,
    HUNCH_SCHED_FIFO
} hunch_sched_kind;

/* An instance in order of release. The fields are private. */
typedef struct {
    hunch_arrivals jobs;
    const struct hunch_entry *by_release; /* NULL if the input is in that order */
    bool releases_differ, weights_differ;
    void *scratch;
} hunch_workload;

/* The bytes of workspace that `count` jobs need. Only a long queue touches most of them. */
size_t hunch_workload_size(size_t count);
/* The lists and the workspace, aligned as by malloc, must outlive `workload`. The functions below
 * write to the workspace, and take O(machines + log n) for each job. */
void hunch_workload_init(hunch_workload *workload, const hunch_arrivals *jobs, void *workspace);
/* Whether hunch_workload_opt gives only a lower bound: more than one of "releases differ", "weights
 * differ" and "machines > 1" holds. */
bool hunch_workload_opt_is_bound(const hunch_workload *workload);
double hunch_workload_opt(hunch_workload *workload);
/* Only HUNCH_SCHED_PRR uses `lambda`. `completions`, unless NULL, gets the completion times in
 * input order. The cost is not finite if a double cannot hold it, or some actual / weight. */
double hunch_workload_cost(hunch_workload *workload, hunch_sched_kind kind, double lambda,
                           double *completions);

/* ---- Mergeable statistics; all zeros is the empty sample ---- */

typedef struct {
    double count, mean;
    double m2; /* the sum of squared deviations from the mean */
    double max;
} hunch_stats;

void hunch_stats_add(hunch_stats *stats, double value);
void hunch_stats_merge(hunch_stats *into, const hunch_stats *other);
/* The standard error of the mean; 0 for fewer than two values. */
double hunch_stats_stderr(const hunch_stats *stats);
/* Half the width of Student's 95% confidence interval. */
double hunch_stats_margin(const hunch_stats *stats);

#ifdef __cplusplus
}
#endif

#endif
