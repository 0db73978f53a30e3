/* The parts of "native" that only the runner has. Each adds to the table on top of the stack. */
#ifndef HUNCH_RUNNER_H
#define HUNCH_RUNNER_H

#include "../glue/glue.h"

void runner_open_signals(lua_State *L);
void runner_open_sqlite(lua_State *L);

void runner_tune_memory(lua_State *L);

#endif
