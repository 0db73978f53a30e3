/* libFuzzer target for hunch.read. The first byte picks the options, and the rest is the file. */
#include "glue/glue.h"

#include <lualib.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* Whatever the bytes, the answer must be columns of finite numbers or an error about the file. */
static const char harness[] =
    "local hunch, path = require 'hunch', ...\n"
    "local choices = { {}, { columns = { 1 } }, { columns = { 2, 1 }, gaps = 'error' }, { text = "
    "true },\n"
    "  { format = 'swf' }, { format = 'sacct' }, { format = 'list' }, { decimal = ',', header = "
    "true },\n"
    "  { columns = { 'actual' }, gaps = 'error' }, { encoding = 'UTF-16' }, { skip = 1, header = "
    "false } }\n"
    "return function(choice)\n"
    "  local options = choices[choice % 16 + 1] or {}\n"
    "  options.quiet = true\n"
    "  local ok, result, info = pcall(hunch.read, path, options)\n"
    "  assert(ok or result:find(path, 1, true) == 1, result)\n"
    "  for _, column in pairs(ok and result or {}) do\n"
    "    assert(#column == info.rows and (type(column) == 'table' or (column * 0):sum() == 0))\n"
    "  end\n"
    "end\n";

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
        check(L, luaL_loadstring(L, harness));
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
