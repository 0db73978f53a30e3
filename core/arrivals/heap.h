/* A heap of jobs, least key first. Each node has four children, which are compared in pairs. */
#ifndef HUNCH_HEAP_H
#define HUNCH_HEAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { HUNCH_HEAP_CHILDREN = 4 };

typedef struct {
    double key;
    uint32_t tie;  /* orders equal keys */
    uint32_t slot; /* where its job is kept */
} hunch_ticket;

typedef struct {
    hunch_ticket *tickets;
    size_t count;
} hunch_heap;

/* Equal keys are either rare or common, so that branch is predicted, and the other needs none. */
static inline bool hunch_ticket_before(hunch_ticket a, hunch_ticket b) {
    if (__builtin_expect(a.key == b.key, 0)) {
        return a.tie < b.tie;
    }
    return a.key < b.key;
}

/* Puts the ticket in the hole at `place`, or as far above it as it belongs. */
static inline void hunch_heap_lift(hunch_heap *heap, size_t place, hunch_ticket ticket) {
    while (place > 0) {
        const size_t parent = (place - 1) / HUNCH_HEAP_CHILDREN;
        if (!hunch_ticket_before(ticket, heap->tickets[parent])) {
            break;
        }
        heap->tickets[place] = heap->tickets[parent];
        place = parent;
    }
    heap->tickets[place] = ticket;
}

static inline void hunch_heap_push(hunch_heap *heap, hunch_ticket ticket) {
    heap->count++;
    hunch_heap_lift(heap, heap->count - 1, ticket);
}

/* Removes the least ticket of a heap that has one. */
hunch_ticket hunch_heap_pop(hunch_heap *heap);

#endif
