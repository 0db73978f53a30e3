/* Hopcroft and Karp's algorithm (1973). A phase takes the shortest paths to every free right
 * vertex, and not only to the nearest ones, so far fewer phases are needed. */
#include "matching.h"

#define NO_LEVEL UINT32_MAX

size_t hunch_matching_size(const hunch_bipartite *graph) {
    return (3 * (size_t)graph->left + 2 * (size_t)graph->right) * sizeof(uint32_t);
}

void hunch_matching_init(hunch_matching *matching, const hunch_bipartite *graph, void *workspace) {
    *matching = (hunch_matching){.graph = *graph, .left_mate = workspace};
    matching->next_edge = matching->left_mate + graph->left;
    matching->vertices = matching->next_edge + graph->left;
    matching->right_mate = matching->vertices + graph->left;
    matching->level = matching->right_mate + graph->right;
    for (uint32_t u = 0; u < graph->left; u++) {
        matching->left_mate[u] = HUNCH_UNMATCHED;
    }
    for (uint32_t v = 0; v < graph->right; v++) {
        matching->right_mate[v] = HUNCH_UNMATCHED;
    }
}

/* A breadth-first search from all free left vertices. Gives whether it reached a free right one. */
static bool find_levels(hunch_matching *matching) {
    const hunch_bipartite graph = matching->graph;
    uint32_t *queue = matching->vertices;
    uint32_t queued = 0;
    for (uint32_t u = 0; u < graph.left; u++) {
        if (matching->left_mate[u] == HUNCH_UNMATCHED) {
            queue[queued++] = u;
        }
    }
    for (uint32_t v = 0; v < graph.right; v++) {
        matching->level[v] = NO_LEVEL;
    }
    bool found = false;
    for (uint32_t level = 0, visited = 0; visited < queued; level++) {
        for (const uint32_t level_end = queued; visited < level_end; visited++) {
            const uint32_t u = queue[visited];
            for (uint32_t edge = graph.starts[u]; edge < graph.starts[u + 1]; edge++) {
                const uint32_t v = graph.neighbours[edge];
                if (matching->level[v] != NO_LEVEL) {
                    continue;
                }
                matching->level[v] = level;
                if (matching->right_mate[v] == HUNCH_UNMATCHED) {
                    found = true;
                } else {
                    queue[queued++] = matching->right_mate[v];
                }
            }
        }
    }
    return found;
}

/* Matches each vertex of the path along the edge by which the search left it. */
static void flip_path(hunch_matching *matching, uint32_t length) {
    for (uint32_t i = 0; i < length; i++) {
        const uint32_t u = matching->vertices[i];
        const uint32_t v = matching->graph.neighbours[matching->next_edge[i] - 1];
        matching->left_mate[u] = v;
        matching->right_mate[v] = u;
    }
    matching->size++;
}

/* A depth-first search along the levels. A right vertex loses its level once it has been tried. */
static void augment_from(hunch_matching *matching, uint32_t root) {
    const hunch_bipartite graph = matching->graph;
    uint32_t *path = matching->vertices;
    uint32_t *next_edge = matching->next_edge;
    path[0] = root;
    next_edge[0] = graph.starts[root];
    uint32_t length = 1;
    while (length > 0) {
        const uint32_t level = length - 1;
        if (next_edge[level] == graph.starts[path[level] + 1]) {
            length--;
            continue;
        }
        const uint32_t v = graph.neighbours[next_edge[level]++];
        if (matching->level[v] != level) {
            continue;
        }
        matching->level[v] = NO_LEVEL;
        const uint32_t mate = matching->right_mate[v];
        if (mate == HUNCH_UNMATCHED) {
            flip_path(matching, length);
            return;
        }
        path[length] = mate;
        next_edge[length] = graph.starts[mate];
        length++;
    }
}

bool hunch_matching_grow(hunch_matching *matching) {
    if (!find_levels(matching)) {
        return false;
    }
    for (uint32_t u = 0; u < matching->graph.left; u++) {
        if (matching->left_mate[u] == HUNCH_UNMATCHED) {
            augment_from(matching, u);
        }
    }
    return true;
}
