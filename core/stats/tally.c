#include "tally.h"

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
