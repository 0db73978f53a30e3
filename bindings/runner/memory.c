/* Lua's allocator. A large grid makes millions of small tables, and callbacks make and drop vecs of
 * a few sizes at a high rate. Lua says how large a block is when it frees one, so both can be
 * cheap. */
#include "pages.h"
#include "runner.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>

enum { WORD = sizeof(void *), LARGEST_KEPT = 1 << 15, MOST_KEPT = 1 << 21 };

/* The percent by which the heap may grow before the young objects, or all, are collected. */
enum { MINOR_GROWTH = 20, MAJOR_GROWTH = 40 };

typedef struct {
    runner_pages small;
    void
        *kept[LARGEST_KEPT / WORD + 1]; /* freed blocks by size, linked through their first words */
    size_t kept_bytes;
} heap;

static void **list_for(heap *self, size_t size) {
    return size <= LARGEST_KEPT && size % WORD == 0 ? &self->kept[size / WORD] : NULL;
}

static void *take(heap *self, size_t size) {
    if (size <= RUNNER_LARGEST_SMALL) {
        return runner_pages_take(&self->small, size);
    }
    void **list = list_for(self, size);
    if (!list || !*list) {
        return malloc(size);
    }
    void *block = *list;
    *list = *(void **)block;
    self->kept_bytes -= size;
    return block;
}

static void give_back(heap *self, void *block, size_t size) {
    if (size <= RUNNER_LARGEST_SMALL) {
        runner_pages_give_back(&self->small, block);
        return;
    }
    void **list = list_for(self, size);
    if (!list || self->kept_bytes + size > MOST_KEPT) {
        free(block);
        return;
    }
    *(void **)block = *list;
    *list = block;
    self->kept_bytes += size;
}

static void *allocate(void *context, void *block, size_t old_size, size_t size) {
    heap *self = context;
    if (!block) {
        return size > 0 ? take(self, size) : NULL;
    }
    if (old_size > RUNNER_LARGEST_SMALL && size > RUNNER_LARGEST_SMALL) {
        return realloc(block, size);
    }
    void *moved = NULL;
    if (size > 0) {
        moved = take(self, size);
        if (!moved) {
            return NULL;
        }
        memcpy(moved, block, size < old_size ? size : old_size);
    }
    give_back(self, block, old_size);
    return moved;
}

lua_State *runner_new_state(void) {
    static heap own;
#ifdef __GLIBC__ /* keeping freed memory spares the page faults of getting it back */
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
#endif
#ifdef __SANITIZE_ADDRESS__ /* reuse would hide a use after free */
    (void)own;
    (void)allocate;
    lua_State *L = luaL_newstate();
#else
    lua_State *L = lua_newstate(allocate, &own);
#endif
    if (L) { /* this collector frees young vecs while they are still in the cache */
        lua_gc(L, LUA_GCSETPAUSE, 100 + MAJOR_GROWTH); /* it goes by this while the heap grows */
        lua_gc(L, LUA_GCGEN, MINOR_GROWTH, MAJOR_GROWTH);
    }
    return L;
}
