/* Warnings about arguments that a function ignores. Scripts that pass them must keep working. */
#include "glue.h"
#include "random/rng.h"

#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

enum { MAX_FUNCTIONS = 128 };

/* A hash of each function's name that has been warned of, then zeros. Workers share this memory
 * with their parent, so that a whole run gives each warning once. */
static _Atomic uint64_t unshared[MAX_FUNCTIONS];
static _Atomic uint64_t *warned = unshared;

static bool is_first_warning(const char *function) {
    const uint64_t hash = hunch_purpose(function, strlen(function));
    for (size_t i = 0; i < MAX_FUNCTIONS; i++) {
        uint64_t found = 0;
        if (atomic_compare_exchange_strong(&warned[i], &found, hash)) {
            return true;
        }
        if (found == hash) {
            break;
        }
    }
    return false;
}

void glue_warn_ignored(lua_State *L, int last, const char *function, const char *hint) {
    const int top = lua_gettop(L);
    int ignored = last + 1;
    while (ignored <= top && lua_isnil(L, ignored)) {
        ignored++;
    }
    if (ignored > top || !is_first_warning(function)) {
        return;
    }
    glue_require(L, "native");
    lua_getfield(L, -1, "place");
    lua_call(L, 0, 1);
    const char *place = lua_tostring(L, -1);
    (void)fprintf(stderr, "hunch: warning: %s%s ignores a further argument, %s%s%s\n", place,
                  function, glue_describe(L, ignored), hint ? "; " : "", hint ? hint : "");
    lua_settop(L, top);
}

/* (function, ...) does the same for a function in Lua, whose further arguments these are. */
static int warn_ignored(lua_State *L) {
    glue_last_argument(L, 1, luaL_checkstring(L, 1), NULL);
    return 0;
}

void glue_open_arguments(lua_State *L) {
    if (warned == unshared) {
        void *shared =
            mmap(NULL, sizeof unshared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        warned = shared == MAP_FAILED ? unshared : shared;
    }
    lua_pushcfunction(L, warn_ignored);
    lua_setfield(L, -2, "warn_ignored");
}
