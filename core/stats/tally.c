#include "tally.h"

#include <math.h>

bool hunch_tally_is_finite(const hunch_tally *tally, size_t algorithms) {
    bool finite = isfinite(tally->mean_opt) && isfinite(tally->mean_error);
    for (size_t a = 0; finite && a < algorithms; a++) {
        const hunch_score *score = &tally->scores[a];
        finite = isfinite(score->ratio.mean) && isfinite(score->ratio.m2) &&
                 isfinite(score->ratio.max) && isfinite(score->mean_cost);
    }
    return finite;
}

void hunch_tally_merge(hunch_tally *into, const hunch_tally *later, size_t algorithms) {
    const double added = later->scores[0].ratio.count;
    const double share = added / (into->scores[0].ratio.count + added);
    into->mean_opt += (later->mean_opt - into->mean_opt) * share;
    into->mean_error += (later->mean_error - into->mean_error) * share;
    for (size_t a = 0; a < algorithms; a++) {
        hunch_score *score = &into->scores[a];
        hunch_stats_merge(&score->ratio, &later->scores[a].ratio);
        score->mean_cost += (later->scores[a].mean_cost - score->mean_cost) * share;
    }
}
