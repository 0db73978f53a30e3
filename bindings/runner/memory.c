/* Callbacks make and drop vecs of a few sizes at a high rate. This makes that cheap. */
#include "runner.h"

#include <malloc.h>
#include <stdlib.h>

enum { WORD = sizeof(void *), LARGEST = 1 << 15 };

#ifdef __SANITIZE_ADDRESS__ /* reuse would hide a use after free */
enum { MOST_KEPT = 0 };
#else
enum { MOST_KEPT = 1 << 21 };
#endif

/* Freed blocks by exact size, each linked through its first word. */
typedef struct {
    void *first[LARGEST / WORD + 1];
    size_t bytes;
} spare_blocks;

static void **list_for(spare_blocks *spare, size_t size) {
    return size > 0 && size <= LARGEST && size % WORD == 0 ? &spare->first[size / WORD] : NULL;
}

static void *allocate(void *context, void *block, size_t old_size, size_t size) {
    spare_blocks *spare = context;
    if (size > 0) {
        void **list = block ? NULL : list_for(spare, size);
        if (!list || !*list) {
            return realloc(block, size);
        }
        block = *list;
        *list = *(void **)block;
        spare->bytes -= size;
        return block;
    }
    void **list = block && spare->bytes + old_size <= MOST_KEPT ? list_for(spare, old_size) : NULL;
    if (list) {
        *(void **)block = *list;
        *list = block;
        spare->bytes += old_size;
    } else {
        free(block);
    }
    return NULL;
}

void runner_tune_memory(lua_State *L) {
    static spare_blocks spare;
#ifdef __GLIBC__ /* keeping freed memory spares the page faults of getting it back */
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
#endif
    lua_setallocf(L, allocate, &spare);
    lua_gc(L, LUA_GCGEN, 0, 0); /* it frees young vecs while they are still in the cache */
}
