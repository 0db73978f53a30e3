/* Marsaglia and Tsang's ziggurat for the standard normal distribution. */
#ifndef HUNCH_ZIGGURAT_H
#define HUNCH_ZIGGURAT_H

#include "kernels/kernels.h"

enum { HUNCH_LAYERS = 256 };

/* Layer i is edge[i] wide, and lies between the heights exp(-x^2/2) at edge[i] and edge[i + 1].
 * All have one area. Layer 0 stands on the axis, and its overhang has the area of the tail. */
extern const double hunch_ziggurat_edge[HUNCH_LAYERS + 1];
extern const double hunch_ziggurat_height[HUNCH_LAYERS + 1];

/* The low 8 bits pick the layer, and the top 53 a point across it, on either side of 0. */
static inline size_t hunch_layer_of(uint64_t word) {
    return word % HUNCH_LAYERS;
}

static inline double hunch_position_of(uint64_t word) {
    return (double)((int64_t)word >> 10 | 1) * 0x1p-53 * hunch_ziggurat_edge[hunch_layer_of(word)];
}

double hunch_normal(uint64_t word);
void hunch_normals(const hunch_kernels *kernels, const uint64_t *words, double *out, size_t count);

#endif
