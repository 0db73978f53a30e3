/* The parts of "native" that only the runner has. Each adds to the table on top of the stack. */
#ifndef HUNCH_RUNNER_H
#define HUNCH_RUNNER_H

#include "native/glue.h"

void runner_open_signals(lua_State *L);
void runner_open_sqlite(lua_State *L);
void runner_open_streams(lua_State *L);

/* Like luaL_newstate, with an allocator and a collector that suit the runner. */
lua_State *runner_new_state(void);
void runner_pad_heap(lua_State *L);

#endif
