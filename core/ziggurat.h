/* Marsaglia and Tsang's ziggurat for the standard normal distribution. */
#ifndef HUNCH_ZIGGURAT_H
#define HUNCH_ZIGGURAT_H

#include "hunch.h"

enum { HUNCH_LAYERS = 256 };

/* Layer i is edge[i] wide, and lies between the heights exp(-x^2/2) at edge[i] and edge[i + 1].
 * All have one area. Layer 0 stands on the axis, and its overhang has the area of the tail. */
extern const double hunch_ziggurat_edge[HUNCH_LAYERS + 1];
extern const double hunch_ziggurat_height[HUNCH_LAYERS + 1];

double hunch_normal(uint64_t word);
void hunch_normals(const uint64_t *words, double *out, size_t count);

#endif
