/* The trial loop for many cells of scheduling, in the paper's own case. */
#ifndef HUNCH_SCHED_CELLS_H
#define HUNCH_SCHED_CELLS_H

#include "cells.h"

/* Preferential round-robin. */
hunch_entrant hunch_sched_entrant(double lambda);

/* Makes the cells ready for hunch_cells_run. */
void hunch_sched_prepare(hunch_cells *cells);

#endif
