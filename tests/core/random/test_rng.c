#include "../testing.h"

#include "random/dist.h"
#include "random/rng.h"
#include "random/ziggurat.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static hunch_u128 parse_hex(const char *text) {
    static const char digits[] = "0123456789abcdef";
    hunch_u128 value = 0;
    for (; *text; text++) {
        value = *text == 'x' ? 0 : value << 4 | (uint64_t)(strchr(digits, *text) - digits);
    }
    return value;
}

TEST(pcg_gives_numpys_outputs) {
    FILE *file = fopen("tests/fixtures/reference/pcg64dxsm.tsv", "r");
    assert_non_null(file);
    char line[1024];
    int outputs = 0;
    assert_non_null(fgets(line, sizeof line, file));
    while (fgets(line, sizeof line, file)) {
        const hunch_u128 start = parse_hex(strtok(line, "\t"));
        const hunch_u128 increment = parse_hex(strtok(NULL, "\t"));
        hunch_rng rng = {(uint64_t)(start >> 64), (uint64_t)start, (uint64_t)(increment >> 64),
                         (uint64_t)increment};
        for (unsigned long skipped = strtoul(strtok(NULL, "\t"), NULL, 10); skipped > 0;
             skipped--) {
            hunch_rng_next(&rng);
        }
        for (const char *word; (word = strtok(NULL, " \n")); outputs++) {
            assert_int_equal(hunch_rng_next(&rng), (uint64_t)parse_hex(word));
        }
    }
    assert_int_equal(fclose(file), 0);
    assert_true(outputs >= 10);
}

TEST(neighbouring_streams_are_unrelated) {
    enum { DRAWS = 100000 };
    for (int which = 0; which < 3; which++) {
        hunch_rng a = seeded(0);
        hunch_rng b;
        hunch_rng_seed(&b, which == 0, which == 1, which == 2);
        assert_true(a.state_hi != b.state_hi && a.state_lo != b.state_lo);
        assert_true(a.increment_hi != b.increment_hi && a.increment_lo != b.increment_lo);
        double product = 0;
        for (int i = 0; i < DRAWS; i++) {
            product += (hunch_rng_uniform(&a) - 0.5) * (hunch_rng_uniform(&b) - 0.5);
        }
        assert_true(fabs(12 * product / (double)DRAWS) < 5 / sqrt(DRAWS));
    }
}

TEST(ziggurat_layers_have_one_area) {
    const double *edge = hunch_ziggurat_edge;
    const double *height = hunch_ziggurat_height;
    const double area = edge[1] * height[1] + sqrt(M_PI / 2) * erfc(edge[1] / sqrt(2));
    assert_close(area, edge[0] * height[1], 1e-12);
    for (int i = 1; i < HUNCH_LAYERS; i++) {
        assert_close(exp(-edge[i] * edge[i] / 2), height[i], 1e-13);
        assert_close(area, edge[i] * (height[i + 1] - height[i]), 1e-10);
        assert_true(height[i + 1] < M_E * height[i]); /* the squeeze needs t < 1 */
    }
}

/* Lemire's method must draw again for the words below 2^64 mod size, and only for those. */
TEST(integers_reject_the_words_that_would_bias_them) {
    hunch_dist dist;
    assert_null(hunch_dist_init(&dist, "integer", (double[]){0, 999999}, 2));
    for (hunch_level level = HUNCH_PORTABLE; level <= HUNCH_AVX512; level++) {
        double out[3];
        hunch_sample_integer(hunch_kernels_up_to(level), &dist, (uint64_t[]){1, 0, UINT64_MAX}, out,
                             3);
        assert_true(out[0] == 0 && out[1] != 0 && out[2] == 999999);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pcg_gives_numpys_outputs),
        cmocka_unit_test(neighbouring_streams_are_unrelated),
        cmocka_unit_test(ziggurat_layers_have_one_area),
        cmocka_unit_test(integers_reject_the_words_that_would_bias_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
