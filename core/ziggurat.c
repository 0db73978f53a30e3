#include "ziggurat.h"

#include "elementary.h"
#include "rng.h"

#include <math.h>

/* The low 8 bits pick the layer, and the top 53 a point across it, on either side of 0. */
static size_t layer_of(uint64_t word) {
    return word % HUNCH_LAYERS;
}

static double position_of(uint64_t word) {
    return (double)((int64_t)word >> 10 | 1) * 0x1p-53 * hunch_ziggurat_edge[layer_of(word)];
}

/* Marsaglia's method for the part beyond `start`. */
static double tail(hunch_rng *rng, double start) {
    for (;;) {
        const double beyond = -hunch_log(hunch_rng_uniform(rng)) / start;
        if (-2 * hunch_log(hunch_rng_uniform(rng)) > beyond * beyond) {
            return start + beyond;
        }
    }
}

/* For the one point in 67 that is not plainly under the curve. */
__attribute__((noinline)) static double settle(uint64_t word) {
    hunch_rng rng = hunch_rng_branch(word);
    for (;; word = hunch_pcg_step(&rng)) {
        const size_t layer = layer_of(word);
        const double x = position_of(word);
        if (fabs(x) < hunch_ziggurat_edge[layer + 1]) {
            return x;
        }
        if (layer == 0) {
            return copysign(tail(&rng, hunch_ziggurat_edge[1]), x);
        }
        const double bottom = hunch_ziggurat_height[layer];
        const double rise = hunch_ziggurat_height[layer + 1] - bottom;
        if (bottom + rise * hunch_unit(hunch_pcg_step(&rng)) < hunch_exp(-0.5 * x * x)) {
            return x;
        }
    }
}

static inline double draw(uint64_t word) {
    const double x = position_of(word);
    return __builtin_expect(fabs(x) < hunch_ziggurat_edge[layer_of(word) + 1], 1) ? x
                                                                                  : settle(word);
}

double hunch_normal(uint64_t word) {
    return draw(word);
}

void hunch_normals(const uint64_t *words, double *out, size_t count) {
    for (size_t i = 0; i < count; i++) {
        out[i] = draw(words[i]);
    }
}
