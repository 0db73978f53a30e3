#include "hunch.h"

#include <math.h>

/* Chan, Golub and LeVeque's pairwise update, which never subtracts two large sums. */
void hunch_stats_merge(hunch_stats *into, const hunch_stats *other) {
    if (other->count == 0) {
        return;
    }
    if (into->count == 0) {
        *into = *other;
        return;
    }
    const double count = into->count + other->count;
    const double gap = other->mean - into->mean;
    const double shift = gap * (other->count / count);
    into->m2 += other->m2 + gap * shift * into->count;
    into->mean += shift;
    into->max = fmax(into->max, other->max);
    into->count = count;
}

void hunch_stats_add(hunch_stats *stats, double value) {
    hunch_stats_merge(stats, &(hunch_stats){.count = 1, .mean = value, .max = value});
}

double hunch_stats_stderr(const hunch_stats *stats) {
    return stats->count < 2 ? 0 : sqrt(stats->m2 / (stats->count - 1) / stats->count);
}

/* The 97.5% point of Student's t: a table, then Fisher's series in 1/df (good to 1e-7). */
static double critical_value(double df) {
    static const double table[30] = {
        12.70620473617, 4.302652729749, 3.182446305284, 2.776445105198, 2.570581835636,
        2.446911851145, 2.364624251593, 2.306004135204, 2.262157162798, 2.228138851986,
        2.200985160092, 2.178812829667, 2.160368656463, 2.144786687918, 2.13144954556,
        2.119905299221, 2.109815577833, 2.100922040241, 2.093024054408, 2.085963447266,
        2.079613844728, 2.073873067904, 2.068657610419, 2.063898561628, 2.059538552753,
        2.055529438643, 2.05183051648,  2.048407141795, 2.045229642133, 2.042272456301};
    if (df <= 30) {
        return table[(size_t)df - 1];
    }
    const double z = 1.959963984540054;
    const double w = z * z;
    const double first = (w + 1) / 4;
    const double second = ((5 * w + 16) * w + 3) / 96;
    const double third = (((3 * w + 19) * w + 17) * w - 15) / 384;
    const double fourth = ((((79 * w + 776) * w + 1482) * w - 1920) * w - 945) / 92160;
    return z * (1 + (first + (second + (third + fourth / df) / df) / df) / df);
}

double hunch_stats_margin(const hunch_stats *stats) {
    return stats->count < 2 ? 0 : critical_value(stats->count - 1) * hunch_stats_stderr(stats);
}
