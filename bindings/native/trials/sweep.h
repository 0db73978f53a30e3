/* What the problems' loops for many cells share. */
#ifndef HUNCH_GLUE_CELLS_H
#define HUNCH_GLUE_CELLS_H

#include "native/glue.h"
#include "problems/cells.h"

/* Makes an entrant of the rule on top of the stack, which lasts as long as the cells. */
typedef hunch_entrant glue_rule_reader(lua_State *L);

/* Takes a LoopSpec (lib/model/loop.lua) as the only argument, and returns a Loop. */
int glue_loop(lua_State *L, glue_rule_reader *read_rule, void (*prepare)(hunch_cells *cells));

#endif
