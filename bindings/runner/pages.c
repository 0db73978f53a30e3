#include "pages.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/mman.h>

enum {
    PAGE = 1 << 15, /* and its alignment, by which a block finds its page */
    SYSTEM_PAGE = 1 << 12,
    MAPPING = 1 << 20,
    MOST_WARM = 1 << 13 /* empty pages that keep their memory, which spares the faults */
};

/* The blocks follow it. */
typedef struct runner_page {
    struct runner_page *next, *previous;
    void *freed; /* linked through their first words */
    uint32_t block_size, used;
    uint32_t uncut; /* where the bytes start that were never handed out */
} page;

static bool has_room(const page *self) {
    return self->freed || self->uncut + self->block_size <= PAGE;
}

static void link_page(page **list, page *self) {
    self->previous = NULL;
    self->next = *list;
    if (*list) {
        (*list)->previous = self;
    }
    *list = self;
}

static void unlink_page(page **list, page *self) {
    if (self->previous) {
        self->previous->next = self->next;
    } else {
        *list = self->next;
    }
    if (self->next) {
        self->next->previous = self->previous;
    }
}

static page *empty_page(runner_pages *pages) {
    page *made = pages->empty;
    if (made) {
        unlink_page(&pages->empty, made);
        pages->empty_count--;
        return made;
    }
    if (pages->fresh == pages->fresh_end) {
        char *start =
            mmap(NULL, MAPPING + PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (start == MAP_FAILED) {
            return NULL;
        }
        pages->fresh = start + (0 - (uintptr_t)start) % PAGE;
        pages->fresh_end = pages->fresh + MAPPING;
    }
    made = (page *)pages->fresh;
    pages->fresh += PAGE;
    return made;
}

void *runner_pages_take(runner_pages *pages, size_t size) {
    const size_t steps = (size + RUNNER_SIZE_STEP - 1) / RUNNER_SIZE_STEP;
    page **list = &pages->with_room[steps];
    if (!*list) {
        page *made = empty_page(pages);
        if (!made) {
            return NULL;
        }
        *made = (page){.block_size = (uint32_t)(steps * RUNNER_SIZE_STEP), .uncut = sizeof(page)};
        link_page(list, made);
    }
    page *self = *list;
    void *block = self->freed;
    if (block) {
        self->freed = *(void **)block;
    } else {
        block = (char *)self + self->uncut;
        self->uncut += self->block_size;
    }
    self->used++;
    if (!has_room(self)) {
        unlink_page(list, self);
    }
    return block;
}

void runner_pages_give_back(runner_pages *pages, void *block) {
    page *self = (page *)((char *)block - (uintptr_t)block % PAGE);
    page **list = &pages->with_room[self->block_size / RUNNER_SIZE_STEP];
    if (!has_room(self)) {
        link_page(list, self);
    }
    *(void **)block = self->freed;
    self->freed = block;
    if (--self->used > 0) {
        return;
    }
    unlink_page(list, self);
    link_page(&pages->empty, self);
    if (++pages->empty_count > MOST_WARM) { /* all but its header goes back to the system */
        madvise((char *)self + SYSTEM_PAGE, PAGE - SYSTEM_PAGE, MADV_DONTNEED);
    }
}
