/* Shortest augmenting paths, as in Jonker and Volgenant (1987). Each column has a price, and every
 * assigned row has a column at which cost - price is least. Dijkstra's search finds the cheapest
 * way from a new row to a free column.
 *
 * Nearly all the time goes to `relax`, so it only takes minima, which compilers vectorize and which
 * are the same in any order. The path is worked out afterwards. */
#include "assignment.h"

#include <math.h>

enum { BLOCK = 32 }; /* columns. A row is padded to whole blocks with forbidden ones */

static size_t padded(size_t columns) {
    return (columns + BLOCK - 1) / BLOCK * BLOCK;
}

size_t hunch_assignment_size(size_t rows, size_t columns) {
    const size_t stride = padded(columns);
    return ((rows + 3) * stride + stride / BLOCK) * sizeof(double) + rows * sizeof(hunch_visit) +
           (3 * rows + columns + stride / BLOCK) * sizeof(size_t);
}

void hunch_assignment_init(hunch_assignment *assignment, size_t rows, size_t columns,
                           void *workspace) {
    const size_t stride = padded(columns);
    hunch_assignment made = {
        .rows = rows, .columns = columns, .stride = stride, .costs = workspace};
    made.price = made.costs + rows * stride;
    made.open_price = made.price + stride;
    made.distance = made.open_price + stride;
    made.nearest = made.distance + stride;
    made.visits = (hunch_visit *)(made.nearest + stride / BLOCK);
    made.first_block = (size_t *)(made.visits + rows);
    made.block_limit = made.first_block + rows;
    made.column_of = made.block_limit + rows;
    made.row_of = made.column_of + rows;
    made.free_count = made.row_of + columns;
    for (size_t i = 0; i < rows; i++) {
        made.column_of[i] = HUNCH_UNASSIGNED;
        for (size_t j = columns; j < stride; j++) {
            made.costs[i * stride + j] = INFINITY;
        }
    }
    for (size_t block = 0; block < stride / BLOCK; block++) {
        made.free_count[block] = 0;
    }
    for (size_t j = 0; j < columns; j++) {
        made.row_of[j] = HUNCH_UNASSIGNED;
        made.free_count[j / BLOCK]++;
    }
    for (size_t j = 0; j < stride; j++) {
        made.price[j] = 0;
    }
    *assignment = made;
}

static const double *costs_of(const hunch_assignment *assignment, size_t row) {
    return assignment->costs + row * assignment->stride;
}

static void find_finite_blocks(hunch_assignment *assignment, size_t row) {
    const double *costs = costs_of(assignment, row);
    size_t first = 0;
    size_t limit = assignment->columns;
    while (first < limit && costs[first] == INFINITY) {
        first++;
    }
    while (first < limit && costs[limit - 1] == INFINITY) {
        limit--;
    }
    assignment->first_block[row] = first / BLOCK;
    assignment->block_limit[row] = padded(limit) / BLOCK;
}

static double smaller(double a, double b) {
    return a < b ? a : b;
}

static double distance_through(double offset, double cost, double price) {
    return offset + (cost - price);
}

static double least_of_block(const double *values) {
    enum { PART = BLOCK / 4 };
    double least[PART];
    for (size_t j = 0; j < PART; j++) {
        least[j] = smaller(smaller(values[j], values[j + PART]),
                           smaller(values[j + BLOCK / 2], values[j + BLOCK / 2 + PART]));
    }
    return smaller(smaller(smaller(least[0], least[4]), smaller(least[2], least[6])),
                   smaller(smaller(least[1], least[5]), smaller(least[3], least[7])));
}

static double relax_block(double offset, const double *restrict costs, const double *restrict price,
                          double *restrict distance) {
    for (size_t j = 0; j < BLOCK; j++) {
        distance[j] = smaller(distance_through(offset, costs[j], price[j]), distance[j]);
    }
    return least_of_block(distance);
}

/* Lowers the distance of each open column to that by way of this row. */
static void relax(hunch_assignment *assignment, hunch_visit visit) {
    const double *costs = costs_of(assignment, visit.row);
    const size_t limit = assignment->block_limit[visit.row];
    for (size_t block = assignment->first_block[visit.row]; block < limit; block++) {
        const size_t j = block * BLOCK;
        assignment->nearest[block] = relax_block(
            visit.offset, costs + j, assignment->open_price + j, assignment->distance + j);
    }
    assignment->work += assignment->stride;
}

/* The first column of the block at this distance, or HUNCH_UNASSIGNED. */
static size_t find_in_block(const hunch_assignment *assignment, size_t block, double distance,
                            bool must_be_free) {
    for (size_t j = block * BLOCK; j < (block + 1) * BLOCK; j++) {
        if (assignment->distance[j] == distance &&
            (!must_be_free || assignment->row_of[j] == HUNCH_UNASSIGNED)) {
            return j;
        }
    }
    return HUNCH_UNASSIGNED;
}

/* The nearest open column, or HUNCH_UNASSIGNED if none is in reach. A free one wins a tie, since it
 * ends the search. */
static size_t nearest_column(const hunch_assignment *assignment) {
    const size_t blocks = assignment->stride / BLOCK;
    size_t first = 0;
    double least = INFINITY;
    for (size_t block = 0; block < blocks; block++) {
        if (assignment->nearest[block] < least) {
            least = assignment->nearest[block];
            first = block;
        }
    }
    if (least == INFINITY) {
        return HUNCH_UNASSIGNED;
    }
    for (size_t block = first; block < blocks; block++) {
        if (assignment->free_count[block] > 0 && assignment->nearest[block] == least) {
            const size_t column = find_in_block(assignment, block, least, true);
            if (column != HUNCH_UNASSIGNED) {
                return column;
            }
        }
    }
    return find_in_block(assignment, first, least, false);
}

static void start_search(hunch_assignment *assignment) {
    for (size_t j = 0; j < assignment->stride; j++) {
        assignment->open_price[j] = assignment->price[j];
        assignment->distance[j] = INFINITY;
    }
    for (size_t block = 0; block < assignment->stride / BLOCK; block++) {
        assignment->nearest[block] = INFINITY;
    }
}

/* Closes an assigned column, and gives the visit to its row. */
static hunch_visit pass_through(hunch_assignment *assignment, size_t column) {
    const size_t row = assignment->row_of[column];
    const double distance = assignment->distance[column];
    const double row_price = costs_of(assignment, row)[column] - assignment->price[column];
    const size_t block = column / BLOCK;
    assignment->open_price[column] = -INFINITY;
    assignment->distance[column] = INFINITY;
    assignment->nearest[block] = least_of_block(assignment->distance + block * BLOCK);
    return (hunch_visit){row, distance, distance - row_price};
}

/* Which of the first `count` visits gave the column its distance. */
static size_t best_visit(const hunch_assignment *assignment, size_t count, size_t column) {
    size_t best = 0;
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const hunch_visit visit = assignment->visits[i];
        const double distance = distance_through(
            visit.offset, costs_of(assignment, visit.row)[column], assignment->price[column]);
        if (distance < least) {
            least = distance;
            best = i;
        }
    }
    return best;
}

/* The search has reached a free column. Moves the rows along its path, and lowers the price of each
 * closed column by how much nearer it was. */
static void augment(hunch_assignment *assignment, size_t visited, size_t column) {
    const double length = assignment->distance[column];
    assignment->free_count[column / BLOCK]--;
    size_t moving = best_visit(assignment, visited, column);
    for (size_t i = visited; i-- > 0;) {
        const hunch_visit visit = assignment->visits[i];
        const size_t held = assignment->column_of[visit.row];
        if (i == moving) {
            assignment->column_of[visit.row] = column;
            assignment->row_of[column] = visit.row;
            column = held;
            moving = best_visit(assignment, i, held);
        }
        if (held != HUNCH_UNASSIGNED) {
            assignment->price[held] -= length - visit.distance;
        }
    }
}

bool hunch_assignment_add(hunch_assignment *assignment, size_t row) {
    find_finite_blocks(assignment, row);
    start_search(assignment);
    hunch_visit visit = {.row = row};
    for (size_t visited = 1;; visited++) {
        assignment->visits[visited - 1] = visit;
        relax(assignment, visit);
        const size_t column = nearest_column(assignment);
        if (column == HUNCH_UNASSIGNED) {
            return false;
        }
        if (assignment->row_of[column] == HUNCH_UNASSIGNED) {
            augment(assignment, visited, column);
            return true;
        }
        visit = pass_through(assignment, column);
    }
}
