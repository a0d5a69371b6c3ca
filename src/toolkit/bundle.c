#include "toolkit/bundle.h"

#include <math.h>
#include <string.h>

#include "toolkit/numbers.h"

/* Added to the Gram matrix's diagonal, as a share of it. A column that depends on the active ones
 * then gets a huge weight, and the ratio test drops one of them. */
static const double RIDGE = 1e-13;
enum { SPARE_PLACES = 4, VECTORS = 7 };

static size_t triangle(int32_t rows) {
    return (size_t)rows * ((size_t)rows + 1) / 2;
}

SbBundle sb_bundle_new(SbWork *work, int32_t rows, int32_t most_columns) {
    size_t size = (size_t)rows + SPARE_PLACES;
    SbBundle bundle = {.work = work,
                       .row_count = rows,
                       .most_columns = most_columns,
                       .b = SB_ZEROED(work, double, VECTORS *size + size),
                       .columns = SB_ZEROED(work, SbColumn, most_columns),
                       .active = SB_NEW(work, int32_t, size),
                       .suspects = SB_NEW(work, int32_t, most_columns),
                       .factor = SB_NEW(work, double, triangle(rows + SPARE_PLACES))};
    if (bundle.b != NULL) {
        bundle.scale = bundle.b + size;
        bundle.centre = bundle.b + 2 * size;
        bundle.trial = bundle.b + 3 * size;
        bundle.residual = bundle.b + 4 * size;
        bundle.scratch = bundle.b + 5 * size;
    }
    return bundle;
}

void sb_bundle_free(SbBundle *bundle) {
    for (int32_t k = 0; bundle->columns != NULL && k < bundle->most_columns; k++) {
        sb_release(bundle->work, bundle->columns[k].entries);
    }
    const void *arrays[] = {bundle->b, bundle->columns, bundle->active, bundle->suspects,
                            bundle->factor};
    for (size_t k = 0; k < sizeof arrays / sizeof arrays[0]; k++) {
        sb_release(bundle->work, arrays[k]);
    }
    *bundle = (SbBundle){0};
}

void sb_bundle_clear(SbBundle *bundle) {
    bundle->column_count = bundle->active_count = 0;
}

static double product(const SbColumn *column, const double *vector) {
    double sums[2] = {0, 0};
    const SbCoefficient *entry = column->entries;
    for (const SbCoefficient *end = entry + column->count - 1; entry < end; entry += 2) {
        sums[0] += entry[0].value * vector[entry[0].row];
        sums[1] += entry[1].value * vector[entry[1].row];
    }
    return sums[0] + sums[1] + (column->count % 2 == 1 ? entry->value * vector[entry->row] : 0);
}

/* Four sums, since the compiler may not reorder one. */
static double dot(const double *a, const double *b, int32_t count) {
    double sums[4] = {0, 0, 0, 0};
    int32_t k = 0;
    for (; k + 4 <= count; k += 4) {
        for (int lane = 0; lane < 4; lane++) {
            sums[lane] += a[k + lane] * b[k + lane];
        }
    }
    for (; k < count; k++) {
        sums[0] += a[k] * b[k];
    }
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/* The column times the scales, as a dense vector in the scratch space. */
static const double *spread(SbBundle *bundle, const SbColumn *column) {
    double *dense = memset(bundle->scratch, 0, (size_t)bundle->row_count * sizeof(double));
    for (const SbCoefficient *entry = column->entries; entry < column->entries + column->count;
         entry++) {
        dense[entry->row] += entry->value * bundle->scale[entry->row];
    }
    return dense;
}

static SbColumn *free_column(SbBundle *bundle) {
    if (bundle->column_count < bundle->most_columns) {
        return &bundle->columns[bundle->column_count++];
    }
    SbColumn *oldest = NULL;
    for (SbColumn *column = bundle->columns; column < bundle->columns + bundle->column_count;
         column++) {
        if (column->is_barred || (!column->is_active && !column->is_permanent &&
                                  (oldest == NULL || column->last_used < oldest->last_used))) {
            oldest = column;
            if (column->is_barred) {
                break;
            }
        }
    }
    bundle->units += bundle->column_count;
    return oldest;
}

void sb_bundle_add(SbBundle *bundle, double cost, const SbCoefficient *entries, int32_t count,
                   bool is_permanent) {
    SbColumn *column = free_column(bundle);
    if (column == NULL) {
        return;
    }
    SbCoefficient *room = column->entries;
    int32_t capacity = count > column->capacity ? count + count / 2 : column->capacity;
    room = capacity > column->capacity
               ? sb_resize(bundle->work, room, (size_t)capacity, sizeof *room)
               : room;
    if (room == NULL) {
        *column = (SbColumn){.entries = column->entries, .is_barred = true};
        return;
    }
    *column = (SbColumn){.entries = memcpy(room, entries, (size_t)count * sizeof *room),
                         .count = count,
                         .capacity = capacity,
                         .cost = cost,
                         .last_used = ++bundle->clock,
                         .is_permanent = is_permanent};
    const double *dense = spread(bundle, column);
    column->along_b = dot(dense, bundle->b, bundle->row_count);
    column->norm = product(column, dense);
    bundle->units += 100 + 5 * count + bundle->row_count;
}

/* Solves L x = x in place. Row r of the factor starts at triangle(r). */
static void substitute_forwards(const SbBundle *bundle, double *x) {
    const double *row = bundle->factor;
    for (int32_t r = 0; r < bundle->active_count; row += ++r) {
        x[r] = (x[r] - dot(row, x, r)) / row[r];
    }
}

static void substitute_backwards(const SbBundle *bundle, double *x) {
    for (int32_t r = bundle->active_count - 1; r >= 0; r--) {
        const double *row = bundle->factor + triangle(r);
        double value = x[r] /= row[r];
        for (int32_t k = 0; k < r; k++) {
            x[k] -= value * row[k];
        }
    }
}

static void activate(SbBundle *bundle, int32_t number) {
    SbColumn *column = &bundle->columns[number];
    int32_t count = bundle->active_count;
    double *row = bundle->factor + triangle(count);
    const double *dense = spread(bundle, column);
    for (int32_t k = 0; k < count; k++) {
        row[k] = product(&bundle->columns[bundle->active[k]], dense);
    }
    substitute_forwards(bundle, row);
    row[count] = sqrt(sb_max(column->norm - dot(row, row, count), 0) + RIDGE * column->norm);
    column->is_active = true;
    column->at_centre = column->cost - product(column, bundle->centre);
    bundle->active[bundle->active_count++] = number;
    bundle->units += count * (25 + column->count + 0.4 * count);
}

/* Deletes a row of the factor, and makes it triangular again by Givens rotations. */
static void deactivate(SbBundle *bundle, int32_t place) {
    SbColumn *column = &bundle->columns[bundle->active[place]];
    column->is_active = false;
    column->weight = 0;
    column->last_used = ++bundle->clock;
    double *cosine = bundle->scratch;
    double *sine = cosine + bundle->row_count + SPARE_PLACES;
    int32_t count = --bundle->active_count;
    for (int32_t r = place; r < count; r++) {
        const double *old = bundle->factor + triangle(r + 1);
        double *row = bundle->factor + triangle(r);
        memcpy(row, old, (size_t)place * sizeof *row);
        double carried = old[place];
        for (int32_t k = place; k < r; k++) {
            row[k] = cosine[k] * carried + sine[k] * old[k + 1];
            carried = cosine[k] * old[k + 1] - sine[k] * carried;
        }
        row[r] = sqrt(carried * carried + old[r + 1] * old[r + 1]);
        cosine[r] = carried / row[r];
        sine[r] = old[r + 1] / row[r];
        bundle->active[r] = bundle->active[r + 1];
    }
    bundle->units += (count - place) * (30 + 1.5 * (count - place));
}

void sb_bundle_bar(SbBundle *bundle, int32_t column) {
    for (int32_t place = 0; bundle->columns[column].is_active; place++) {
        if (bundle->active[place] == column) {
            deactivate(bundle, place);
        }
    }
    bundle->columns[column].is_barred = true;
}

/* Moves the weights to their optimum on the active set, dropping those that reach 0 on the way. */
static void settle_weights(SbBundle *bundle) {
    double *best = bundle->scratch + 2 * ((size_t)bundle->row_count + SPARE_PLACES);
    for (int32_t blocking = 0; blocking >= 0;) {
        int32_t count = bundle->active_count;
        for (int32_t k = 0; k < count; k++) {
            const SbColumn *column = &bundle->columns[bundle->active[k]];
            best[k] = column->along_b - column->at_centre / bundle->step;
        }
        substitute_forwards(bundle, best);
        substitute_backwards(bundle, best);
        double share = 1;
        blocking = -1;
        for (int32_t k = 0; k < count; k++) {
            double weight = bundle->columns[bundle->active[k]].weight;
            if (best[k] < 0 && weight < share * (weight - best[k])) {
                share = weight / (weight - best[k]);
                blocking = k;
            }
        }
        for (int32_t k = 0; k < count; k++) {
            double *weight = &bundle->columns[bundle->active[k]].weight;
            *weight = sb_max(*weight + share * (best[k] - *weight), 0);
        }
        if (blocking >= 0) {
            deactivate(bundle, blocking);
        }
        bundle->units += count * (50 + 0.8 * count);
    }
}

static void find_trial(SbBundle *bundle) {
    memcpy(bundle->residual, bundle->b, (size_t)bundle->row_count * sizeof(double));
    for (int32_t k = 0; k < bundle->active_count; k++) {
        const SbColumn *column = &bundle->columns[bundle->active[k]];
        for (const SbCoefficient *entry = column->entries; entry < column->entries + column->count;
             entry++) {
            bundle->residual[entry->row] -= column->weight * entry->value;
        }
        bundle->units += 12 + 1.5 * column->count;
    }
    for (int32_t row = 0; row < bundle->row_count; row++) {
        bundle->trial[row] =
            bundle->centre[row] + bundle->step * bundle->scale[row] * bundle->residual[row];
    }
}

/* Partial pricing: the columns that the last full pass found violated are tried first. */
static int32_t most_violated(SbBundle *bundle, double tolerance) {
    int32_t found = -1;
    double worst = -tolerance;
    for (int pass = 0; pass < 2 && found < 0; pass++) {
        int32_t count = pass == 0 ? bundle->suspect_count : bundle->column_count;
        bundle->suspect_count = 0;
        for (int32_t k = 0; k < count; k++) {
            int32_t number = pass == 0 ? bundle->suspects[k] : k;
            const SbColumn *column = &bundle->columns[number];
            if (!column->is_active && !column->is_barred) {
                double reduced = column->cost - product(column, bundle->trial);
                found = reduced < worst ? number : found;
                worst = sb_min(reduced, worst);
                bundle->suspects[bundle->suspect_count] = number;
                bundle->suspect_count += reduced < -tolerance;
                bundle->units += 12 + column->count;
            }
        }
    }
    return found;
}

double sb_bundle_solve(SbBundle *bundle, double tolerance, int most_steps) {
    for (int32_t k = 0; k < bundle->active_count; k++) {
        SbColumn *column = &bundle->columns[bundle->active[k]];
        column->at_centre = column->cost - product(column, bundle->centre);
        bundle->units += 12 + column->count;
    }
    bundle->suspect_count = 0;
    for (int32_t entering = -1, steps = 0;; steps++) {
        settle_weights(bundle);
        find_trial(bundle);
        /* Only rounding error sends a violated column straight out again. */
        if (steps >= most_steps || (entering >= 0 && !bundle->columns[entering].is_active) ||
            bundle->active_count == bundle->row_count + SPARE_PLACES ||
            (entering = most_violated(bundle, tolerance)) < 0) {
            return dot(bundle->b, bundle->trial, bundle->row_count);
        }
        activate(bundle, entering);
    }
}

SbBasis sb_bundle_save(const SbBundle *bundle) {
    int32_t count = bundle->active_count;
    SbBasis basis = {count, SB_NEW(bundle->work, int32_t, count),
                     SB_NEW(bundle->work, double, triangle(count) + (size_t)count)};
    if (sb_failed(bundle->work)) {
        basis.count = 0;
        return basis;
    }
    memcpy(basis.columns, bundle->active, (size_t)count * sizeof(int32_t));
    memcpy(basis.numbers + count, bundle->factor, triangle(count) * sizeof(double));
    for (int32_t k = 0; k < count; k++) {
        basis.numbers[k] = bundle->columns[bundle->active[k]].weight;
    }
    return basis;
}

void sb_bundle_restore(SbBundle *bundle, const SbBasis *basis) {
    for (int32_t k = 0; k < bundle->active_count; k++) {
        bundle->columns[bundle->active[k]].is_active = false;
        bundle->columns[bundle->active[k]].weight = 0;
    }
    bundle->active_count = basis->count;
    for (int32_t k = 0; k < basis->count; k++) {
        bundle->active[k] = basis->columns[k];
        bundle->columns[basis->columns[k]].is_active = true;
        bundle->columns[basis->columns[k]].weight = basis->numbers[k];
    }
    if (basis->count > 0) {
        memcpy(bundle->factor, basis->numbers + basis->count,
               triangle(basis->count) * sizeof(double));
    }
    bundle->units += 0.2 * (double)triangle(basis->count);
}

void sb_basis_free(SbWork *work, SbBasis *basis) {
    sb_release(work, basis->columns);
    sb_release(work, basis->numbers);
    *basis = (SbBasis){0};
}
