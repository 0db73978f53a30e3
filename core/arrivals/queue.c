#include "queue.h"

enum { TICKETS_IN_A_CACHE_LINE = 4 };

static void add_head(hunch_queue *queue, size_t place) {
    hunch_ticket head = queue->runs[place];
    const hunch_job *job = &queue->roster->jobs[head.slot];
    __builtin_prefetch(&job->actual);
    __builtin_prefetch(&job->index);
    if (place + TICKETS_IN_A_CACHE_LINE < queue->used) {
        __builtin_prefetch(&queue->runs[place + TICKETS_IN_A_CACHE_LINE]);
    }
    head.slot = (uint32_t)place;
    hunch_heap_push(&queue->heads, head);
}

void hunch_queue_put_away(hunch_queue *queue) {
    const size_t first = queue->used;
    while (queue->recent.count > 0) {
        queue->runs[queue->used++] = hunch_heap_pop(&queue->recent);
    }
    add_head(queue, first);
}

hunch_ticket hunch_queue_pop_run(hunch_queue *queue) {
    const size_t place = hunch_heap_pop(&queue->heads).slot;
    if ((place + 1) % HUNCH_RUN != 0) {
        add_head(queue, place + 1);
    } else if (queue->heads.count == 0) {
        queue->used = 0;
    }
    /* A child of the top comes soon. With many runs, its job has left the nearer caches again. */
    for (size_t child = 1; child <= HUNCH_HEAP_CHILDREN && child < queue->heads.count; child++) {
        const hunch_ticket soon = queue->runs[queue->heads.tickets[child].slot];
        __builtin_prefetch(&queue->roster->jobs[soon.slot].index);
    }
    return queue->runs[place];
}
