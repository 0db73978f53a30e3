/* Walker's alias method: a weighted choice in constant time. */
#ifndef HUNCH_ALIAS_H
#define HUNCH_ALIAS_H

#include "hunch.h"

const char *hunch_alias_build(hunch_alias *table, const double *weights, size_t count);
size_t hunch_alias_pick(const hunch_alias *table, size_t count, uint64_t word);

#endif
