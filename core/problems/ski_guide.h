/* A quicker way through a ski table; ski_table.c has the plain version. A value's place on an even
 * grid says where its search starts, which as a rule leaves one step (Chen and Asau's guide
 * tables).
 */
#ifndef HUNCH_SKI_GUIDE_H
#define HUNCH_SKI_GUIDE_H

#include "kernels/kernels.h"
#include "ski_table.h"

typedef struct {
    hunch_grid grid;
    size_t window;    /* the answer is one of this many from the start */
    uint32_t *starts; /* for each slot */
} hunch_guide;

typedef struct {
    const hunch_ski_table *table;
    hunch_guide bins;
    hunch_guide knots; /* with a list of starts for each bin */
} hunch_ski_guide;

/* The bytes of workspace that a guide needs. */
size_t hunch_ski_guide_size(const hunch_ski_table *table);

/* The table and the workspace must outlive the guide. */
hunch_ski_guide hunch_ski_guide_make(const hunch_kernels *kernels, const hunch_ski_table *table,
                                     void *workspace);

/* Gives the same bits as hunch_ski_table_costs, where all trips and knots are whole days. */
void hunch_ski_guide_costs(const hunch_kernels *kernels, const hunch_ski_guide *guide,
                           const double *actual, const double *predicted, double *out,
                           size_t count);

#endif
