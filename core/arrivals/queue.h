/* A priority queue that stays in the cache however long it grows (after Sanders's sequence heap).
 * New tickets go to a small heap. When that is full, it is put away as a sorted run, and a second
 * heap holds the first ticket of each run. */
#ifndef HUNCH_QUEUE_H
#define HUNCH_QUEUE_H

#include "heap.h"
#include "roster.h"

enum { HUNCH_RUN = 4096 }; /* tickets */

typedef struct {
    size_t count;
    hunch_heap recent;
    hunch_heap heads; /* the `slot` of each is its place in `runs` */
    hunch_ticket *runs;
    size_t used, room;          /* of `runs`. When it is full, `recent` just grows */
    const hunch_roster *roster; /* a job is fetched from it while the job is first in its run */
} hunch_queue;

/* Equal keys go in input order. */
static inline hunch_ticket hunch_ticket_for(const hunch_roster *roster, size_t slot, double key) {
    return (hunch_ticket){key, roster->jobs[slot].index, (uint32_t)slot};
}

/* The bytes for a queue that holds at most `room` tickets at a time. */
static inline size_t hunch_queue_size(size_t room) {
    return (2 * room + room / HUNCH_RUN) * sizeof(hunch_ticket);
}

static inline hunch_queue hunch_queue_carve(char **memory, size_t room,
                                            const hunch_roster *roster) {
    hunch_queue queue = {.room = room < UINT32_MAX ? room : UINT32_MAX, .roster = roster};
    queue.heads.tickets = hunch_carve(memory, room / HUNCH_RUN, sizeof(hunch_ticket));
    queue.recent.tickets = hunch_carve(memory, room, sizeof(hunch_ticket));
    queue.runs = hunch_carve(memory, room, sizeof(hunch_ticket));
    return queue;
}

static inline void hunch_queue_clear(hunch_queue *queue) {
    queue->count = 0;
    queue->recent.count = 0;
    queue->heads.count = 0;
    queue->used = 0;
}

/* The slow halves of push and pop. */
void hunch_queue_put_away(hunch_queue *queue);
hunch_ticket hunch_queue_pop_run(hunch_queue *queue);

static inline void hunch_queue_push(hunch_queue *queue, hunch_ticket ticket) {
    if (queue->recent.count == HUNCH_RUN && queue->used + HUNCH_RUN <= queue->room) {
        hunch_queue_put_away(queue);
    }
    hunch_heap_push(&queue->recent, ticket);
    queue->count++;
}

static inline bool hunch_queue_first_is_recent(const hunch_queue *queue) {
    if (queue->heads.count == 0) {
        return true;
    }
    return queue->recent.count > 0 &&
           hunch_ticket_before(queue->recent.tickets[0], queue->heads.tickets[0]);
}

/* These two need a queue that is not empty. */
static inline hunch_ticket hunch_queue_first(const hunch_queue *queue) {
    if (hunch_queue_first_is_recent(queue)) {
        return queue->recent.tickets[0];
    }
    return queue->runs[queue->heads.tickets[0].slot];
}

static inline hunch_ticket hunch_queue_pop(hunch_queue *queue) {
    queue->count--;
    if (hunch_queue_first_is_recent(queue)) {
        return hunch_heap_pop(&queue->recent);
    }
    return hunch_queue_pop_run(queue);
}

#endif
