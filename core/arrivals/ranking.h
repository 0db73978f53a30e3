/* Jobs by key: the few best in a sorted list, and the rest in a queue. */
#ifndef HUNCH_RANKING_H
#define HUNCH_RANKING_H

#include "queue.h"

#include <math.h>

typedef struct {
    hunch_ticket *best;
    size_t count, room; /* of the best */
    hunch_queue rest;
} hunch_ranking;

static inline size_t hunch_ranking_size(size_t jobs) {
    return jobs * sizeof(hunch_ticket) + hunch_queue_size(jobs);
}

static inline hunch_ranking hunch_ranking_carve(char **memory, size_t jobs, size_t room,
                                                const hunch_roster *roster) {
    hunch_ranking ranking = {.best = hunch_carve(memory, jobs, sizeof(hunch_ticket)), .room = room};
    ranking.rest = hunch_queue_carve(memory, jobs, roster);
    return ranking;
}

/* Sorts a ticket into the best before `place`, and overwrites the one at `place`. */
static inline void hunch_ranking_sort_in(hunch_ranking *ranking, size_t place,
                                         hunch_ticket ticket) {
    while (place > 0 && hunch_ticket_before(ticket, ranking->best[place - 1])) {
        ranking->best[place] = ranking->best[place - 1];
        place--;
    }
    ranking->best[place] = ticket;
}

static inline bool hunch_ranking_has_room(const hunch_ranking *ranking) {
    return ranking->count < ranking->room;
}

/* Whether the ticket should take the place of the last of the best, of which there is one. */
static inline bool hunch_ranking_outranks(const hunch_ranking *ranking, hunch_ticket ticket) {
    return hunch_ticket_before(ticket, ranking->best[ranking->count - 1]);
}

/* The least key of the rest; infinite if there is none. */
static inline double hunch_ranking_rival(const hunch_ranking *ranking) {
    return ranking->rest.count > 0 ? hunch_queue_first(&ranking->rest).key : INFINITY;
}

/* Adds a ticket to the best, which have room for it. */
static inline void hunch_ranking_promote(hunch_ranking *ranking, hunch_ticket ticket) {
    hunch_ranking_sort_in(ranking, ranking->count, ticket);
    ranking->count++;
}

/* Moves the last of the best to the rest, and returns its slot. */
static inline size_t hunch_ranking_demote(hunch_ranking *ranking) {
    ranking->count--;
    const hunch_ticket last = ranking->best[ranking->count];
    hunch_queue_push(&ranking->rest, last);
    return last.slot;
}

/* Takes a job out of the best. */
static inline void hunch_ranking_remove(hunch_ranking *ranking, size_t slot) {
    size_t place = 0;
    while (ranking->best[place].slot != slot) {
        place++;
    }
    ranking->count--;
    for (; place < ranking->count; place++) {
        ranking->best[place] = ranking->best[place + 1];
    }
}

#endif
