/* Each distribution's CDF, and its mean distance from a point, in closed form. */
#include "dist.h"
#include "math/elementary.h"
#include "math/special.h"

#include <math.h>

#define LAW(name) hunch_point hunch_law_##name(const hunch_dist *dist, double x)

/* `below` is the part of the mean that comes from values up to x. */
static hunch_point from_means(double x, double cdf, double mean, double below) {
    return (hunch_point){cdf, isinf(mean) ? INFINITY : x * (2 * cdf - 1) + mean - 2 * below};
}

static double clamp(double x, double lo, double hi) {
    return fmax(lo, fmin(hi, x));
}

LAW(constant) {
    return (hunch_point){x >= dist->lowest, fabs(x - dist->lowest)};
}

LAW(integer) {
    const double lo = dist->lowest;
    const double last = clamp(floor(x), lo - 1, dist->highest);
    const double cdf = (last - lo + 1) / (dist->highest - lo + 1);
    return from_means(x, cdf, (lo + dist->highest) / 2, cdf * (lo + last) / 2);
}

LAW(uniform) {
    const double lo = dist->lowest;
    const double last = clamp(x, lo, dist->highest);
    const double cdf = (last - lo) / (dist->highest - lo);
    return from_means(x, cdf, (lo + dist->highest) / 2, cdf * (lo + last) / 2);
}

LAW(normal) {
    const double gap = x - dist->param[0];
    const double z = gap / dist->param[1];
    const double cdf = hunch_normal_cdf(z);
    return from_means(gap, cdf, 0, -dist->param[1] * exp(-z * z / 2) / sqrt(2 * HUNCH_PI));
}

LAW(lognormal) {
    const double sigma = dist->param[1];
    const double z = (log(fmax(x, 0)) - dist->param[0]) / sigma;
    const double mean = exp(dist->param[0] + sigma * sigma / 2);
    return from_means(x, hunch_normal_cdf(z), mean, mean * hunch_normal_cdf(z - sigma));
}

LAW(exponential) {
    const double mean = dist->param[0];
    const double cdf = -expm1(-fmax(x, 0) / mean);
    return (hunch_point){cdf, fabs(x) + mean * (1 - 2 * cdf)};
}

LAW(laplace) {
    const double gap = x - dist->param[0];
    const double beyond = exp(-fabs(gap) / dist->param[1]);
    return (hunch_point){gap < 0 ? beyond / 2 : 1 - beyond / 2,
                         fabs(gap) + dist->param[1] * beyond};
}

LAW(cauchy) {
    return (hunch_point){atan2(dist->param[1], dist->param[0] - x) / HUNCH_PI, INFINITY};
}

/* The integral of t^(power - 1) from 1 to `end`. */
static double power_integral(double power, double end) {
    return power == 0 ? log(end) : expm1(power * log(end)) / power;
}

LAW(pareto) {
    const double shape = dist->param[0];
    const double here = clamp(x, dist->lowest, dist->highest) / dist->lowest;
    const double end = dist->highest / dist->lowest;
    const double total = power_integral(-shape, end);
    return from_means(x, power_integral(-shape, here) / total,
                      dist->lowest * power_integral(1 - shape, end) / total,
                      dist->lowest * power_integral(1 - shape, here) / total);
}

LAW(weibull) {
    const double hazard = pow(fmax(x, 0) / dist->param[1], dist->param[0]);
    const double a = 1 + 1 / dist->param[0];
    const double mean = dist->param[1] * tgamma(a);
    return from_means(x, -expm1(-hazard), mean, mean * hunch_gamma_cdf(a, hazard));
}

LAW(gamma) {
    const double shape = dist->param[0];
    const double mean = shape * dist->param[1];
    const double z = x / dist->param[1];
    return from_means(x, hunch_gamma_cdf(shape, z), mean, mean * hunch_gamma_cdf(shape + 1, z));
}

LAW(student_t) {
    const double df = dist->param[0];
    if (df > 1e7) { /* the beta function loses more digits than the normal limit does */
        return hunch_law_normal(&(hunch_dist){.param = {0, 1}}, x);
    }
    const double odds = x * x / df;
    const double tail = hunch_beta_cdf(df / 2, 0.5, 1 / (1 + odds), 1 / (1 + 1 / odds)) / 2;
    const double cdf = x < 0 ? tail : 1 - tail;
    if (df <= 1) {
        return (hunch_point){cdf, INFINITY};
    }
    const double peak = exp(lgamma((df + 1) / 2) - lgamma(df / 2)) / sqrt(df * HUNCH_PI);
    return from_means(x, cdf, 0, -peak * df / (df - 1) * exp(log1p(odds) * (1 - df) / 2));
}

static double poisson_cdf(double mean, double k) {
    return k < 0 ? 0 : 1 - hunch_gamma_cdf(k + 1, mean);
}

LAW(poisson) {
    const double mean = dist->param[0];
    return from_means(x, poisson_cdf(mean, floor(x)), mean, mean * poisson_cdf(mean, floor(x) - 1));
}

LAW(geometric) {
    const double p = dist->param[0];
    const double k = fmax(floor(x), 0);
    const double cdf = -expm1(k * log1p(-p));
    return from_means(x, cdf, 1 / p, cdf / p - k * (1 - cdf));
}

LAW(bernoulli) {
    const double p = dist->param[0];
    return (hunch_point){(1 - p) * (x >= 0) + p * (x >= 1), (1 - p) * fabs(x) + p * fabs(x - 1)};
}

LAW(empirical) {
    hunch_point sum = {0, 0};
    for (size_t i = 0; i < dist->count; i++) {
        sum.cdf += dist->table[i].probability * (x >= dist->values[i]);
        sum.distance += dist->table[i].probability * fabs(x - dist->values[i]);
    }
    return sum;
}

LAW(mixture) {
    hunch_point sum = {0, 0};
    for (size_t i = 0; i < dist->count; i++) {
        if (dist->table[i].probability > 0) {
            const hunch_point part = hunch_dist_at(dist->parts[i], x);
            sum.cdf += dist->table[i].probability * part.cdf;
            sum.distance += dist->table[i].probability * part.distance;
        }
    }
    return sum;
}
