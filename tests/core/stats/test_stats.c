#include "../testing.h"

TEST(a_large_offset_does_not_hide_the_variance) {
    hunch_stats halves[2] = {{0}};
    for (int i = 0; i < 1000; i++) {
        hunch_stats_add(&halves[i >= 300], 1e9 + i);
    }
    hunch_stats_merge(&halves[0], &halves[1]);
    assert_true(halves[0].count == 1000 && halves[0].max == 1e9 + 999);
    assert_close(1e9 + 499.5, halves[0].mean, 1e-15);
    assert_close(sqrt(1001 / 12.), hunch_stats_stderr(&halves[0]), 1e-9);
}

TEST(the_interval_is_students) {
    static const double points[][2] = {
        {2, 12.7062047}, {11, 2.22813885}, {32, 2.03951345}, {1001, 1.96233908}};
    for (size_t i = 0; i < sizeof points / sizeof points[0]; i++) {
        const hunch_stats stats = {.count = points[i][0], .m2 = 1};
        assert_close(points[i][1], hunch_stats_margin(&stats) / hunch_stats_stderr(&stats), 1e-7);
    }
    assert_true(hunch_stats_margin(&(hunch_stats){.count = 1, .mean = 5}) == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_large_offset_does_not_hide_the_variance),
        cmocka_unit_test(the_interval_is_students),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
