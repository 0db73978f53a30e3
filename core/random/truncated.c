/* Samples come by rejection, and not from the inverse of the CDF, whose last bits depend on the C
 * library. The normal distribution has a method of its own, which reaches far into the tails. */
#include "truncated.h"

#include "math/elementary.h"
#include "rng.h"
#include "ziggurat.h"

#include <float.h>
#include <math.h>

static bool is_normal(const hunch_dist *base) {
    return base->family->sample == hunch_sample_normal && base->lowest != base->highest;
}

static double standardized(const hunch_dist *normal, double x) {
    return (x - normal->param[0]) / normal->param[1];
}

/* ---- The CDF ---- */

/* The CDF and the moment of a normal base, each less a constant that makes it small in the range.
 * So their differences keep their digits. */
static hunch_point normal_at(const hunch_dist *dist, double x) {
    const hunch_dist *normal = dist->truncation->base;
    const double z = standardized(normal, x);
    double cdf = erf(z / sqrt(2)) / 2;
    double height = expm1(-z * z / 2);
    if (standardized(normal, dist->lowest) > 1) {
        cdf = -erfc(z / sqrt(2)) / 2;
        height = exp(-z * z / 2);
    } else if (standardized(normal, dist->highest) < -1) {
        cdf = erfc(-z / sqrt(2)) / 2;
        height = exp(-z * z / 2);
    }
    const double moment = normal->param[0] * cdf - normal->param[1] * height / sqrt(2 * HUNCH_PI);
    return (hunch_point){.cdf = cdf, .moment.here = moment};
}

/* Only the CDF and the moment here are set. x may be infinite. */
static hunch_point base_at(const hunch_dist *dist, double x) {
    const hunch_dist *base = dist->truncation->base;
    if (is_normal(base)) {
        return normal_at(dist, x);
    }
    if (x < base->lowest || x == -INFINITY) {
        return (hunch_point){.cdf = 0, .moment.here = hunch_dist_at(base, 0).moment.first};
    }
    if (x >= base->highest) {
        return (hunch_point){.cdf = 1, .moment.here = hunch_dist_at(base, 0).moment.last};
    }
    return hunch_dist_at(base, x);
}

static double just_below(double x) {
    return nextafter(x, -INFINITY);
}

hunch_point hunch_law_truncated(const hunch_dist *dist, double x) {
    const hunch_truncation *kept = dist->truncation;
    const hunch_point base = base_at(dist, fmax(just_below(dist->lowest), fmin(x, dist->highest)));
    const double origin = isfinite(kept->moment.first) ? kept->moment.first : 0;
    const hunch_moment moment = {(kept->moment.first - origin) / kept->mass,
                                 (base.moment.here - origin) / kept->mass,
                                 (kept->moment.last - origin) / kept->mass};
    const double cdf = (base.cdf - kept->cdf_before) / kept->mass;
    const bool has_mean = isfinite(moment.first) && isfinite(moment.last);
    const double distance = x * (2 * cdf - 1) + moment.last - 2 * moment.here;
    return (hunch_point){cdf, has_mean ? distance : INFINITY, moment};
}

/* ---- Sampling ---- */

/* A standard normal in [a, b], where b >= |a|. The three proposals are those of Robert, "Simulation
 * of truncated normal variables" (1995). Each is used where a third or more of it is accepted. */
static double normal_between(double a, double b, hunch_rng *rng) {
    const double peak = fmax(a, 0);
    const bool is_flat = (b - peak) * (b + peak) <= 2;
    const double rate = (a + sqrt(a * a + 4)) / 2;
    for (;;) {
        double z;
        double log_chance = 0;
        if (is_flat) {
            z = a + (b - a) * hunch_rng_uniform(rng);
            log_chance = (peak - z) * (peak + z) / 2;
        } else if (a > 0) {
            z = a - hunch_log(hunch_rng_uniform(rng)) / rate;
            log_chance = -(z - rate) * (z - rate) / 2;
        } else {
            z = hunch_normal(hunch_pcg_step(rng));
        }
        if (z >= a && z <= b &&
            (log_chance == 0 || hunch_log(hunch_rng_uniform(rng)) <= log_chance)) {
            return z;
        }
    }
}

static double truncated_normal(const hunch_dist *dist, uint64_t word) {
    const hunch_dist *normal = dist->truncation->base;
    const double a = standardized(normal, dist->lowest);
    const double b = standardized(normal, dist->highest);
    hunch_rng rng = hunch_rng_branch(word);
    const double z = b >= -a ? normal_between(a, b, &rng) : -normal_between(-b, -a, &rng);
    return fmax(dist->lowest, fmin(dist->highest, normal->param[0] + normal->param[1] * z));
}

static bool is_inside(const hunch_dist *dist, double x) {
    return x >= dist->lowest && x <= dist->highest;
}

/* The first sample of the base that is in range, or NaN if it does not come among `patience`. */
static double first_inside(const hunch_kernels *kernels, const hunch_dist *dist, uint64_t word,
                           uint64_t patience) {
    enum { LARGEST_BATCH = 64 };
    double samples[LARGEST_BATCH];
    hunch_rng rng = hunch_rng_branch(word);
    size_t count = 1;
    for (uint64_t tried = 0; tried < patience; tried += count) {
        count = count < LARGEST_BATCH ? 2 * count : count;
        hunch_dist_fill_with(kernels, dist->truncation->base, &rng, samples, count);
        for (size_t i = 0; i < count; i++) {
            if (is_inside(dist, samples[i])) {
                return samples[i];
            }
        }
    }
    return NAN;
}

/* A sample of the base that is in range stays, so a sweep over the range has common numbers.
 * The base may have branched off the word, so further tries branch off its complement. */
void hunch_sample_truncated(const hunch_kernels *kernels, const hunch_dist *dist,
                            const uint64_t *words, double *out, size_t count) {
    const hunch_dist *base = dist->truncation->base;
    base->family->sample(kernels, base, words, out, count);
    for (size_t i = 0; i < count; i++) {
        if (!is_inside(dist, out[i])) {
            out[i] = is_normal(base) ? truncated_normal(dist, ~words[i])
                                     : first_inside(kernels, dist, ~words[i], UINT64_MAX);
        }
    }
}

/* ---- Making one ---- */

/* How many samples of plain distributions one sample takes, on average. It goes as deep as mixtures
 * are nested, as sampling does. */
// NOLINTNEXTLINE(misc-no-recursion)
static double tries(const hunch_dist *dist) {
    const hunch_truncation *kept = dist->truncation;
    if (kept) {
        return is_normal(kept->base) ? 1 : tries(kept->base) / kept->mass;
    }
    if (!dist->parts) {
        return 1;
    }
    double sum = 0;
    for (size_t i = 0; i < dist->count; i++) {
        sum += dist->table[i].probability * tries(dist->parts[i]);
    }
    return sum;
}

/* Rounding can keep every sample out of a range to which the CDF gives mass, as it does for
 * laplace(1, 1e-300) above 1. */
static bool can_be_sampled(const hunch_dist *dist) {
    if (is_normal(dist->truncation->base)) {
        return dist->lowest < dist->highest;
    }
    return !isnan(first_inside(&hunch_kernels_portable, dist, 0, HUNCH_MAX_MISSES));
}

bool hunch_dist_truncate(hunch_dist *dist, const hunch_dist *base, double low, double high,
                         hunch_truncation *room) {
    *room = (hunch_truncation){.base = base->truncation ? base->truncation->base : base};
    *dist = (hunch_dist){.family = hunch_family_named("truncated"),
                         .lowest = fmax(base->whole ? ceil(low) : low, base->lowest),
                         .highest = fmin(base->whole ? floor(high) : high, base->highest),
                         .truncation = room};
    if (dist->lowest > dist->highest || dist->lowest == INFINITY) {
        return false;
    }
    dist->whole =
        base->whole || (dist->lowest == dist->highest && dist->lowest == floor(dist->lowest));
    const hunch_point before = base_at(dist, just_below(dist->lowest));
    const hunch_point through = base_at(dist, dist->highest);
    room->cdf_before = before.cdf;
    room->mass = through.cdf - before.cdf;
    room->moment = (hunch_moment){.first = before.moment.here, .last = through.moment.here};
    const double larger_end = fmax(fabs(before.cdf), fabs(through.cdf));
    const bool has_digits =
        room->mass >= DBL_MIN && room->mass * (double)HUNCH_MAX_TRIES >= larger_end;
    return has_digits && tries(dist) <= (double)HUNCH_MAX_TRIES && can_be_sampled(dist);
}
