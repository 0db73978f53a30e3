/* libFuzzer target for hunch.read. The first byte picks the options, and the rest is the file. */
#include "native/glue.h"

#include <lualib.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static const char harness[] = "tests/fuzz/read.lua";

static void check(lua_State *L, int status) {
    if (status != LUA_OK) {
        (void)fprintf(stderr, "%s\n", lua_tostring(L, -1));
        abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static lua_State *L;
    static int file;
    if (!L) {
        L = luaL_newstate();
        file = memfd_create("input", 0);
        luaL_openlibs(L);
        luaL_requiref(L, "hunch", luaopen_hunch, false);
        check(L, luaL_loadfile(L, harness));
        lua_pushfstring(L, "/proc/self/fd/%d", file);
        check(L, lua_pcall(L, 1, 1, 0));
    }
    if (size == 0 || ftruncate(file, 0) != 0 || pwrite(file, data + 1, size - 1, 0) < 0) {
        return 0;
    }
    lua_pushvalue(L, -1);
    lua_pushinteger(L, data[0]);
    check(L, lua_pcall(L, 1, 0, 0));
    return 0;
}
