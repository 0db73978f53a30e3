#ifndef HUNCH_SORT_H
#define HUNCH_SORT_H

#include <stddef.h>

typedef struct hunch_entry {
    double key;
    size_t index;
} hunch_entry;

/* Fills `sorted` with the keys and their places, by increasing key; equal keys keep their order.
 * No key is NaN. `spare` has room for `count` entries too. */
void hunch_sort(const double *keys, size_t count, hunch_entry *sorted, hunch_entry *spare);

#endif
