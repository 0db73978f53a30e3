/* The rng object. dist.c gives it its methods. */
#include "random/rng.h"
#include "native/glue.h"

#include <string.h>

typedef struct {
    const glue_class *class;
    hunch_rng rng;
} generator;

static const glue_class rng_class = {"hunch.rng"};

hunch_rng *glue_rng_check(lua_State *L, int index, const char *function) {
    return &((generator *)glue_check(L, index, &rng_class, function))->rng;
}

static int make(lua_State *L) {
    glue_last_argument(L, 1, "hunch.rng", "for several streams, give each a seed of its own");
    const lua_Integer seed = glue_whole(L, 1, "hunch.rng", "seed", 0, LUA_MAXINTEGER);
    generator *made = glue_new(L, &rng_class, sizeof *made, 0);
    hunch_rng_seed(&made->rng, (uint64_t)seed, 0, 0);
    return 1;
}

static int is_rng(lua_State *L) {
    lua_pushboolean(L, glue_test(L, 1, &rng_class) != NULL);
    return 1;
}

static int purpose(lua_State *L) {
    size_t length;
    const char *text = luaL_checklstring(L, 1, &length);
    lua_pushinteger(L, (lua_Integer)hunch_purpose(text, length));
    return 1;
}

/* A number that changes with every draw, and differs between streams. */
static int position(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)glue_rng_check(L, 1, "position")->state_lo);
    return 1;
}

/* A copy of the state of math.random, which is the userdata that it has as its upvalue. That
 * userdata is the copy's user value. */
typedef struct {
    const glue_class *class;
    char state[];
} saved_random;

static const glue_class saved_random_class = {"saved math.random"};

/* (math.random) gives a value that puts the generator back as it is now when it is closed. It
 * gives nil for a function that is not Lua's own. */
static int save_random(lua_State *L) {
    enum { RANDOM = 1, STATE };
    lua_settop(L, RANDOM);
    if (!lua_iscfunction(L, RANDOM) || !lua_getupvalue(L, RANDOM, 1) ||
        lua_type(L, STATE) != LUA_TUSERDATA) {
        return 0;
    }
    const size_t size = lua_rawlen(L, STATE);
    saved_random *saved = glue_new(L, &saved_random_class, sizeof *saved + size, 1);
    memcpy(saved->state, lua_touserdata(L, STATE), size);
    lua_pushvalue(L, STATE);
    lua_setiuservalue(L, -2, 1);
    return 1;
}

static int restore_random(lua_State *L) {
    const saved_random *saved = glue_check(L, 1, &saved_random_class, "close");
    lua_getiuservalue(L, 1, 1);
    memcpy(lua_touserdata(L, -1), saved->state, lua_rawlen(L, -1));
    return 0;
}

void glue_open_rng(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"rng", make},          {"is_rng", is_rng},           {"purpose", purpose},
        {"position", position}, {"save_random", save_random}, {NULL, NULL}};
    static const luaL_Reg closing[] = {{"__close", restore_random}, {NULL, NULL}};
    static const luaL_Reg no_methods[] = {{NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    glue_define(L, &saved_random_class, closing, NULL);
    lua_pop(L, 1);
    glue_define(L, &rng_class, NULL, no_methods);
    lua_getfield(L, -1, "__index");
    lua_setfield(L, -3, "rng_methods");
    lua_pop(L, 1);
}
