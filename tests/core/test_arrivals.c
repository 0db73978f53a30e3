#include "testing.h"

#include "arrivals/heap.h"

#include <stdlib.h>

TEST(the_heap_gives_keys_in_order_and_ties_in_input_order) {
    enum { COUNT = 3000, LEVELS = 200 };
    static hunch_ticket tickets[COUNT];
    hunch_heap heap = {tickets, 0};
    hunch_rng rng = seeded(1);
    for (size_t job = 0; job < COUNT; job++) {
        const size_t shuffled = job * 7 % COUNT;
        hunch_heap_push(&heap, hunch_ticket_for(shuffled, ceil(hunch_rng_uniform(&rng) * LEVELS)));
    }
    hunch_ticket last = hunch_heap_pop(&heap);
    while (heap.count > 0) {
        const hunch_ticket next = hunch_heap_pop(&heap);
        assert_true(last.key < next.key || (last.key == next.key && last.job < next.job));
        last = next;
    }
}

TEST(a_c_program_can_schedule_arrivals) {
    const hunch_arrivals jobs = {.count = 2,
                                 .actual = (double[]){1, 4},
                                 .predicted = (double[]){2, 3},
                                 .release = (double[]){1, 0},
                                 .machines = 1,
                                 .flow = true};
    void *workspace = malloc(hunch_workload_size(jobs.count));
    hunch_workload workload;
    hunch_workload_init(&workload, &jobs, workspace);
    double ends[2];
    assert_false(hunch_workload_opt_is_bound(&workload));
    assert_true(hunch_workload_opt(&workload) == 6);
    assert_true(hunch_workload_cost(&workload, HUNCH_SCHED_FIFO, 0, NULL) == 8);
    assert_true(hunch_workload_cost(&workload, HUNCH_SCHED_PRR, 0, ends) == 7);
    assert_true(ends[0] == 3 && ends[1] == 5);
    free(workspace);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_heap_gives_keys_in_order_and_ties_in_input_order),
        cmocka_unit_test(a_c_program_can_schedule_arrivals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
