/* Tallies, as lib/engine/tally.lua holds them: the scores as a string, and the rest as tables. */
#ifndef HUNCH_GLUE_TALLY_H
#define HUNCH_GLUE_TALLY_H

#include "native/glue.h"
#include "stats/measure.h"

/* Reads the Measures (lib/engine/columns.lua) at this index, which may be nil. */
hunch_measures glue_read_measures(lua_State *L, int index);

/* Pushes a Tally, or false if some score is not finite. There is a counter for each algorithm. */
void glue_push_tally(lua_State *L, hunch_tally *tally, size_t algorithms,
                     const hunch_measures *measures, const hunch_counter *const *counters);

void glue_push_sketch(lua_State *L, const hunch_counter *counter);

/* An allocator whose host is a glue_owner. Memory is aligned to 64 bytes. */
typedef struct {
    lua_State *L;
    int list; /* where the table is that keeps the memory alive */
} glue_owner;

void *glue_allocate(void *owner, size_t size);

void glue_open_measure(lua_State *L);
void glue_open_series(lua_State *L);

#endif
