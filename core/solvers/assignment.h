/* The cheapest way to give each row a column of its own. Rows are added one at a time, so that the
 * caller can stop. */
#ifndef HUNCH_ASSIGNMENT_H
#define HUNCH_ASSIGNMENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define HUNCH_UNASSIGNED SIZE_MAX

/* A row that the search has reached. */
typedef struct {
    size_t row;
    double distance;
    double offset; /* the distance, less the row's price */
} hunch_visit;

/* The caller sets the cost of row i and column j in costs[i * stride + j]: at most 1e300 in size,
 * or INFINITY to forbid the pair. `column_of`, `row_of` and `work` may be read. */
typedef struct {
    size_t rows, columns, stride;
    double *costs;
    size_t *column_of, *row_of;
    size_t work; /* how many costs have been looked at */

    double *price;                     /* of each column */
    double *open_price;                /* the same, but -INFINITY once the search has reached it */
    double *distance;                  /* of each column that it has not reached */
    double *nearest;                   /* the least distance in each block of columns */
    size_t *free_count;                /* of the columns in each block */
    size_t *first_block, *block_limit; /* of each row: where its finite costs are */
    hunch_visit *visits;
} hunch_assignment;

/* The bytes of workspace that the costs and the search need. There are no more rows than columns.
 */
size_t hunch_assignment_size(size_t rows, size_t columns);
/* The workspace, aligned as by malloc, must outlive `assignment`. */
void hunch_assignment_init(hunch_assignment *assignment, size_t rows, size_t columns,
                           void *workspace);
/* Adds a row, so that those added so far have their cheapest assignment. Gives false if they have
 * none. O(rows * columns). */
bool hunch_assignment_add(hunch_assignment *assignment, size_t row);

#endif
