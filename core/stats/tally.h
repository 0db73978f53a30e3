/* A tally: the mergeable statistics of some trials, for several algorithms. Stores keep its bytes.
 */
#ifndef HUNCH_TALLY_H
#define HUNCH_TALLY_H

#include "kernels/kernels.h"

typedef struct {
    double mean_opt, mean_error;
    hunch_score scores[];
} hunch_tally;

static inline size_t hunch_tally_size(size_t algorithms) {
    return sizeof(hunch_tally) + algorithms * sizeof(hunch_score);
}

bool hunch_tally_is_finite(const hunch_tally *tally, size_t algorithms);
void hunch_tally_merge(hunch_tally *into, const hunch_tally *later, size_t algorithms);

#endif
