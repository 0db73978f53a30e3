/* The entry point of `require "hunch"`. */
#include "glue.h"

#include <stdlib.h>
#include <string.h>

const hunch_kernels *glue_kernels = &hunch_kernels_portable;

static hunch_level allowed_level(lua_State *L) {
    static const char *const levels[] = {"off", "avx2", "avx512"};
    const char *wanted = getenv("HUNCH_SIMD");
    if (!wanted || !*wanted || strcmp(wanted, "auto") == 0) {
        return HUNCH_AVX512;
    }
    for (hunch_level level = HUNCH_PORTABLE; level <= HUNCH_AVX512; level++) {
        if (strcmp(wanted, levels[level]) == 0) {
            return level;
        }
    }
    glue_fail(L, "HUNCH_SIMD must be off, avx2, avx512 or auto, got \"%s\"", wanted);
}

int luaopen_hunch(lua_State *L) {
    static void (*const parts[])(lua_State *) = {
        glue_open_errors,      glue_open_numbers,   glue_open_vec,       glue_open_vec_math,
        glue_open_vec_lists,   glue_open_rng,       glue_open_dist,      glue_open_ski,
        glue_open_ski_table,   glue_open_coin,      glue_open_sched,     glue_open_trials,
        glue_open_tally,       glue_open_sketch,    glue_open_process,   glue_open_files,
        glue_open_readers,     glue_open_arguments, glue_open_isolate,   glue_open_text,
        glue_open_heap,        glue_open_shuffle,   glue_open_bipartite, glue_open_template,
        glue_open_ski_chances,
    };
    glue_kernels = hunch_kernels_up_to(allowed_level(L));
    lua_newtable(L);
    for (size_t i = 0; i < sizeof parts / sizeof parts[0]; i++) {
        parts[i](L);
    }
    lua_pushliteral(L, HUNCH_VERSION);
    lua_setfield(L, -2, "version");
    lua_pushinteger(L, HUNCH_SAMPLER_VERSION);
    lua_setfield(L, -2, "sampler_version");
    lua_pushinteger(L, GLUE_MAX_LENGTH);
    lua_setfield(L, -2, "max_length");
    lua_pushstring(L, glue_kernels->name);
    lua_setfield(L, -2, "simd");
    glue_start_loader(L);
    glue_require(L, "lib.init");
    return 1;
}
