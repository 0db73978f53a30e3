/* The fields of the Lua tables that describe a scan, and that take its counts. */
#include "scanner.h"

lua_Integer reader_get_integer(lua_State *L, int table, const char *key) {
    lua_getfield(L, table, key);
    const lua_Integer value = lua_isboolean(L, -1) ? lua_toboolean(L, -1) : lua_tointeger(L, -1);
    lua_pop(L, 1);
    return value;
}

reader_text reader_get_text(lua_State *L, int table, const char *key) {
    reader_text text = {"", 0};
    if (lua_getfield(L, table, key) == LUA_TSTRING) {
        text.text = lua_tolstring(L, -1, &text.size);
    }
    lua_pop(L, 1);
    return text;
}

void reader_set_integer(lua_State *L, const char *key, lua_Integer value) {
    lua_pushinteger(L, value);
    lua_setfield(L, -2, key);
}
