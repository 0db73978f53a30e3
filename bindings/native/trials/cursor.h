/* A cursor is the trial of a batch that is at work. As it comes to each block, it starts that
 * block's random stream, and math.random with it. A stream depends on the seed, the block and its
 * purpose alone, so it makes no difference how many blocks a batch has. */
#ifndef HUNCH_GLUE_CURSOR_H
#define HUNCH_GLUE_CURSOR_H

#include "native/glue.h"

enum { CURSOR_MAX_BLOCKS = 64 };

/* The state of Lua 5.4's math.random. */
typedef struct {
    uint64_t words[4];
} glue_lua_random;

typedef struct {
    const glue_class *class;
    size_t trial;       /* from 0, as are the next two */
    size_t first, stop; /* the trials of the block that it is in; none at the start of a stage */
    size_t block; /* trials in a block; 0 if there is just one stream, which it never starts */
    hunch_rng *rng;
    glue_lua_random *lua_random; /* NULL if math.random is not Lua's own */
    uint64_t seed, first_block, purpose;
    bool has_purpose; /* without one, math.random goes on from the last stage, in each block */
    bool drew;        /* since the stage started */
    uint64_t rng_at_entry;
    glue_lua_random lua_at_entry;
    uint64_t is_saved; /* a bit for each block whose math.random has drawn on this purpose */
    glue_lua_random saved[CURSOR_MAX_BLOCKS];
} glue_cursor;

glue_cursor *glue_cursor_check(lua_State *L, int index);

/* The cursor is at this index on the stack. */
void glue_cursor_enter(lua_State *L, int index);

static inline void glue_cursor_move(lua_State *L, int index, glue_cursor *cursor, size_t trial) {
    cursor->trial = trial;
    if (trial >= cursor->stop || trial < cursor->first) {
        glue_cursor_enter(L, index);
    }
}

/* Samples the batch's first trials from the draws that the table at this index keeps for all cells,
 * unless it gives false. It may push values. */
bool glue_sample_kept(lua_State *L, int table, const glue_cursor *cursor, const hunch_dist *dist,
                      size_t width, size_t trials, double *out);

void glue_open_cursor(lua_State *L);
void glue_open_each(lua_State *L);

#endif
