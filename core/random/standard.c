#include "standard.h"

#include "truncated.h"

#include <math.h>
#include <string.h>

static hunch_scaled scaled(const hunch_family *family, double first, double second, double shift,
                           double scale) {
    hunch_scaled made = {.shift = shift, .scale = scale};
    const double params[3] = {first, second, INFINITY};
    hunch_dist_init_family(&made.standard, family, params, family->count);
    return made;
}

static hunch_scaled lognormal(double mu, double sigma) {
    hunch_scaled made = {.shift = mu, .scale = sigma, .is_logarithm = true};
    hunch_dist_init(&made.standard, "normal", (double[]){0, 1}, 2);
    return made;
}

hunch_scaled hunch_standardize(const hunch_dist *dist) {
    const hunch_family *family = dist->family;
    const double *param = dist->param;
    const hunch_scaled itself = {.standard = *dist, .scale = 1};
    if (dist->lowest == dist->highest) {
        return itself;
    }
    switch (family->scaling) {
    case HUNCH_SCALING_RANGE:
        return scaled(family, 0, 1, param[0], param[1] - param[0]);
    case HUNCH_SCALING_LOCATION:
        return scaled(family, 0, 1, param[0], param[1]);
    case HUNCH_SCALING_LOGNORMAL:
        return lognormal(param[0], param[1]);
    case HUNCH_SCALING_MEAN:
        return scaled(family, 1, 0, 0, param[0]);
    case HUNCH_SCALING_SHAPE:
        if (isfinite(dist->highest)) { /* an upper limit bends the whole curve */
            return itself;
        }
        return scaled(family, param[0], 1, 0, param[1]);
    default:
        return itself;
    }
}

const double *hunch_scale(const hunch_kernels *kernels, const hunch_scaled *dist,
                          const double *draws, double *room, size_t count) {
    if (dist->shift != 0 || dist->scale != 1) {
        kernels->affine(dist->shift, dist->scale, draws, room, count);
        draws = room;
    }
    if (dist->is_logarithm) {
        kernels->exp(draws, room, count);
        draws = room;
    }
    return draws;
}

int hunch_dist_compare(const hunch_dist *a, const hunch_dist *b) {
    if (a->family != b->family) {
        return HUNCH_ORDER(a->family, b->family);
    }
    for (size_t i = 0; i < a->family->count; i++) {
        if (a->param[i] != b->param[i]) {
            return HUNCH_ORDER(a->param[i], b->param[i]);
        }
    }
    if (a->truncation) {
        return HUNCH_ORDER((uintptr_t)a->truncation, (uintptr_t)b->truncation);
    }
    return HUNCH_ORDER((uintptr_t)a->table, (uintptr_t)b->table);
}

int hunch_scaled_compare(const hunch_scaled *a, const hunch_scaled *b) {
    const int by_standard = hunch_dist_compare(&a->standard, &b->standard);
    if (by_standard != 0) {
        return by_standard;
    }
    if (a->is_logarithm != b->is_logarithm) {
        return HUNCH_ORDER(a->is_logarithm, b->is_logarithm);
    }
    if (a->shift != b->shift) {
        return HUNCH_ORDER(a->shift, b->shift);
    }
    return HUNCH_ORDER(a->scale, b->scale);
}

/* It goes as deep as mixtures are nested, as drawing does. */
// NOLINTNEXTLINE(misc-no-recursion)
bool hunch_dist_equal(const hunch_dist *a, const hunch_dist *b) {
    if (hunch_dist_compare(a, b) == 0) {
        return true;
    }
    if (a->truncation && b->truncation) {
        return a->lowest == b->lowest && a->highest == b->highest &&
               hunch_dist_equal(a->truncation->base, b->truncation->base);
    }
    if (a->family != b->family || !a->table || a->count != b->count ||
        memcmp(a->table, b->table, a->count * sizeof *a->table) != 0) {
        return false;
    }
    for (size_t i = 0; i < a->count; i++) {
        const bool same =
            a->parts ? hunch_dist_equal(a->parts[i], b->parts[i]) : a->values[i] == b->values[i];
        if (!same) {
            return false;
        }
    }
    return true;
}
