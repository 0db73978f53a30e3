/* What the trial loop needs of ski_table.c. */
#ifndef HUNCH_GLUE_SKI_TABLE_H
#define HUNCH_GLUE_SKI_TABLE_H

#include "native/glue.h"
#include "problems/ski_table.h"

/* NULL for any value but a ski table. */
const hunch_ski_table *glue_ski_table_test(lua_State *L, int index);

#endif
