/* The table of distributions, and what the samplers and the exact calculations share. */
#ifndef HUNCH_DIST_H
#define HUNCH_DIST_H

#include "kernels/kernels.h"

/* Turns `count` random words into as many draws. */
typedef void hunch_sampler(const hunch_kernels *kernels, const hunch_dist *dist,
                           const uint64_t *words, double *out, size_t count);

/* An integral of t dP(X <= t), from any origin: up to -INFINITY, up to x, and up to INFINITY. The
 * ends are infinite where that tail has no mean. */
typedef struct {
    double first, here, last;
} hunch_moment;

/* What is known of X at a finite point x. */
typedef struct {
    double cdf;      /* P(X <= x) */
    double distance; /* E|X - x|, which may be INFINITY */
    hunch_moment moment;
} hunch_point;

typedef hunch_point hunch_law(const hunch_dist *dist, double x);

typedef enum {
    HUNCH_PARAM_FINITE,
    HUNCH_PARAM_SPREAD,      /* >= 0 */
    HUNCH_PARAM_POSITIVE,    /* > 0 */
    HUNCH_PARAM_WHOLE,       /* at most 2^53 in size */
    HUNCH_PARAM_COUNT,       /* whole, 0..10^9 */
    HUNCH_PARAM_PROBABILITY, /* 0..1 */
    HUNCH_PARAM_LIMIT        /* > 0, and may be INFINITY */
} hunch_param_kind;

typedef struct {
    const char *name;
    hunch_param_kind kind;
    double fallback; /* for a parameter that is not required */
} hunch_param;

/* Which parameters only shift and scale the draws; standard.c takes them out. */
typedef enum {
    HUNCH_SCALING_NONE,
    HUNCH_SCALING_RANGE,     /* lo and hi */
    HUNCH_SCALING_LOCATION,  /* a location, then a scale */
    HUNCH_SCALING_LOGNORMAL, /* those of the logarithm */
    HUNCH_SCALING_MEAN,      /* the only one */
    HUNCH_SCALING_SHAPE      /* the one after the shape */
} hunch_scaling;

typedef struct hunch_family {
    const char *name;
    size_t required, count;
    hunch_param params[3];
    /* Checks what the kinds cannot, and sets the range. */
    const char *(*prepare)(hunch_dist *dist);
    hunch_sampler *sample;
    hunch_law *law;
    hunch_scaling scaling;
} hunch_family;

/* Ends with a family whose name is NULL. Those with a `count` of 0 are made from lists or from
 * other distributions. */
extern const hunch_family hunch_families[];
/* NULL if there is none. */
const hunch_family *hunch_family_named(const char *name);

/* NULL, or what a parameter of this kind must be, if `value` is not that. */
const char *hunch_param_check(hunch_param_kind kind, double value);

const char *hunch_dist_init_family(hunch_dist *dist, const hunch_family *family,
                                   const double *params, size_t count);
void hunch_dist_fill_with(const hunch_kernels *kernels, const hunch_dist *dist, hunch_rng *rng,
                          double *out, size_t count);
hunch_point hunch_dist_at(const hunch_dist *dist, double x);
/* One of 0 to size - 1, as the family `integer` would sample it. */
uint64_t hunch_sample_below(hunch_rng *rng, uint64_t size);

hunch_sampler hunch_sample_constant, hunch_sample_integer, hunch_sample_uniform,
    hunch_sample_normal, hunch_sample_lognormal, hunch_sample_exponential, hunch_sample_laplace,
    hunch_sample_cauchy, hunch_sample_pareto, hunch_sample_weibull, hunch_sample_gamma,
    hunch_sample_student_t, hunch_sample_poisson, hunch_sample_geometric, hunch_sample_bernoulli,
    hunch_sample_empirical, hunch_sample_mixture, hunch_sample_binomial, hunch_sample_zipf,
    hunch_sample_truncated;

hunch_law hunch_law_constant, hunch_law_integer, hunch_law_uniform, hunch_law_normal,
    hunch_law_lognormal, hunch_law_exponential, hunch_law_laplace, hunch_law_cauchy,
    hunch_law_pareto, hunch_law_weibull, hunch_law_gamma, hunch_law_student_t, hunch_law_poisson,
    hunch_law_geometric, hunch_law_bernoulli, hunch_law_empirical, hunch_law_mixture,
    hunch_law_binomial, hunch_law_zipf, hunch_law_truncated;

#endif
