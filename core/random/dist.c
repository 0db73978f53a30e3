/* The one table of distributions, with the checks on their parameters. */
#include "dist.h"

#include "alias.h"
#include "math/elementary.h"

#include <math.h>
#include <string.h>

static const char *span(hunch_dist *dist, double lowest, double highest, bool whole) {
    dist->lowest = lowest;
    dist->highest = highest;
    dist->whole = whole || (lowest == highest && lowest == floor(lowest));
    return NULL;
}

static const char *only(hunch_dist *dist, double value) {
    return span(dist, value, value, false);
}

static const char *constant(hunch_dist *dist) {
    return only(dist, dist->param[0]);
}

static const char *uniform(hunch_dist *dist) {
    if (dist->param[0] > dist->param[1]) {
        return "lo must not be above hi";
    }
    if (isinf(dist->param[1] - dist->param[0])) {
        return "hi - lo must be finite";
    }
    return span(dist, dist->param[0], dist->param[1], false);
}

static const char *integer(hunch_dist *dist) {
    const char *fault = uniform(dist);
    dist->whole = true;
    return fault;
}

/* A location, then a spread. */
static const char *whole_line(hunch_dist *dist) {
    return dist->param[1] == 0 ? constant(dist) : span(dist, -INFINITY, INFINITY, false);
}

/* The last parameter is a scale. */
static const char *half_line(hunch_dist *dist) {
    return span(dist, 0, dist->param[dist->family->count - 1] == 0 ? 0 : INFINITY, false);
}

static const char *lognormal(hunch_dist *dist) {
    return dist->param[1] == 0 ? only(dist, hunch_exp(dist->param[0])) : half_line(dist);
}

static const char *pareto(hunch_dist *dist) {
    if (dist->param[1] > dist->param[2]) {
        return "min must not be above max";
    }
    return span(dist, dist->param[1], dist->param[2], false);
}

static const char *student_t(hunch_dist *dist) {
    return span(dist, -INFINITY, INFINITY, false);
}

static const char *poisson(hunch_dist *dist) {
    if (dist->param[0] > 1e15) {
        return "mean must be at most 1e15";
    }
    return span(dist, 0, dist->param[0] == 0 ? 0 : INFINITY, true);
}

static const char *geometric(hunch_dist *dist) {
    if (dist->param[0] == 0) {
        return "p must be above 0";
    }
    return span(dist, 1, dist->param[0] == 1 ? 1 : INFINITY, true);
}

static const char *bernoulli(hunch_dist *dist) {
    return span(dist, dist->param[0] == 1, dist->param[0] > 0, true);
}

static const char *binomial(hunch_dist *dist) {
    const double n = dist->param[0];
    return span(dist, dist->param[1] == 1 ? n : 0, dist->param[1] > 0 ? n : 0, true);
}

static const char *zipf(hunch_dist *dist) {
    if (dist->param[1] == 0) {
        return "n must be at least 1";
    }
    return span(dist, 1, dist->param[1], true);
}

/* The range of the values or parts that have any weight. */
static const char *weighted(hunch_dist *dist) {
    span(dist, INFINITY, -INFINITY, true);
    for (size_t i = 0; i < dist->count; i++) {
        hunch_dist part = {0};
        if (dist->parts) {
            part = *dist->parts[i];
        } else if (isfinite(dist->values[i])) {
            only(&part, dist->values[i]);
        } else {
            return "values must be finite";
        }
        if (dist->table[i].probability > 0) {
            span(dist, fmin(dist->lowest, part.lowest), fmax(dist->highest, part.highest),
                 dist->whole && part.whole);
        }
    }
    return NULL;
}

/* clang-format off */
#define PARAM(name, kind) {name, HUNCH_PARAM_##kind, 0}
#define FAMILY(name, required, count, prepare, scaling, ...) \
    {#name, required, count, {__VA_ARGS__}, prepare, hunch_sample_##name, hunch_law_##name, \
     HUNCH_SCALING_##scaling}

const hunch_family hunch_families[] = {
    FAMILY(constant,    1, 1, constant,   NONE,      PARAM("v", FINITE)),
    FAMILY(integer,     2, 2, integer,    NONE,      PARAM("lo", WHOLE), PARAM("hi", WHOLE)),
    FAMILY(uniform,     2, 2, uniform,    RANGE,     PARAM("lo", FINITE), PARAM("hi", FINITE)),
    FAMILY(normal,      2, 2, whole_line, LOCATION,  PARAM("mean", FINITE), PARAM("sd", SPREAD)),
    FAMILY(lognormal,   2, 2, lognormal,  LOGNORMAL, PARAM("mu", FINITE), PARAM("sigma", SPREAD)),
    FAMILY(exponential, 1, 1, half_line,  MEAN,      PARAM("mean", SPREAD)),
    FAMILY(laplace,     2, 2, whole_line, LOCATION,  PARAM("loc", FINITE), PARAM("scale", SPREAD)),
    FAMILY(cauchy,      2, 2, whole_line, LOCATION,  PARAM("loc", FINITE), PARAM("scale", SPREAD)),
    FAMILY(pareto,      1, 3, pareto,     SHAPE,     PARAM("shape", POSITIVE),
                                                     {"min", HUNCH_PARAM_POSITIVE, 1},
                                                     {"max", HUNCH_PARAM_LIMIT, INFINITY}),
    FAMILY(weibull,     2, 2, half_line,  SHAPE,     PARAM("shape", POSITIVE), PARAM("scale", SPREAD)),
    FAMILY(gamma,       2, 2, half_line,  SHAPE,     PARAM("shape", POSITIVE), PARAM("scale", SPREAD)),
    FAMILY(student_t,   1, 1, student_t,  NONE,      PARAM("df", POSITIVE)),
    FAMILY(poisson,     1, 1, poisson,    NONE,      PARAM("mean", SPREAD)),
    FAMILY(geometric,   1, 1, geometric,  NONE,      PARAM("p", PROBABILITY)),
    FAMILY(bernoulli,   1, 1, bernoulli,  NONE,      PARAM("p", PROBABILITY)),
    FAMILY(binomial,    2, 2, binomial,   NONE,      PARAM("n", COUNT), PARAM("p", PROBABILITY)),
    FAMILY(zipf,        2, 2, zipf,       NONE,      PARAM("exponent", SPREAD), PARAM("n", COUNT)),
    FAMILY(empirical,   1, 0, weighted,   NONE,      PARAM("values", FINITE), PARAM("weights", SPREAD)),
    FAMILY(mixture,     2, 0, weighted,   NONE,      PARAM("dists", FINITE), PARAM("weights", SPREAD)),
    FAMILY(truncated,   1, 0, NULL,       NONE,      PARAM("d", FINITE), PARAM("low", FINITE), PARAM("high", FINITE)),
    {0},
};
/* clang-format on */

const char *hunch_param_check(hunch_param_kind kind, double value) {
    switch (kind) {
    case HUNCH_PARAM_SPREAD:
        return value >= 0 && isfinite(value) ? NULL : "must be a finite number of at least 0";
    case HUNCH_PARAM_POSITIVE:
        return value > 0 && isfinite(value) ? NULL : "must be a finite number above 0";
    case HUNCH_PARAM_WHOLE:
        return fabs(value) <= 0x1p53 && value == (double)(int64_t)value
                   ? NULL
                   : "must be a whole number between -2^53 and 2^53";
    case HUNCH_PARAM_COUNT:
        return value >= 0 && value <= 1e9 && value == floor(value)
                   ? NULL
                   : "must be a whole number from 0 to 10^9";
    case HUNCH_PARAM_PROBABILITY:
        return value >= 0 && value <= 1 ? NULL : "must be a number from 0 to 1";
    case HUNCH_PARAM_LIMIT:
        return value > 0 ? NULL : "must be a number above 0";
    default:
        return isfinite(value) ? NULL : "must be a finite number";
    }
}

const hunch_family *hunch_family_named(const char *name) {
    for (const hunch_family *family = hunch_families; family->name; family++) {
        if (strcmp(family->name, name) == 0) {
            return family;
        }
    }
    return NULL;
}

const char *hunch_dist_init_family(hunch_dist *dist, const hunch_family *family,
                                   const double *params, size_t count) {
    if (count < family->required || count > family->count) {
        return "wrong number of parameters";
    }
    *dist = (hunch_dist){.family = family};
    for (size_t i = 0; i < family->count; i++) {
        dist->param[i] = i < count ? params[i] : family->params[i].fallback;
        const char *fault = hunch_param_check(family->params[i].kind, dist->param[i]);
        if (fault) {
            return fault;
        }
    }
    return family->prepare(dist);
}

const char *hunch_dist_init(hunch_dist *dist, const char *name, const double *params,
                            size_t count) {
    const hunch_family *family = hunch_family_named(name);
    return family ? hunch_dist_init_family(dist, family, params, count) : "unknown distribution";
}

const char *hunch_dist_empirical(hunch_dist *dist, const double *values, const double *weights,
                                 size_t count, hunch_alias *table) {
    *dist = (hunch_dist){.family = hunch_family_named("empirical"),
                         .count = count,
                         .table = table,
                         .values = values};
    const char *fault = hunch_alias_build(table, weights, count);
    return fault ? fault : weighted(dist);
}

const char *hunch_dist_mixture(hunch_dist *dist, const hunch_dist *const *parts,
                               const double *weights, size_t count, hunch_alias *table) {
    *dist = (hunch_dist){
        .family = hunch_family_named("mixture"), .count = count, .table = table, .parts = parts};
    const char *fault = hunch_alias_build(table, weights, count);
    return fault ? fault : weighted(dist);
}

void hunch_dist_fill_with(const hunch_kernels *kernels, const hunch_dist *dist, hunch_rng *rng,
                          double *out, size_t count) {
    enum { CHUNK = 1024 }; /* the words and the draws fit in the first-level cache together */
    _Alignas(64) uint64_t words[CHUNK];
    hunch_sampler *sample =
        dist->lowest == dist->highest ? hunch_sample_constant : dist->family->sample;
    for (size_t done = 0; done < count; done += CHUNK) {
        const size_t size = count - done < CHUNK ? count - done : CHUNK;
        kernels->bits(rng, words, size);
        sample(kernels, dist, words, out + done, size);
    }
}

void hunch_dist_fill(const hunch_dist *dist, hunch_rng *rng, double *out, size_t count) {
    hunch_dist_fill_with(hunch_kernels_up_to(HUNCH_AVX512), dist, rng, out, count);
}

double hunch_dist_sample(const hunch_dist *dist, hunch_rng *rng) {
    const uint64_t word = hunch_rng_next(rng);
    double value = dist->lowest;
    if (dist->lowest != dist->highest) {
        dist->family->sample(&hunch_kernels_portable, dist, &word, &value, 1);
    }
    return value;
}

hunch_point hunch_dist_at(const hunch_dist *dist, double x) {
    return (dist->lowest == dist->highest ? hunch_law_constant : dist->family->law)(dist, x);
}

double hunch_dist_cdf(const hunch_dist *dist, double x) {
    if (x < dist->lowest || x == -INFINITY) {
        return 0;
    }
    return x >= dist->highest ? 1 : fmax(0, fmin(1, hunch_dist_at(dist, x).cdf));
}
