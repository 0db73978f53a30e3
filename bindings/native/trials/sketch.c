/* Sketches of a distribution, which Lua holds as strings. */
#include "tally.h"

#include <string.h>

/* A string's bytes need not be aligned, so this gives a copy. */
static const hunch_bucket *buckets_at(lua_State *L, int index, size_t *size) {
    size_t bytes;
    const char *text = luaL_checklstring(L, index, &bytes);
    luaL_argcheck(L, bytes % sizeof(hunch_bucket) == 0, index, "not a sketch");
    *size = bytes / sizeof(hunch_bucket);
    return memcpy(glue_scratch(L, bytes), text, bytes);
}

static int push_sketch(lua_State *L, const hunch_bucket *buckets, size_t size) {
    lua_pushlstring(L, (const char *)buckets, size * sizeof *buckets);
    return 1;
}

void glue_push_sketch(lua_State *L, const hunch_counter *counter) {
    hunch_bucket *buckets = glue_scratch(L, counter->used * sizeof *buckets);
    hunch_counter_sketch(counter, buckets);
    push_sketch(L, buckets, counter->used);
    lua_remove(L, -2);
}

/* (vec) */
static int make(lua_State *L) {
    const glue_vec *values = glue_vec_check(L, 1, "sketch");
    lua_newtable(L);
    glue_owner owner = {L, lua_gettop(L)};
    hunch_counter counter = {.allocate = glue_allocate, .host = &owner};
    hunch_counter_add(&counter, values->data, values->length);
    glue_push_sketch(L, &counter);
    return 1;
}

static int merge(lua_State *L) {
    size_t a_size;
    size_t b_size;
    const hunch_bucket *a = buckets_at(L, 1, &a_size);
    const hunch_bucket *b = buckets_at(L, 2, &b_size);
    hunch_bucket *out = glue_scratch(L, (a_size + b_size) * sizeof *out);
    return push_sketch(L, out, hunch_sketch_merge(a, a_size, b, b_size, out));
}

/* Gives two vecs: each bucket's least value, and the count up to and including that bucket. */
static int steps(lua_State *L) {
    size_t size;
    const hunch_bucket *buckets = buckets_at(L, 1, &size);
    double *values = glue_vec_new(L, size)->data;
    double *counts = glue_vec_new(L, size)->data;
    uint64_t total = 0;
    for (size_t i = 0; i < size; i++) {
        total += buckets[i].count;
        values[i] = buckets[i].least;
        counts[i] = (double)total;
    }
    return 2;
}

void glue_open_sketch(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"sketch", make}, {"merge_sketches", merge}, {"sketch_steps", steps}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
