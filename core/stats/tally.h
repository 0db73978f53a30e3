/* A tally: the mergeable statistics of some trials, for several algorithms. It starts with their
 * scores, whose bytes the stores keep. Whatever else a run measures follows those. */
#ifndef HUNCH_TALLY_H
#define HUNCH_TALLY_H

#include "kernels/kernels.h"

typedef struct {
    double mean_opt, mean_error;
    hunch_score scores[];
} hunch_tally;

/* The quantities that follow from a trial's costs and OPT. */
typedef enum {
    HUNCH_RATIO,
    HUNCH_INVERSE_RATIO,
    HUNCH_DIFFERENCE,     /* the ratio less the baseline's */
    HUNCH_BASELINE_RATIO, /* the cost over the baseline's */
    HUNCH_DERIVED
} hunch_quantity;

/* What a run measures beyond the scores. */
typedef struct {
    bool any;
    bool totals, sketch;
    bool derived[HUNCH_DERIVED];
    size_t metrics;
} hunch_measures;

/* One algorithm's. Only what is asked for is set. */
typedef struct {
    hunch_pair totals;  /* of the cost and OPT */
    hunch_moments of[]; /* by hunch_quantity, and then by metric */
} hunch_measured;

static inline size_t hunch_scores_size(size_t algorithms) {
    return sizeof(hunch_tally) + algorithms * sizeof(hunch_score);
}

size_t hunch_tally_size(size_t algorithms, const hunch_measures *measures);
size_t hunch_measured_size(const hunch_measures *measures);
hunch_measured *hunch_measured_in(hunch_tally *tally, size_t algorithms,
                                  const hunch_measures *measures, size_t algorithm);

/* Whether its scores are. */
bool hunch_tally_is_finite(const hunch_tally *tally, size_t algorithms);

void hunch_moments_merge(hunch_moments *into, const hunch_moments *later);
void hunch_pair_merge(hunch_pair *into, const hunch_pair *later);
void hunch_tally_merge(hunch_tally *into, hunch_tally *later, size_t algorithms,
                       const hunch_measures *measures);

/* Blocks merge pairwise along one fixed tree, so the sums are the same however work is split. */
typedef struct {
    size_t size; /* of what one block gives, in bytes */
    void (*tally)(void *context, uint64_t block, char *out);
    void (*merge)(void *context, char *earlier, char *later);
    void *context;
} hunch_tree;

size_t hunch_tree_room(const hunch_tree *tree, uint64_t blocks);
/* Leaves the result at the start of `room`. The blocks must be a subtree, or the start of one. */
void hunch_tree_run(const hunch_tree *tree, uint64_t first, uint64_t blocks, char *room);

#endif
