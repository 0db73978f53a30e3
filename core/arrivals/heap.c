#include "heap.h"

static size_t lesser(const hunch_ticket *tickets, size_t a, size_t b) {
    return a + (b - a) * hunch_ticket_before(tickets[b], tickets[a]);
}

/* The hole at the top sinks all the way, and the last ticket rises from there, which is seldom far
 * (Wegener's bottom-up heapsort). */
hunch_ticket hunch_heap_pop(hunch_heap *heap) {
    hunch_ticket *tickets = heap->tickets;
    const hunch_ticket least = tickets[0];
    heap->count--;
    const size_t count = heap->count;
    size_t hole = 0;
    size_t first = 1; /* of the hole's children */
    while (first + HUNCH_HEAP_CHILDREN <= count) {
        const size_t next = lesser(tickets, lesser(tickets, first, first + 1),
                                   lesser(tickets, first + 2, first + 3));
        tickets[hole] = tickets[next];
        hole = next;
        first = hole * HUNCH_HEAP_CHILDREN + 1;
    }
    if (first < count) {
        size_t next = first;
        for (size_t child = first + 1; child < count; child++) {
            next = lesser(tickets, next, child);
        }
        tickets[hole] = tickets[next];
        hole = next;
    }
    hunch_heap_lift(heap, hole, tickets[count]);
    return least;
}
