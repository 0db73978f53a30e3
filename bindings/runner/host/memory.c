/* Lua's allocator and collector. A large grid makes millions of small tables, and callbacks make
 * and drop vecs at a high rate. */
#include "runner.h"

/* The percent by which the heap may grow before the young objects, or all, are collected. */
enum { MINOR_GROWTH = 20, MAJOR_GROWTH = 40 };

#ifdef HUNCH_MIMALLOC
#include <mimalloc.h>

/* mimalloc returns a block this large to the system, which then has to clear the next one. Work on
 * a long log makes many vecs of one such size, so the last few blocks are kept as spares. */
enum { LARGE = 1 << 24, MOST_SPARES = 16 };

typedef struct {
    void *blocks[MOST_SPARES];
    size_t count;
    size_t missed; /* bytes allocated elsewhere since a spare was last kept or used */
} spare_blocks;

static void free_spares(spare_blocks *spares) {
    while (spares->count > 0) {
        mi_free(spares->blocks[--spares->count]);
    }
}

/* Gives NULL unless a spare fits with less than an eighth left over. */
static void *take_spare(spare_blocks *spares, size_t size) {
    for (size_t i = 0; i < spares->count; i++) {
        void *block = spares->blocks[i];
        const size_t room = mi_usable_size(block);
        if (room >= size && room - size < size / 8) {
            spares->blocks[i] = spares->blocks[--spares->count];
            return block;
        }
    }
    return NULL;
}

/* The spares go before other blocks take as much as one of them, so they add little to the peak. */
static void *allocate_beside_spares(spare_blocks *spares, void *block, size_t size) {
    void *spare = !block && size >= LARGE ? take_spare(spares, size) : NULL;
    if (spare) {
        spares->missed = 0;
        return spare;
    }
    spares->missed += size;
    if (spares->missed >= LARGE) {
        free_spares(spares);
    }
    void *moved = mi_realloc(block, size);
    if (!moved) {
        free_spares(spares);
        moved = mi_realloc(block, size);
    }
    return moved;
}

static void *allocate(void *context, void *block, size_t old_size, size_t size) {
    spare_blocks *spares = context;
    if (size > 0) {
        if (spares->count > 0) {
            return allocate_beside_spares(spares, block, size);
        }
        return block ? mi_realloc(block, size) : mi_malloc(size);
    }
    if (block && old_size >= LARGE && spares->count < MOST_SPARES) {
        spares->blocks[spares->count++] = block;
        spares->missed = 0;
    } else {
        mi_free(block);
    }
    return NULL;
}
#endif

lua_State *runner_new_state(void) {
#ifdef HUNCH_MIMALLOC
    static spare_blocks spares;
    lua_State *L = lua_newstate(allocate, &spares);
#else
    lua_State *L = luaL_newstate();
#endif
    if (L) { /* this collector frees young vecs while they are still in the cache */
        lua_gc(L, LUA_GCSETPAUSE, 100 + MAJOR_GROWTH); /* it goes by this while the heap grows */
        lua_gc(L, LUA_GCGEN, MINOR_GROWTH, MAJOR_GROWTH);
    }
    return L;
}
