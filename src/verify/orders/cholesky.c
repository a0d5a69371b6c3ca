#include "verify/orders/cholesky.h"

#include <math.h>
#include <string.h>

#include "toolkit/vectorised.h"

enum { ROWS = SB_PANEL_ROWS, LANES = 4 };
/* So many panels are finished together, so that each earlier one is read from memory once for all.
 */
enum { GROUP = 4 };

typedef double Lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double))));

SbSymmetric sb_symmetric_new(SbWork *work, int32_t size) {
    int64_t panels = (size + ROWS - 1) / ROWS;
    return (SbSymmetric){size, SB_ZEROED(work, double, panels *(panels + 1) / 2 * ROWS * ROWS)};
}

/* Takes the products of all columns before `first` off four columns of the tile that starts there.
 * `other` points into the panel of the tile's columns, at the row of the first of the four. */
SB_VECTORISED static void subtract_products(const double *own, const double *other, int64_t first,
                                            double *columns) {
    Lanes sums[LANES][ROWS / LANES] = {0};
    for (int64_t k = 0; k < first; k++) {
        Lanes upper = *(const Lanes *)(own + k * ROWS);
        Lanes lower = *(const Lanes *)(own + k * ROWS + LANES);
        for (int column = 0; column < LANES; column++) {
            sums[column][0] += upper * other[k * ROWS + column];
            sums[column][1] += lower * other[k * ROWS + column];
        }
    }
    for (int64_t column = 0; column < LANES; column++) {
        *(Lanes *)(columns + column * ROWS) -= sums[column][0];
        *(Lanes *)(columns + column * ROWS + LANES) -= sums[column][1];
    }
}

/* The last column keeps its pivot. Returns whether the others are positive. */
static bool finish_tile(const SbSymmetric *matrix, int64_t panel, int64_t across) {
    double *own = sb_panel(matrix, panel);
    const double *other = sb_panel(matrix, across);
    int64_t first = across * ROWS;
    for (int64_t half = 0; half < ROWS; half += LANES) {
        subtract_products(own, other + half, first, own + (first + half) * ROWS);
    }
    for (int64_t column = first; column < first + ROWS && column < matrix->size; column++) {
        double *entries = own + column * ROWS;
        for (int64_t k = first; k < column; k++) {
            double factor = other[k * ROWS + column - first];
            for (int row = 0; row < ROWS; row++) {
                entries[row] -= own[k * ROWS + row] * factor;
            }
        }
        double pivot = other[column * ROWS + column - first];
        if (column == matrix->size - 1 || !(pivot > 0)) {
            return column == matrix->size - 1;
        }
        double root = panel == across ? sqrt(pivot) : pivot;
        for (int row = 0; row < ROWS; row++) {
            entries[row] /= root;
        }
    }
    return true;
}

double sb_last_pivot(SbWork *work, const SbSymmetric *matrix) {
    int64_t panels = (matrix->size + ROWS - 1) / ROWS;
    for (int64_t group = 0; group < panels && !sb_must_stop(work); group += GROUP) {
        int64_t end = group + GROUP < panels ? group + GROUP : panels;
        for (int64_t across = 0; across < end; across++) {
            for (int64_t panel = across > group ? across : group; panel < end; panel++) {
                if (!finish_tile(matrix, panel, across)) {
                    return -INFINITY;
                }
            }
        }
    }
    return sb_failed(work) ? -INFINITY : *sb_entry(matrix, matrix->size - 1, matrix->size - 1);
}
