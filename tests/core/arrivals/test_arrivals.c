#include "../testing.h"

#include "arrivals/queue.h"

#include <stdlib.h>

TEST(a_long_queue_gives_what_a_plain_heap_gives) {
    enum { ROOM = 5 * HUNCH_RUN, STEPS = 40 * ROOM, LEVELS = 200 };
    static hunch_ticket tickets[ROOM];
    static hunch_job jobs[ROOM];
    const hunch_roster roster = {.jobs = jobs};
    char *workspace = malloc(hunch_queue_size(ROOM));
    char *memory = workspace;
    hunch_queue queue = hunch_queue_carve(&memory, ROOM, &roster);
    hunch_heap heap = {tickets, 0};
    hunch_rng rng = seeded(1);
    size_t most_runs = 0;
    size_t most_recent = 0;
    for (uint32_t step = 0; step < STEPS; step++) {
        const bool filling = step / (4 * ROOM) % 2 == 0;
        const bool pushes = hunch_rng_uniform(&rng) < (filling ? 0.8 : 0.3);
        if (pushes && heap.count < ROOM) {
            const double key =
                ceil(hunch_rng_uniform(&rng) * (double)LEVELS + step / (double)LEVELS);
            const hunch_ticket ticket = {key, step, step % ROOM};
            hunch_heap_push(&heap, ticket);
            hunch_queue_push(&queue, ticket);
        } else if (heap.count > 0) {
            const hunch_ticket least = hunch_heap_pop(&heap);
            assert_true(heap.count == 0 || hunch_ticket_before(least, heap.tickets[0]));
            assert_int_equal(least.slot, hunch_queue_first(&queue).slot);
            assert_int_equal(least.tie, hunch_queue_pop(&queue).tie);
        }
        most_runs = queue.heads.count > most_runs ? queue.heads.count : most_runs;
        most_recent = queue.recent.count > most_recent ? queue.recent.count : most_recent;
    }
    assert_true(most_runs > 1 && most_recent > HUNCH_RUN); /* both paths were taken */
    free(workspace);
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
        cmocka_unit_test(a_long_queue_gives_what_a_plain_heap_gives),
        cmocka_unit_test(a_c_program_can_schedule_arrivals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
