#include "ziggurat.h"

#include "math/elementary.h"
#include "rng.h"

#include <math.h>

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
        const size_t layer = hunch_layer_of(word);
        const double x = hunch_position_of(word);
        if (fabs(x) < hunch_ziggurat_edge[layer + 1]) {
            return x;
        }
        if (layer == 0) {
            return copysign(tail(&rng, hunch_ziggurat_edge[1]), x);
        }
        const double bottom = hunch_ziggurat_height[layer];
        const double rise = hunch_ziggurat_height[layer + 1] - bottom;
        const double y = bottom + rise * hunch_unit(hunch_pcg_step(&rng));
        /* The curve is at bottom exp(t) with t < 1. Two bounds on that spare most calls of exp. */
        const double t = 0.5 * (hunch_ziggurat_edge[layer] * hunch_ziggurat_edge[layer] - x * x);
        if (y < bottom * (1 + t + 0.5 * t * t) ||
            (y < bottom * (1 + t + t * t) && y < hunch_exp(-0.5 * x * x))) {
            return x;
        }
    }
}

double hunch_normal(uint64_t word) {
    const double x = hunch_position_of(word);
    return __builtin_expect(fabs(x) < hunch_ziggurat_edge[hunch_layer_of(word) + 1], 1)
               ? x
               : settle(word);
}

void hunch_normals(const hunch_kernels *kernels, const uint64_t *words, double *out, size_t count) {
    enum { CHUNK = 1024 };
    uint16_t outside[CHUNK + HUNCH_GROUP];
    for (size_t done = 0; done < count; done += CHUNK) {
        const size_t size = count - done < CHUNK ? count - done : CHUNK;
        const size_t misses = kernels->ziggurat(words + done, out + done, size, outside);
        for (size_t i = 0; i < misses; i++) {
            out[done + outside[i]] = settle(words[done + outside[i]]);
        }
    }
}
