#include "tally.h"

#include <math.h>

size_t hunch_measured_size(const hunch_measures *measures) {
    const size_t quantities = HUNCH_DERIVED + measures->metrics;
    return measures->any ? sizeof(hunch_measured) + quantities * sizeof(hunch_moments) : 0;
}

size_t hunch_tally_size(size_t algorithms, const hunch_measures *measures) {
    return hunch_scores_size(algorithms) + algorithms * hunch_measured_size(measures);
}

hunch_measured *hunch_measured_in(hunch_tally *tally, size_t algorithms,
                                  const hunch_measures *measures, size_t algorithm) {
    char *first = (char *)tally + hunch_scores_size(algorithms);
    return (hunch_measured *)(first + algorithm * hunch_measured_size(measures));
}

bool hunch_tally_is_finite(const hunch_tally *tally, size_t algorithms) {
    bool finite = isfinite(tally->mean_opt) && isfinite(tally->mean_error);
    for (size_t a = 0; finite && a < algorithms; a++) {
        const hunch_score *score = &tally->scores[a];
        finite = isfinite(score->ratio.mean) && isfinite(score->ratio.m2) &&
                 isfinite(score->ratio.max) && isfinite(score->mean_cost);
    }
    return finite;
}

/* What a product of two gaps between their means counts for, in Chan, Golub and LeVeque's update.
 */
static double weight_of_gap(const hunch_moments *a, const hunch_moments *b) {
    return a->count * (b->count / (a->count + b->count));
}

void hunch_moments_merge(hunch_moments *into, const hunch_moments *later) {
    const double count = into->count + later->count;
    const double gap = later->mean - into->mean;
    into->m2 = into->m2 + later->m2 + gap * gap * weight_of_gap(into, later);
    into->mean += gap * (later->count / count);
    into->min = later->min < into->min ? later->min : into->min;
    into->max = later->max > into->max ? later->max : into->max;
    into->count = count;
}

/* It keeps one outlier, by the ratio so far, which need not be the furthest in the end. */
void hunch_pair_merge(hunch_pair *into, const hunch_pair *later) {
    const double gaps = (later->x.mean - into->x.mean) * (later->y.mean - into->y.mean);
    into->products = into->products + later->products + gaps * weight_of_gap(&into->x, &later->x);
    hunch_moments_merge(&into->x, &later->x);
    hunch_moments_merge(&into->y, &later->y);
    const double ratio = into->x.mean / into->y.mean;
    if (fabs(later->outlier_x - ratio * later->outlier_y) >
        fabs(into->outlier_x - ratio * into->outlier_y)) {
        into->outlier_x = later->outlier_x;
        into->outlier_y = later->outlier_y;
    }
}

static void merge_measured(hunch_measured *into, const hunch_measured *later,
                           const hunch_measures *measures) {
    if (measures->totals) {
        hunch_pair_merge(&into->totals, &later->totals);
    }
    for (size_t quantity = 0; quantity < HUNCH_DERIVED + measures->metrics; quantity++) {
        if (quantity >= HUNCH_DERIVED || measures->derived[quantity]) {
            hunch_moments_merge(&into->of[quantity], &later->of[quantity]);
        }
    }
}

void hunch_tally_merge(hunch_tally *into, hunch_tally *later, size_t algorithms,
                       const hunch_measures *measures) {
    const double added = later->scores[0].ratio.count;
    const double share = added / (into->scores[0].ratio.count + added);
    into->mean_opt += (later->mean_opt - into->mean_opt) * share;
    into->mean_error += (later->mean_error - into->mean_error) * share;
    for (size_t a = 0; a < algorithms; a++) {
        hunch_score *score = &into->scores[a];
        hunch_stats_merge(&score->ratio, &later->scores[a].ratio);
        score->mean_cost += (later->scores[a].mean_cost - score->mean_cost) * share;
    }
    for (size_t a = 0; measures->any && a < algorithms; a++) {
        merge_measured(hunch_measured_in(into, algorithms, measures, a),
                       hunch_measured_in(later, algorithms, measures, a), measures);
    }
}

size_t hunch_tree_room(const hunch_tree *tree, uint64_t blocks) {
    const int bit_length = 64 - __builtin_clzll(blocks);
    return (size_t)bit_length * tree->size;
}

/* Merges the result at this height of the stack into the one below. */
static void merge_down(const hunch_tree *tree, char *room, size_t height) {
    char *later = room + height * tree->size;
    tree->merge(tree->context, later - tree->size, later);
}

void hunch_tree_run(const hunch_tree *tree, uint64_t first, uint64_t blocks, char *room) {
    size_t height = 0; /* `room` is a stack, with a result for each 1 bit of `done` */
    for (uint64_t done = 0; done < blocks; done++) {
        tree->tally(tree->context, first + done, room + height * tree->size);
        for (uint64_t carry = done; carry & 1; carry >>= 1) {
            merge_down(tree, room, height--);
        }
        height++;
    }
    for (; height > 1; height--) {
        merge_down(tree, room, height - 1);
    }
}
