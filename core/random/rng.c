#include "rng.h"

/* 2^64 divided by the golden ratio. */
#define GOLDEN UINT64_C(0x9e3779b97f4a7c15)

/* A bijection in which every input bit moves every output bit (Stafford's constants). */
static uint64_t scramble(uint64_t word) {
    word = (word ^ word >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    word = (word ^ word >> 27) * UINT64_C(0x94d049bb133111eb);
    return word ^ word >> 31;
}

void hunch_rng_seed(hunch_rng *rng, uint64_t seed, uint64_t block, uint64_t purpose) {
    /* Streams that differ only in the increment are correlated, so all four words take the hash. */
    uint64_t words[4];
    for (uint64_t i = 0; i < 4; i++) {
        words[i] = scramble(scramble(scramble(seed + GOLDEN * (i + 1)) + block) ^ purpose);
    }
    *rng = (hunch_rng){words[0], words[1], words[2], words[3] | 1};
}

hunch_rng hunch_rng_branch(uint64_t word) {
    return (hunch_rng){scramble(word + GOLDEN), scramble(word + 2 * GOLDEN),
                       scramble(word + 3 * GOLDEN), scramble(word + 4 * GOLDEN) | 1};
}

uint64_t hunch_purpose(const char *text, size_t length) {
    uint64_t hash = length;
    for (size_t i = 0; i < length; i++) {
        hash = scramble(hash + GOLDEN + (unsigned char)text[i]);
    }
    return hash;
}

uint64_t hunch_rng_next(hunch_rng *rng) {
    return hunch_pcg_step(rng);
}

double hunch_rng_uniform(hunch_rng *rng) {
    return hunch_unit(hunch_pcg_step(rng));
}
