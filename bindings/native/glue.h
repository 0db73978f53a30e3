/* What the C bindings share. Each file registers its functions in one private table, which the
 * Lua half gets as `require "native"`. */
#ifndef HUNCH_GLUE_H
#define HUNCH_GLUE_H

#include "stats/tally.h"

#include <lauxlib.h>
#include <lua.h>

#if LUA_VERSION_NUM != 504
#error "hunch needs Lua 5.4, and these are the headers of another version; set LUA_CFLAGS"
#endif

enum { GLUE_MAX_LENGTH = 100000000 };

/* The kernels that the CPU and HUNCH_SIMD allow. */
extern const hunch_kernels *glue_kernels;

/* ---- errors.c ---- */

/* Raises the message, after the file and line of the user's code that made the call. */
_Noreturn void glue_fail(lua_State *L, const char *format, ...);
/* Pushes and returns a short description of a value, for a message. */
const char *glue_describe(lua_State *L, int index);
/* Strings are not numbers here. The two names make up the message: "vec:shift: fill must be...". */
double glue_number(lua_State *L, int index, const char *function, const char *argument);
lua_Integer glue_whole(lua_State *L, int index, const char *function, const char *argument,
                       lua_Integer lowest, lua_Integer highest);

/* ---- arguments.c ---- */

void glue_warn_ignored(lua_State *L, int last, const char *function, const char *hint);

/* Warns, once for each function, of any argument after the one at `last`. The hint may be NULL. */
static inline void glue_last_argument(lua_State *L, int last, const char *function,
                                      const char *hint) {
    if (lua_gettop(L) > last) {
        glue_warn_ignored(L, last, function, hint);
    }
}

/* ---- objects.c ---- */

/* A kind of userdata. Each object starts with a pointer to its class, which is quicker to check
 * than a metatable. */
typedef struct {
    const char *name;
} glue_class;

/* Leaves the new metatable on the stack. `methods`, unless NULL, becomes its __index. */
void glue_define(lua_State *L, const glue_class *class, const luaL_Reg *metamethods,
                 const luaL_Reg *methods);
void *glue_new(lua_State *L, const glue_class *class, size_t size, int user_values);
void *glue_test(lua_State *L, int index, const glue_class *class);
void *glue_check(lua_State *L, int index, const glue_class *class, const char *function);
/* Memory that lasts while it is on the stack. */
void *glue_scratch(lua_State *L, size_t size);
/* Pushes an integer if the number is whole and in range, and otherwise a float. */
void glue_push_whole(lua_State *L, double number);

/* ---- vec.c ---- */

typedef struct {
    const glue_class *class;
    size_t length;
    double *data;
    uint32_t reads_left; /* by index, until it is mirrored in a Lua array */
    bool is_mirrored;
} glue_vec;

extern const glue_class glue_vec_class;

/* Pushes a vec whose values are not set yet. */
glue_vec *glue_vec_new(lua_State *L, size_t length);
/* Takes a Lua array too, and replaces it on the stack with a vec. */
glue_vec *glue_vec_check(lua_State *L, int index, const char *function);
/* The values of a vec that must have this length. */
double *glue_values(lua_State *L, int index, size_t length);
/* With "native" on top of the stack, pushes the vec's metatable and then its methods. */
void glue_vec_push_tables(lua_State *L);

/* ---- vec_index.c ---- */

/* With the vec's metatable and then its methods on top of the stack. */
void glue_vec_add_indexing(lua_State *L);
/* Ends the mirror of the vec at this index, since C code may now change its values. */
void glue_vec_unmirror(lua_State *L, int index, glue_vec *vec);

/* Making a mirror costs about what it saves in one pass. */
static inline uint32_t glue_vec_reads_before_mirror(size_t length) {
    enum { FOR_THE_METATABLE = 64 };
    return (uint32_t)(FOR_THE_METATABLE + length);
}

/* ---- rng.c ---- */

hunch_rng *glue_rng_check(lua_State *L, int index, const char *function);

/* ---- dist.c ---- */

/* NULL for any value but a built-in distribution. */
const hunch_dist *glue_dist_test(lua_State *L, int index);

/* ---- files.c ---- */

struct sha256_ctx;
/* Finishes the hash, and pushes it in hexadecimal. */
void glue_push_digest(lua_State *L, struct sha256_ctx *hash);

/* ---- loader.c ---- */

typedef struct {
    const char *name;
    const unsigned char *text;
    size_t size;
} glue_file;

/* The embedded Lua files, up to one whose name is NULL. */
extern const glue_file glue_files[];

/* Makes the table on top of the stack, which it pops, the private module "native". */
void glue_start_loader(lua_State *L);
/* Pushes a private module. */
void glue_require(lua_State *L, const char *name);

/* Each of these adds its functions to the table on top of the stack. */
void glue_open_errors(lua_State *L);
void glue_open_arguments(lua_State *L);
void glue_open_numbers(lua_State *L);
void glue_open_text(lua_State *L);
void glue_open_vec(lua_State *L);
void glue_open_vec_math(lua_State *L);
void glue_open_vec_lists(lua_State *L);
void glue_open_heap(lua_State *L);
void glue_open_template(lua_State *L);
void glue_open_rng(lua_State *L);
void glue_open_shuffle(lua_State *L);
void glue_open_dist(lua_State *L);
void glue_open_ski(lua_State *L);
void glue_open_ski_table(lua_State *L);
void glue_open_ski_chances(lua_State *L);
void glue_open_bipartite(lua_State *L);
void glue_open_coin(lua_State *L);
void glue_open_sched(lua_State *L);
void glue_open_trials(lua_State *L);
void glue_open_tally(lua_State *L);
void glue_open_sketch(lua_State *L);
void glue_open_process(lua_State *L);
void glue_open_isolate(lua_State *L);
void glue_open_files(lua_State *L);
void glue_open_readers(lua_State *L);

__attribute__((visibility("default"))) int luaopen_hunch(lua_State *L);

#endif
