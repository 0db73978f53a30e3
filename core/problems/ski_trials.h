/* The trial loop for ski rental, for cells whose setting is the buy cost. */
#ifndef HUNCH_SKI_TRIALS_H
#define HUNCH_SKI_TRIALS_H

#include "cells.h"
#include "ski_table.h"

/* Both must outlive the cells. */
hunch_entrant hunch_ski_entrant(const hunch_ski *ski);
hunch_entrant hunch_ski_table_entrant(const hunch_ski_table *table);

/* Makes the cells ready for hunch_cells_run. */
void hunch_ski_prepare(hunch_cells *cells);

#endif
