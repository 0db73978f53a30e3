/* Lua's allocator and collector. A large grid makes millions of small tables, and callbacks make
 * and drop vecs at a high rate. */
#include "runner.h"

/* The percent by which the heap may grow before the young objects, or all, are collected. */
enum { MINOR_GROWTH = 20, MAJOR_GROWTH = 40 };

#ifdef HUNCH_MIMALLOC
#include <mimalloc.h>
#include <string.h>

/* Two kinds of freed block are kept from mimalloc for a while. It would not hand out a small one
 * again while that is still in the cache, which costs a tenth of a script's time. A large one it
 * would return to the system, which then has to clear the next; work on a long log makes many. */
enum { WORD = sizeof(void *), SMALL_WORDS = 64, MOST_KEPT_WORDS = 1 << 18 };
enum { LARGE = 1 << 24, MOST_SPARES = 16 };

typedef struct {
    void *small[SMALL_WORDS + 1]; /* by size in words, linked through their first words */
    size_t small_words;           /* in all those lists */
    void *spares[MOST_SPARES];    /* the large blocks */
    size_t spare_count;
    size_t missed; /* bytes from mimalloc since a spare was last kept or used */
} kept_blocks;

static size_t words_in(size_t size) {
    return (size + WORD - 1) / WORD;
}

static void free_spares(kept_blocks *kept) {
    while (kept->spare_count > 0) {
        mi_free(kept->spares[--kept->spare_count]);
    }
}

/* The spares go before other blocks take as much as one of them, so they add little to the peak.
 * This and the other slow cases are not inlined, so that the quick ones need save no registers. */
__attribute__((noinline)) static void *from_mimalloc(kept_blocks *kept, void *block, size_t size) {
    kept->missed += size;
    if (kept->missed >= LARGE) {
        free_spares(kept);
    }
    void *moved = block ? mi_realloc(block, size) : mi_malloc(size);
    if (!moved) {
        free_spares(kept);
        moved = mi_realloc(block, size);
    }
    return moved;
}

__attribute__((noinline)) static void *take_large(kept_blocks *kept, size_t size) {
    for (size_t i = 0; size >= LARGE && i < kept->spare_count; i++) {
        void *spare = kept->spares[i];
        const size_t room = mi_usable_size(spare);
        if (room >= size && room - size < size / 8) {
            kept->spares[i] = kept->spares[--kept->spare_count];
            kept->missed = 0;
            return spare;
        }
    }
    return from_mimalloc(kept, NULL, size);
}

static inline void *take(kept_blocks *kept, size_t size) {
    const size_t words = words_in(size);
    if (words > SMALL_WORDS) {
        return take_large(kept, size);
    }
    void *block = kept->small[words];
    if (!block) {
        return from_mimalloc(kept, NULL, words * WORD);
    }
    kept->small[words] = *(void **)block;
    kept->small_words -= words;
    __builtin_prefetch(kept->small[words], 1);
    return block;
}

static void give_back(kept_blocks *kept, void *block, size_t size) {
    const size_t words = words_in(size);
    if (words <= SMALL_WORDS && kept->small_words < MOST_KEPT_WORDS) {
        *(void **)block = kept->small[words];
        kept->small[words] = block;
        kept->small_words += words;
    } else if (size >= LARGE && kept->spare_count < MOST_SPARES) {
        kept->spares[kept->spare_count++] = block;
        kept->missed = 0;
    } else {
        mi_free(block);
    }
}

__attribute__((noinline)) static void *resize(kept_blocks *kept, void *block, size_t old_size,
                                              size_t size) {
    if (words_in(size) > SMALL_WORDS) {
        return from_mimalloc(kept, block, size);
    }
    void *moved = take(kept, size);
    if (moved) {
        memcpy(moved, block, size < old_size ? size : old_size);
        give_back(kept, block, old_size);
    }
    return moved;
}

static void *allocate(void *context, void *block, size_t old_size, size_t size) {
    if (size > 0) {
        return block ? resize(context, block, old_size, size) : take(context, size);
    }
    if (block) {
        give_back(context, block, old_size);
    }
    return NULL;
}
#endif

/* The collector goes by shares of the heap, so with a small one a few vecs would set off a full
 * collection. This counts as part of the heap, but is never touched and so takes no memory. */
void runner_pad_heap(lua_State *L) {
    enum { PADDING = 1 << 21 };
    static const char key;
    lua_newuserdatauv(L, PADDING, 0);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &key);
}

lua_State *runner_new_state(void) {
#ifdef HUNCH_MIMALLOC
    static kept_blocks kept;
    lua_State *L = lua_newstate(allocate, &kept);
#else
    lua_State *L = luaL_newstate();
#endif
    if (L) { /* this collector frees young vecs while they are still in the cache */
        lua_gc(L, LUA_GCSETPAUSE, 100 + MAJOR_GROWTH); /* it goes by this while the heap grows */
        lua_gc(L, LUA_GCGEN, MINOR_GROWTH, MAJOR_GROWTH);
    }
    return L;
}
