#ifndef HUNCH_CARVE_H
#define HUNCH_CARVE_H

#include <stddef.h>

/* Takes a list from the front of some memory. Lists of smaller alignment must be taken last. */
static inline void *hunch_carve(char **memory, size_t count, size_t item_size) {
    void *list = *memory;
    *memory += count * item_size;
    return list;
}

#endif
