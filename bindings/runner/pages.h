/* Small blocks of memory, with no header of their own. Each page holds blocks of one size, and a
 * page that empties can take another size. */
#ifndef HUNCH_RUNNER_PAGES_H
#define HUNCH_RUNNER_PAGES_H

#include <stddef.h>

enum { RUNNER_LARGEST_SMALL = 512, RUNNER_SIZE_STEP = 8 };

/* All zeros is empty. */
typedef struct {
    struct runner_page *with_room[RUNNER_LARGEST_SMALL / RUNNER_SIZE_STEP + 1]; /* by size */
    struct runner_page *empty;
    size_t empty_count;
    char *fresh, *fresh_end; /* mapped, and not used yet */
} runner_pages;

/* `size` is from 1 to RUNNER_LARGEST_SMALL. Gives NULL if the system has no more memory. */
void *runner_pages_take(runner_pages *pages, size_t size);
void runner_pages_give_back(runner_pages *pages, void *block);

#endif
