#include "orders/bounds/matching.h"

#include <math.h>

#include "verify/orders/model.h"

SbMatching sb_matching_new(SbWork *work, int32_t size) {
    return (SbMatching){size,
                        SB_NEW(work, int32_t, size),
                        SB_NEW(work, int32_t, size),
                        SB_ZEROED(work, double, size),
                        SB_NEW(work, double, size),
                        SB_NEW(work, int32_t, size),
                        SB_NEW(work, int32_t, size)};
}

void sb_matching_free(SbWork *work, const SbMatching *matching) {
    SB_RELEASE(work, matching->row_of, matching->column_of, matching->potential, matching->distance,
               matching->reached_from, matching->columns);
}

/* Relaxes the open columns, columns[closed ..], from a row, and moves the nearest to the front. */
static int32_t close_nearest(SbMatching *matching, int32_t closed, int32_t row, const double *cost,
                             double offset) {
    int32_t *columns = matching->columns;
    int32_t nearest = closed;
    double least = INFINITY;
    for (int32_t k = closed; k < matching->size; k++) {
        int32_t column = columns[k];
        double known = matching->distance[column];
        double distance = offset + cost[column] + matching->potential[column];
        matching->reached_from[column] = distance < known ? row : matching->reached_from[column];
        matching->distance[column] = known = distance < known ? distance : known;
        nearest = known < least ? k : nearest;
        least = known < least ? known : least;
    }
    int32_t column = columns[nearest];
    columns[nearest] = columns[closed];
    columns[closed] = column;
    return column;
}

/* Returns the number of rows scanned. */
static int32_t add_row(SbMatching *matching, const double *cost, int32_t first_row) {
    size_t size = (size_t)matching->size;
    for (int32_t column = 0; column < matching->size; column++) {
        matching->columns[column] = column;
        matching->distance[column] = INFINITY;
    }
    int32_t closed = 0;
    int32_t column = close_nearest(matching, closed++, first_row, cost + first_row * size, 0);
    for (int32_t row = matching->row_of[column]; row >= 0; row = matching->row_of[column]) {
        const double *own = cost + row * size;
        double offset = matching->distance[column] - own[column] - matching->potential[column];
        column = close_nearest(matching, closed++, row, own, offset);
    }
    for (int32_t k = 0; k < closed; k++) {
        int32_t passed = matching->columns[k];
        matching->potential[passed] += matching->distance[column] - matching->distance[passed];
    }
    while (column >= 0) {
        int32_t row = matching->row_of[column] = matching->reached_from[column];
        int32_t left = matching->column_of[row];
        matching->column_of[row] = column;
        column = left;
    }
    return closed;
}

double sb_match_cheapest(SbWork *work, SbMatching *matching, const double *cost) {
    for (int32_t k = 0; k < matching->size; k++) {
        matching->row_of[k] = matching->column_of[k] = -1;
    }
    double scans = 0;
    for (int32_t row = 0; row < matching->size && !sb_must_stop(work); row++) {
        scans += 1 + add_row(matching, cost, row);
    }
    return scans * (10 + 1.5 * matching->size);
}
