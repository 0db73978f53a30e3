#include "ski_trials.h"

#include "random/dist.h"

#include <math.h>

static void draw(const hunch_ski_loop *loop, const hunch_dist *dist, uint64_t block,
                 uint64_t purpose, double *out) {
    hunch_rng rng;
    hunch_rng_seed(&rng, loop->seed, block, purpose);
    hunch_dist_fill_with(loop->kernels, dist, &rng, out, loop->count);
}

static bool run_block(const hunch_ski_loop *loop, uint64_t block, hunch_tally *tally) {
    const hunch_kernels *kernels = loop->kernels;
    const size_t count = loop->count;
    draw(loop, loop->days, block, loop->actual_purpose, loop->actual);
    if (isinf(loop->days->highest) &&
        kernels->find_outside(HUNCH_REAL, loop->actual, count) < count) {
        return false;
    }
    if (loop->noise) {
        draw(loop, loop->noise, block, loop->noise_purpose, loop->predicted);
        kernels->apply(loop->operation, (hunch_operand){loop->actual, 1},
                       (hunch_operand){loop->predicted, 1}, loop->predicted, count);
    } else {
        loop->predict(loop->context, block);
    }
    kernels->ski_offline(loop->rules->buy_cost, loop->actual, loop->predicted, loop->opt,
                         loop->spare, count);
    tally->mean_opt = kernels->mean(loop->opt, count);
    tally->mean_error = kernels->mean(loop->spare, count);
    for (size_t a = 0; a < loop->algorithms; a++) {
        tally->scores[a] =
            kernels->ski_score(&loop->rules[a], loop->actual, loop->predicted, count);
    }
    return isfinite(tally->mean_error);
}

bool hunch_ski_trials(const hunch_ski_loop *loop, uint64_t first, int depth, hunch_tally *tallies) {
    const size_t size = hunch_tally_size(loop->algorithms);
    char *top = (char *)tallies; /* a stack with one tally for each 1 bit of `done` */
    for (uint64_t done = 0; done < UINT64_C(1) << depth; done++, top += size) {
        if (!run_block(loop, first + done, (hunch_tally *)top)) {
            return false;
        }
        for (uint64_t carry = done; carry & 1; carry >>= 1, top -= size) {
            hunch_tally_merge((hunch_tally *)(top - size), (hunch_tally *)top, loop->algorithms);
        }
    }
    return true;
}
