#include "cursor.h"
#include "random/dist.h"

#include <string.h>

static const glue_class cursor_class = {"cursor"};

enum { RNG = 1, RANDOM, RANDOMSEED }; /* its user values */

glue_cursor *glue_cursor_check(lua_State *L, int index) {
    return glue_check(L, index, &cursor_class, "cursor");
}

static bool lua_has_drawn(const glue_cursor *cursor) {
    const glue_lua_random *now = cursor->lua_random;
    return now && memcmp(now, &cursor->lua_at_entry, sizeof *now) != 0;
}

/* Since it entered the block. */
static bool has_drawn(const glue_cursor *cursor) {
    return cursor->rng->state_lo != cursor->rng_at_entry || lua_has_drawn(cursor);
}

static void leave_block(glue_cursor *cursor) {
    if (cursor->first == cursor->stop || cursor->block == 0) {
        return;
    }
    cursor->drew = cursor->drew || has_drawn(cursor);
    if (lua_has_drawn(cursor)) {
        const size_t block = cursor->first / cursor->block;
        cursor->saved[block] = *cursor->lua_random;
        cursor->is_saved |= UINT64_C(1) << block;
    }
    cursor->first = cursor->stop = 0;
}

static void start_stream(const glue_cursor *cursor, size_t block) {
    hunch_rng_seed(cursor->rng, cursor->seed, cursor->first_block + block, cursor->purpose);
}

void glue_cursor_enter(lua_State *L, int index) {
    glue_cursor *cursor = lua_touserdata(L, index);
    leave_block(cursor);
    const size_t block = cursor->trial / cursor->block;
    luaL_argcheck(L, block < CURSOR_MAX_BLOCKS, index, "too many blocks");
    start_stream(cursor, block);
    if (!cursor->has_purpose && (cursor->is_saved >> block & 1)) {
        *cursor->lua_random = cursor->saved[block];
    } else {
        lua_getiuservalue(L, index, RANDOMSEED);
        lua_pushinteger(L, (lua_Integer)cursor->rng->state_lo);
        lua_call(L, 1, 0);
    }
    cursor->first = block * cursor->block;
    cursor->stop = cursor->first + cursor->block;
    cursor->rng_at_entry = cursor->rng->state_lo;
    if (cursor->lua_random) {
        cursor->lua_at_entry = *cursor->lua_random;
    }
}

/* (rng) gives a cursor that leaves the rng as it is. (rng, math.random, math.randomseed, seed,
 * trials in a block) gives one that starts the streams. */
static int make(lua_State *L) {
    enum { SEED = RANDOMSEED + 1, BLOCK };
    lua_settop(L, BLOCK);
    glue_cursor made = {&cursor_class, .stop = SIZE_MAX, .rng = glue_rng_check(L, RNG, "cursor")};
    size_t size = offsetof(glue_cursor, saved);
    if (!lua_isnil(L, SEED)) {
        size = sizeof made;
        made.stop = 0;
        made.seed = (uint64_t)luaL_checkinteger(L, SEED);
        made.block = (size_t)glue_whole(L, BLOCK, "cursor", "a block", 1, GLUE_MAX_LENGTH);
    }
    if (lua_iscfunction(L, RANDOM) && lua_getupvalue(L, RANDOM, 1) &&
        lua_rawlen(L, -1) == sizeof(glue_lua_random)) {
        made.lua_random = lua_touserdata(L, -1);
    }
    memcpy(glue_new(L, &cursor_class, size, RANDOMSEED), &made, size);
    for (int value = RNG; value <= RANDOMSEED; value++) {
        lua_pushvalue(L, value);
        lua_setiuservalue(L, -2, value);
    }
    return 1;
}

/* (cursor, the batch's first block, purpose or nil) starts a stage. */
static int start(lua_State *L) {
    glue_cursor *cursor = glue_cursor_check(L, 1);
    leave_block(cursor);
    cursor->first_block = (uint64_t)luaL_checkinteger(L, 2);
    cursor->has_purpose = !lua_isnoneornil(L, 3);
    if (cursor->has_purpose) {
        cursor->purpose = (uint64_t)luaL_checkinteger(L, 3);
        cursor->is_saved = 0;
    }
    cursor->trial = 0;
    cursor->drew = false;
    return 0;
}

/* Ends the stream that is in use. Gives whether any was drawn from since the stage started. */
static int finish(lua_State *L) {
    glue_cursor *cursor = glue_cursor_check(L, 1);
    leave_block(cursor);
    lua_pushboolean(L, cursor->drew);
    return 1;
}

/* Leaves the block as if it had never been entered. Gives whether its stream was drawn from. */
static int undo(lua_State *L) {
    glue_cursor *cursor = glue_cursor_check(L, 1);
    luaL_argcheck(L, cursor->block > 0, 1, "it has no blocks");
    lua_pushboolean(L, has_drawn(cursor));
    cursor->first = cursor->stop = 0;
    return 1;
}

static int move(lua_State *L) {
    const lua_Integer trial = glue_whole(L, 2, "cursor", "the trial", 1, GLUE_MAX_LENGTH);
    glue_cursor_move(L, 1, glue_cursor_check(L, 1), (size_t)trial - 1);
    return 0;
}

static int trial(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)glue_cursor_check(L, 1)->trial + 1);
    return 1;
}

/* (cursor, dist, out, width, first trial, last trial, kept draws or nil) fills those trials' part
 * of the vec. No Lua runs, so math.random need not be seeded yet. */
static int sample(lua_State *L) {
    enum { CURSOR = 1, DIST, OUT, WIDTH, FIRST, LAST, KEPT };
    glue_cursor *cursor = glue_cursor_check(L, CURSOR);
    const hunch_dist *dist = glue_dist_test(L, DIST);
    const glue_vec *out = glue_check(L, OUT, &glue_vec_class, "sample");
    const size_t width = (size_t)luaL_checkinteger(L, WIDTH);
    const size_t stop = (size_t)luaL_checkinteger(L, LAST);
    luaL_argcheck(L, dist && stop * width <= out->length, OUT, "no room");
    const size_t first = (size_t)luaL_checkinteger(L, FIRST) - 1;
    const bool starts_streams = first == 0 && cursor->first == cursor->stop;
    if (starts_streams && lua_istable(L, KEPT) &&
        glue_sample_kept(L, KEPT, cursor, dist, width, stop, out->data)) {
        cursor->drew = true;
        return 0;
    }
    for (size_t at = first; at < stop;) {
        size_t end = cursor->stop;
        if (at < cursor->first || at >= cursor->stop) {
            leave_block(cursor);
            start_stream(cursor, at / cursor->block);
            end = (at / cursor->block + 1) * cursor->block;
        }
        end = end < stop ? end : stop;
        const uint64_t before = cursor->rng->state_lo;
        hunch_dist_fill_with(glue_kernels, dist, cursor->rng, out->data + at * width,
                             (end - at) * width);
        cursor->drew = cursor->drew || cursor->rng->state_lo != before;
        at = end;
    }
    return 0;
}

void glue_open_cursor(lua_State *L) {
    static const luaL_Reg methods[] = {{"start", start}, {"finish", finish}, {"undo", undo},
                                       {"move", move},   {"trial", trial},   {"sample", sample},
                                       {NULL, NULL}};
    glue_define(L, &cursor_class, NULL, methods);
    lua_pop(L, 1);
    lua_pushcfunction(L, make);
    lua_setfield(L, -2, "cursor");
}
