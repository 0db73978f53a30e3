/* The `hunch` program: an embedded Lua with the module inside. */
#include "runner.h"

#include <lualib.h>
#include <stdio.h>

static int run(lua_State *L) {
    const int count = (int)lua_tointeger(L, 1);
    char **words = lua_touserdata(L, 2);
    runner_pad_heap(L);
    luaL_openlibs(L);
    luaL_requiref(L, "hunch", luaopen_hunch, false);
    glue_require(L, "native");
    runner_open_signals(L);
    runner_open_sqlite(L);
    runner_open_streams(L);
    glue_require(L, "runner.main");
    lua_createtable(L, count, 1);
    for (int i = 0; i < count; i++) {
        lua_pushstring(L, words[i]);
        lua_rawseti(L, -2, i);
    }
    lua_call(L, 1, 1);
    return 1;
}

int main(int argc, char **argv) {
    lua_State *L = runner_new_state();
    if (!L) {
        (void)fputs("hunch: not enough memory\n", stderr);
        return 1;
    }
    lua_pushcfunction(L, run);
    lua_pushinteger(L, argc);
    lua_pushlightuserdata(L, argv);
    int status = 1;
    if (lua_pcall(L, 2, 1, 0) == LUA_OK) {
        status = (int)lua_tointeger(L, -1);
    } else {
        (void)fprintf(stderr, "hunch: %s\n", lua_isstring(L, -1) ? lua_tostring(L, -1) : "failed");
    }
    lua_close(L);
    return status;
}
