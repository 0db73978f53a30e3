/* Predictions from actual values and shared draws; bindings/lib/model/noise.lua has the plain
 * versions. */
#ifndef HUNCH_KERNELS_NOISE_H
#define HUNCH_KERNELS_NOISE_H

#include "bits.h"

static void perturb(hunch_operation operation, const double *actual, double shift, double scale,
                    const double *draws, double *out, size_t count) {
    if (operation == HUNCH_ADD) {
        EACH_VECTOR(count, const reals noise = shift + scale * load(draws + at, used);
                    store(out + at, load(actual + at, used) + noise, used));
    } else {
        EACH_VECTOR(count, const reals noise = shift + scale * load(draws + at, used);
                    store(out + at, load(actual + at, used) * noise, used));
    }
}

static void replace(const uint64_t *from, double probability, const double *actual,
                    const double *replacements, double *out, size_t count) {
    EACH_VECTOR(count, const truths replaced =
                           LESS(units_of((words)load(from + at, used)), splat(probability));
                store(out + at,
                      choose(replaced, load(replacements + at, used), load(actual + at, used)),
                      used));
}

#endif
