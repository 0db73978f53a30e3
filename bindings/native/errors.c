/* Errors that point at the user's line, not at hunch's own. */
#include "glue.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

/* Pushes "file:line: ", or "" when only hunch's own code is running. A file's name is given
 * whole, where Lua would shorten it. */
static void push_place(lua_State *L) {
    lua_Debug frame;
    for (int level = 0; lua_getstack(L, level, &frame); level++) {
        lua_getinfo(L, "Sl", &frame);
        if (frame.currentline > 0 && strncmp(frame.source, "=hunch:", strlen("=hunch:")) != 0) {
            lua_pushfstring(L,
                            "%s:%d: ", frame.source[0] == '@' ? frame.source + 1 : frame.short_src,
                            frame.currentline);
            return;
        }
    }
    lua_pushliteral(L, "");
}

_Noreturn void glue_fail(lua_State *L, const char *format, ...) {
    push_place(L);
    va_list arguments;
    va_start(arguments, format);
    lua_pushvfstring(L, format, arguments);
    va_end(arguments);
    lua_concat(L, 2);
    lua_error(L);
    __builtin_unreachable();
}

const char *glue_describe(lua_State *L, int index) {
    index = lua_absindex(L, index);
    switch (lua_type(L, index)) {
    case LUA_TNONE:
    case LUA_TNIL:
        return lua_pushliteral(L, "nil");
    case LUA_TNUMBER:
        if (isnan(lua_tonumber(L, index))) {
            return lua_pushliteral(L, "NaN");
        }
        return luaL_tolstring(L, index, NULL);
    case LUA_TBOOLEAN:
        return luaL_tolstring(L, index, NULL);
    case LUA_TSTRING:
        return lua_rawlen(L, index) > 60
                   ? lua_pushliteral(L, "a long string")
                   : lua_pushfstring(L, "the string \"%s\"", lua_tostring(L, index));
    default:
        return lua_pushfstring(L, "a %s",
                               luaL_getmetafield(L, index, "__name") == LUA_TSTRING
                                   ? lua_tostring(L, -1)
                                   : luaL_typename(L, index));
    }
}

double glue_number(lua_State *L, int index, const char *function, const char *argument) {
    if (lua_type(L, index) != LUA_TNUMBER || isnan(lua_tonumber(L, index))) {
        glue_fail(L, "%s: %s must be a number, got %s", function, argument,
                  glue_describe(L, index));
    }
    return lua_tonumber(L, index);
}

lua_Integer glue_whole(lua_State *L, int index, const char *function, const char *argument,
                       lua_Integer lowest, lua_Integer highest) {
    int whole = 0;
    const lua_Integer value = lua_tointegerx(L, index, &whole);
    if (lua_type(L, index) != LUA_TNUMBER || !whole || value < lowest || value > highest) {
        glue_fail(L, "%s: %s must be a whole number from %I to %I, got %s", function, argument,
                  lowest, highest, glue_describe(L, index));
    }
    return value;
}

static int place(lua_State *L) {
    push_place(L);
    return 1;
}

static int describe(lua_State *L) {
    glue_describe(L, 1);
    return 1;
}

static int call_upvalue(lua_State *L) {
    lua_pushvalue(L, lua_upvalueindex(1));
    lua_insert(L, 1);
    lua_call(L, lua_gettop(L) - 1, LUA_MULTRET);
    return lua_gettop(L);
}

/* `return f(...)` drops the caller's frame, and with it the line, unless f is a C function. */
static int entry(lua_State *L) {
    luaL_checktype(L, 1, LUA_TFUNCTION);
    lua_settop(L, 1);
    lua_pushcclosure(L, call_upvalue, 1);
    return 1;
}

void glue_open_errors(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"place", place}, {"describe", describe}, {"entry", entry}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
