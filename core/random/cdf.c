/* Each distribution's CDF, its mean distance from a point, and the part of its mean up to there. */
#include "dist.h"
#include "mass.h"
#include "math/elementary.h"
#include "math/special.h"

#include <math.h>

#define LAW(name) hunch_point hunch_law_##name(const hunch_dist *dist, double x)

/* `below` is the part of the mean that comes from values up to x. */
static hunch_point from_means(double x, double cdf, double mean, double below) {
    const double distance = isinf(mean) ? INFINITY : x * (2 * cdf - 1) + mean - 2 * below;
    return (hunch_point){cdf, distance, {0, below, mean}};
}

/* From the point of X at x - shift, makes that of X + shift at x. */
static hunch_point shifted(hunch_point point, double shift) {
    point.moment.here += shift * point.cdf;
    point.moment.last += shift;
    return point;
}

static hunch_point atom(double value, double x) {
    return (hunch_point){x >= value, fabs(x - value), {0, x >= value ? value : 0, value}};
}

static void add_part(hunch_point *sum, double probability, hunch_point part) {
    sum->cdf += probability * part.cdf;
    sum->distance += probability * part.distance;
    sum->moment.first += probability * part.moment.first;
    sum->moment.here += probability * part.moment.here;
    sum->moment.last += probability * part.moment.last;
}

static double clamp(double x, double lo, double hi) {
    return fmax(lo, fmin(hi, x));
}

LAW(constant) {
    return atom(dist->lowest, x);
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
    const double below = -dist->param[1] * exp(-z * z / 2) / sqrt(2 * HUNCH_PI);
    return shifted(from_means(gap, cdf, 0, below), dist->param[0]);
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
    const double below = mean * cdf - fmax(x, 0) * (1 - cdf);
    return (hunch_point){cdf, fabs(x) + mean * (1 - 2 * cdf), {0, below, mean}};
}

LAW(laplace) {
    const double gap = x - dist->param[0];
    const double beyond = exp(-fabs(gap) / dist->param[1]);
    const double cdf = gap < 0 ? beyond / 2 : 1 - beyond / 2;
    const double below = -(fabs(gap) + dist->param[1]) * beyond / 2;
    const hunch_point centred = {cdf, fabs(gap) + dist->param[1] * beyond, {0, below, 0}};
    return shifted(centred, dist->param[0]);
}

LAW(cauchy) {
    const double scale = dist->param[1];
    const double cdf = atan2(scale, dist->param[0] - x) / HUNCH_PI;
    const double moment = scale * log(hypot(1, (x - dist->param[0]) / scale)) / HUNCH_PI;
    return shifted((hunch_point){cdf, INFINITY, {INFINITY, moment, INFINITY}}, dist->param[0]);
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
    const double peak = exp(lgamma((df + 1) / 2) - lgamma(df / 2)) / sqrt(df * HUNCH_PI);
    if (df <= 1) {
        const double moment = peak * df / 2 * power_integral((1 - df) / 2, 1 + odds);
        return (hunch_point){cdf, INFINITY, {INFINITY, moment, INFINITY}};
    }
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
    hunch_point sum = {0};
    add_part(&sum, 1 - dist->param[0], atom(0, x));
    add_part(&sum, dist->param[0], atom(1, x));
    return sum;
}

/* The masses from k outwards, by a step of 1 or -1, summed while they count. */
static double binomial_tail(double n, double p, double k, double step) {
    const double odds = p / (1 - p);
    double term = 1;
    double sum = 0;
    double at = k;
    while (term > sum * 1e-17) {
        sum += term;
        term *= step > 0 ? (n - at) / (at + 1) * odds : at / (n - at + 1) / odds;
        at += step;
    }
    return sum * exp(hunch_log_binomial_mass(n, p, k));
}

LAW(binomial) {
    const double n = dist->param[0];
    const double p = dist->param[1];
    const double k = floor(x);
    if (k < 0 || k >= n) {
        return from_means(x, k >= n, n * p, k >= n ? n * p : 0);
    }
    const double cdf =
        k < floor(n * p) ? binomial_tail(n, p, k, -1) : 1 - binomial_tail(n, p, k + 1, 1);
    const double mass = exp(hunch_log_binomial_mass(n, p, k));
    return from_means(x, cdf, n * p, n * p * cdf - (n - k) * p * mass); /* de Moivre */
}

/* What Euler and Maclaurin's formula adds to an integral of t^-s that starts at k, to make it the
 * sum over the numbers after k. */
static double sum_less_integral(double s, double k) {
    static const double factors[] = {1 / 12., -1 / 720., 1 / 30240., -1 / 1209600.};
    const double height = pow(k, -s);
    double derivative = height * s / k;
    double sum = -height / 2;
    for (int i = 0; i < 4; i++) {
        sum += factors[i] * derivative;
        derivative = derivative * (s + 2 * i + 1) / k * (s + 2 * i + 2) / k;
    }
    return sum;
}

/* The sum of k^-s for k from 1 to `last`. */
static double harmonic(double s, double last) {
    enum { ONE_BY_ONE = 12 };
    double sum = 0;
    for (int k = 1; k <= ONE_BY_ONE && k <= last; k++) {
        sum += pow(k, -s);
    }
    if (last <= (double)ONE_BY_ONE) {
        return sum;
    }
    const double integral =
        pow(ONE_BY_ONE, 1 - s) * power_integral(1 - s, last / (double)ONE_BY_ONE);
    return sum + integral + sum_less_integral(s, ONE_BY_ONE) - sum_less_integral(s, last);
}

LAW(zipf) {
    const double s = dist->param[0];
    const double last = fmin(floor(x), dist->highest);
    const double total = harmonic(s, dist->highest);
    return from_means(x, harmonic(s, last) / total, harmonic(s - 1, dist->highest) / total,
                      harmonic(s - 1, last) / total);
}

LAW(empirical) {
    hunch_point sum = {0};
    for (size_t i = 0; i < dist->count; i++) {
        add_part(&sum, dist->table[i].probability, atom(dist->values[i], x));
    }
    return sum;
}

LAW(mixture) {
    hunch_point sum = {0};
    for (size_t i = 0; i < dist->count; i++) {
        if (dist->table[i].probability > 0) {
            add_part(&sum, dist->table[i].probability, hunch_dist_at(dist->parts[i], x));
        }
    }
    return sum;
}
