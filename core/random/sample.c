/* The samplers. Each draw comes from one word of the stream; one that needs more bits branches a
 * stream off its word. So draw i never depends on how the draws before it went. */
#include "alias.h"
#include "dist.h"
#include "mass.h"
#include "math/elementary.h"
#include "rng.h"
#include "ziggurat.h"

#include <math.h>

/* Defines a sampler from the expression for one draw, in `dist` and `word`. */
#define ONE_BY_ONE(name, draw)                                                                     \
    void hunch_sample_##name(const hunch_kernels *kernels, const hunch_dist *dist,                 \
                             const uint64_t *words, double *out, size_t count) {                   \
        (void)kernels;                                                                             \
        for (size_t i = 0; i < count; i++) {                                                       \
            const uint64_t word = words[i];                                                        \
            (void)word;                                                                            \
            out[i] = (draw);                                                                       \
        }                                                                                          \
    }

#define SAMPLER(name)                                                                              \
    void hunch_sample_##name(const hunch_kernels *kernels, const hunch_dist *dist,                 \
                             const uint64_t *words, double *out, size_t count)

/* Lemire's method: the few words that would favour some results are drawn again. */
__attribute__((noinline)) static uint64_t redraw_below(uint64_t size, uint64_t word) {
    hunch_rng rng = hunch_rng_branch(word);
    while (word * size < (0 - size) % size) {
        word = hunch_pcg_step(&rng);
    }
    return (uint64_t)((hunch_u128)word * size >> 64);
}

static uint64_t below(uint64_t size, uint64_t word) {
    const hunch_u128 scaled = (hunch_u128)word * size;
    return (uint64_t)scaled < size ? redraw_below(size, word) : (uint64_t)(scaled >> 64);
}

uint64_t hunch_sample_below(hunch_rng *rng, uint64_t size) {
    return below(size, hunch_pcg_step(rng));
}

SAMPLER(integer) {
    const int64_t lo = (int64_t)dist->param[0];
    const uint64_t size = (uint64_t)((int64_t)dist->param[1] - lo) + 1;
    if (count > 1 && size <= UINT32_MAX &&
        kernels->integers(words, dist->param[0], size, out, count)) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        out[i] = (double)(lo + (int64_t)below(size, words[i]));
    }
}

SAMPLER(uniform) {
    kernels->units(words, out, count);
    kernels->affine(dist->param[0], dist->param[1] - dist->param[0], out, out, count);
}

SAMPLER(normal) {
    if (count == 1) { /* the draw of a Lua callback */
        out[0] = dist->param[0] + dist->param[1] * hunch_normal(words[0]);
        return;
    }
    hunch_normals(kernels, words, out, count);
    if (dist->param[0] != 0 || dist->param[1] != 1) {
        kernels->affine(dist->param[0], dist->param[1], out, out, count);
    }
}

SAMPLER(lognormal) {
    hunch_sample_normal(kernels, dist, words, out, count);
    kernels->exp(out, out, count);
}

static void exponentials(const hunch_kernels *kernels, double mean, const uint64_t *words,
                         double *out, size_t count) {
    kernels->units(words, out, count);
    kernels->log(out, out, count);
    kernels->affine(0, -mean, out, out, count);
}

/* x = scale * x^power. */
static void raise_all(const hunch_kernels *kernels, double scale, double power, double *x,
                      size_t count) {
    kernels->log(x, x, count);
    kernels->affine(0, power, x, x, count);
    kernels->exp(x, x, count);
    kernels->affine(0, scale, x, x, count);
}

SAMPLER(exponential) {
    exponentials(kernels, dist->param[0], words, out, count);
}

SAMPLER(laplace) {
    exponentials(kernels, dist->param[1], words, out, count);
    for (size_t i = 0; i < count; i++) { /* the exponential did not use the lowest bit */
        out[i] = dist->param[0] + out[i] * (1 - 2 * (double)(int)(words[i] & 1));
    }
}

SAMPLER(pareto) {
    const double shape = dist->param[0];
    kernels->units(words, out, count);
    if (isfinite(dist->highest)) {
        const double kept =
            -hunch_expm1(shape * (hunch_log(dist->lowest) - hunch_log(dist->highest)));
        for (size_t i = 0; i < count; i++) { /* log1p keeps the digits that a small shape needs */
            const double x = dist->lowest * hunch_exp(-hunch_log1p(-kept * (1 - out[i])) / shape);
            out[i] = fmin(x, dist->highest);
        }
        return;
    }
    raise_all(kernels, dist->lowest, -1 / shape, out, count);
}

SAMPLER(weibull) {
    exponentials(kernels, 1, words, out, count);
    raise_all(kernels, dist->param[1], 1 / dist->param[0], out, count);
}

/* The number of tries up to and including the first success. */
SAMPLER(geometric) {
    exponentials(kernels, -1 / hunch_log1p(-dist->param[0]), words, out, count);
    for (size_t i = 0; i < count; i++) {
        out[i] = floor(out[i]) + 1;
    }
}

/* The slope of a random point in a half disc, which needs no tangent from the C library. */
static double cauchy(uint64_t word) {
    hunch_rng rng = hunch_rng_branch(word);
    for (;;) {
        const double rise = 2 * hunch_rng_uniform(&rng) - 1;
        const double run = hunch_rng_uniform(&rng);
        if (rise * rise + run * run < 1) {
            return rise / run;
        }
    }
}

/* Marsaglia and Tsang's method. A shape below 1 is drawn as shape + 1 and scaled down. */
static double standard_gamma(double shape, uint64_t word) {
    hunch_rng rng = hunch_rng_branch(word);
    const double scale = shape < 1 ? hunch_exp(hunch_log(hunch_rng_uniform(&rng)) / shape) : 1;
    const double d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
    const double c = 1 / (3 * sqrt(d));
    for (;;) {
        const double z = hunch_normal(hunch_pcg_step(&rng));
        const double root = 1 + c * z;
        const double v = root * root * root;
        const double u = hunch_rng_uniform(&rng);
        if (v > 0 && (u < 1 - 0.0331 * (z * z) * (z * z) ||
                      hunch_log(u) < 0.5 * z * z + d * (1 - v + hunch_log(v)))) {
            return scale * d * v;
        }
    }
}

static double student_t(double df, uint64_t word) {
    hunch_rng rng = hunch_rng_branch(word);
    const double z = hunch_normal(hunch_pcg_step(&rng));
    return z * sqrt(df / 2 / standard_gamma(df / 2, hunch_pcg_step(&rng)));
}

/* Knuth's product of uniforms for a small mean, and otherwise Hörmann's transformed rejection. */
static double poisson(double mean, uint64_t word) {
    hunch_rng rng = hunch_rng_branch(word);
    if (mean < 10) {
        const double threshold = hunch_exp(-mean);
        double product = hunch_rng_uniform(&rng);
        int k = 0;
        for (; product > threshold; k++) {
            product *= hunch_rng_uniform(&rng);
        }
        return k;
    }
    const double b = 0.931 + 2.53 * sqrt(mean);
    const double a = -0.059 + 0.02483 * b;
    for (;;) {
        const double u = hunch_rng_uniform(&rng) - 0.5;
        const double v = hunch_rng_uniform(&rng);
        const double margin = 0.5 - fabs(u);
        const double k = floor((2 * a / margin + b) * u + mean + 0.43);
        if (margin >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) {
            return k;
        }
        const double hat = (1.1239 + 1.1328 / (b - 3.4)) / (a / (margin * margin) + b);
        if (k >= 0 && hunch_log(v * hat) <= hunch_log_poisson_mass(mean, k)) {
            return k;
        }
    }
}

/* For p <= 1/2. Inversion for a small mean, and otherwise Hörmann's transformed rejection, from
 * "The generation of binomial random variates" (1993). */
static double successes(double n, double p, uint64_t word) {
    if (n * p < 10) {
        double rest = hunch_unit(word);
        double mass = hunch_exp(n * hunch_log1p(-p));
        double k = 0;
        while (rest > mass && mass > 0x1p-60 && k < n) { /* rounding may leave a rest for ever */
            rest -= mass;
            mass *= (n - k) / (k + 1) * (p / (1 - p));
            k++;
        }
        return k;
    }
    hunch_rng rng = hunch_rng_branch(word);
    const double sd = sqrt(n * p * (1 - p));
    const double b = 1.15 + 2.53 * sd;
    const double a = -0.0873 + 0.0248 * b + 0.01 * p;
    const double mode = floor((n + 1) * p);
    for (;;) {
        const double u = hunch_rng_uniform(&rng) - 0.5;
        const double v = hunch_rng_uniform(&rng);
        const double margin = 0.5 - fabs(u);
        const double k = floor((2 * a / margin + b) * u + n * p + 0.5);
        if (k < 0 || k > n) {
            continue;
        }
        if (margin >= 0.07 && v <= 0.92 - 4.2 / b) {
            return k;
        }
        const double hat = (2.83 + 5.1 / b) * sd / (a / (margin * margin) + b);
        if (hunch_log(v * hat) <=
            hunch_log_binomial_mass(n, p, k) - hunch_log_binomial_mass(n, p, mode)) {
            return k;
        }
    }
}

static double binomial(double n, double p, uint64_t word) {
    return p <= 0.5 ? successes(n, p, word) : n - successes(n, 1 - p, word);
}

/* The integral of t^(power - 1) from 1 to x, and its inverse. */
static double area_up_to(double power, double x) {
    return power == 0 ? hunch_log(x) : hunch_expm1(power * hunch_log(x)) / power;
}

static double end_of_area(double power, double area) {
    return hunch_exp(power == 0 ? area : hunch_log1p(power * area) / power);
}

/* Hörmann and Derflinger's rejection-inversion (1996). The area under t^-s from k - 1/2 to k + 1/2
 * is at least k^-s, and a point in the last k^-s of it gives k. The area for 1 is cut to just that.
 */
SAMPLER(zipf) {
    (void)kernels;
    const double exponent = dist->param[0];
    const double power = 1 - exponent;
    const double first = area_up_to(power, 1.5) - 1;
    const double last = area_up_to(power, dist->highest + 0.5);
    for (size_t i = 0; i < count; i++) {
        hunch_rng rng = hunch_rng_branch(words[i]);
        for (bool accepted = false; !accepted;) {
            const double area = first + (last - first) * hunch_rng_uniform(&rng);
            const double x = end_of_area(power, area);
            const double k = fmin(dist->highest, fmax(1, floor(x + 0.5)));
            accepted = k == 1 || x >= k ||
                       area >= area_up_to(power, k + 0.5) - hunch_exp(-exponent * hunch_log(k));
            out[i] = k;
        }
    }
}

static double mixture(const hunch_dist *dist, uint64_t word) {
    hunch_rng rng = hunch_rng_branch(word);
    return hunch_dist_sample(dist->parts[hunch_alias_pick(dist->table, dist->count, word)], &rng);
}

/* clang-format off */
ONE_BY_ONE(constant,  dist->lowest)
ONE_BY_ONE(cauchy,    dist->param[0] + dist->param[1] * cauchy(word))
ONE_BY_ONE(gamma,     dist->param[1] * standard_gamma(dist->param[0], word))
ONE_BY_ONE(student_t, student_t(dist->param[0], word))
ONE_BY_ONE(poisson,   poisson(dist->param[0], word))
ONE_BY_ONE(bernoulli, hunch_unit(word) < dist->param[0])
ONE_BY_ONE(binomial,  binomial(dist->param[0], dist->param[1], word))
ONE_BY_ONE(empirical, dist->values[hunch_alias_pick(dist->table, dist->count, word)])
ONE_BY_ONE(mixture,   mixture(dist, word))
/* clang-format on */
