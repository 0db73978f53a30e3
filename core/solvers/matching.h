/* A largest matching in a bipartite graph. It is found in phases, so that the caller can stop. */
#ifndef HUNCH_MATCHING_H
#define HUNCH_MATCHING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define HUNCH_UNMATCHED UINT32_MAX

/* Vertices count from 0. Those next to left vertex u are neighbours[starts[u] .. starts[u + 1]). */
typedef struct {
    uint32_t left, right; /* how many vertices */
    const uint32_t *starts, *neighbours;
} hunch_bipartite;

/* `size` and the mates may be read. */
typedef struct {
    hunch_bipartite graph;
    uint32_t size;
    uint32_t *left_mate, *right_mate;
    uint32_t *level;     /* of a right vertex: the matched edges on the shortest way to it */
    uint32_t *next_edge; /* of each left vertex on the path */
    uint32_t *vertices;  /* the queue of one search, then the path of the other */
} hunch_matching;

/* The bytes of workspace that the graph needs. */
size_t hunch_matching_size(const hunch_bipartite *graph);
/* The graph's lists and the workspace, aligned as by malloc, must outlive `matching`. */
void hunch_matching_init(hunch_matching *matching, const hunch_bipartite *graph, void *workspace);
/* Gives false once the matching is a largest one. A call is O(edges), and O(√vertices) are needed.
 */
bool hunch_matching_grow(hunch_matching *matching);

#endif
