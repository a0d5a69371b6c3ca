/* Rows, columns, the basis and the solution. GLPK calls that allocate go through the guard; the
 * others can fail only on a bad index, which is checked here. */
#include <math.h>

#include "lp/guard.h"

/* A row or a column on its way into GLPK. Its terms wait in the LP's argument arrays. */
typedef struct Line {
    double cost;
    double low;
    double high;
    int32_t count;
} Line;

static int bound_type(double low, double high) {
    if (isinf(low)) {
        return isinf(high) ? GLP_FR : GLP_UP;
    }
    if (isinf(high)) {
        return GLP_LO;
    }
    return low == high ? GLP_FX : GLP_DB;
}

static bool has_index(const SbLp *lp, int32_t index, int32_t count) {
    return (index >= 0 && index < count) ||
           sb_fail(lp->work, SB_FAULT, "the LP has no row or column %d", index);
}

static bool has_row(const SbLp *lp, int32_t row) {
    return sb_lp_is_alive(lp) && has_index(lp, row, lp->row_count);
}

static bool has_column(const SbLp *lp, int32_t column) {
    return sb_lp_is_alive(lp) && has_index(lp, column, lp->column_count);
}

static bool reserve_arguments(SbLp *lp, int32_t count) {
    if (count >= lp->capacity) {
        sb_release(lp->work, lp->indices);
        sb_release(lp->work, lp->values);
        int32_t capacity = count + count / 2 + 16;
        lp->indices = SB_NEW(lp->work, int, capacity);
        lp->values = SB_NEW(lp->work, double, capacity);
        lp->capacity = sb_failed(lp->work) ? 0 : capacity;
    }
    return !sb_failed(lp->work);
}

/* GLPK does not look for NaN, and may loop on it. */
static bool add_line(SbLp *lp, SbLpAction *add, Line line, const SbLpTerm *terms) {
    if (!sb_lp_is_alive(lp) || !reserve_arguments(lp, line.count)) {
        return false;
    }
    bool is_sound = isfinite(line.cost) && line.low <= line.high;
    for (int32_t k = 0; k < line.count; k++) {
        lp->indices[k + 1] = terms[k].index + 1;
        lp->values[k + 1] = terms[k].value;
        is_sound = is_sound && isfinite(terms[k].value);
    }
    return is_sound ? sb_lp_guard(lp, add, &line)
                    : sb_fail(lp->work, SB_FAULT, "the LP has a number that is out of range");
}

static void add_row(SbLp *lp, void *context) {
    const Line *line = context;
    int row = glp_add_rows(lp->problem, 1);
    glp_set_row_bnds(lp->problem, row, bound_type(line->low, line->high), line->low, line->high);
    glp_set_mat_row(lp->problem, row, line->count, lp->indices, lp->values);
}

static void add_column(SbLp *lp, void *context) {
    const Line *line = context;
    int column = glp_add_cols(lp->problem, 1);
    glp_set_col_bnds(lp->problem, column, bound_type(line->low, line->high), line->low, line->high);
    glp_set_obj_coef(lp->problem, column, line->cost);
    glp_set_mat_col(lp->problem, column, line->count, lp->indices, lp->values);
}

int32_t sb_lp_add_row(SbLp *lp, double low, double high, const SbLpTerm *terms, int32_t count) {
    return add_line(lp, add_row, (Line){0, low, high, count}, terms) ? lp->row_count++ : 0;
}

int32_t sb_lp_add_column(SbLp *lp, double cost, double low, double high, const SbLpTerm *terms,
                         int32_t count) {
    return add_line(lp, add_column, (Line){cost, low, high, count}, terms) ? lp->column_count++ : 0;
}

int32_t sb_lp_row_count(const SbLp *lp) {
    return lp == NULL ? 0 : lp->row_count;
}

int32_t sb_lp_column_count(const SbLp *lp) {
    return lp == NULL ? 0 : lp->column_count;
}

void sb_lp_bound_row(SbLp *lp, int32_t row, double low, double high) {
    if (has_row(lp, row)) {
        glp_set_row_bnds(lp->problem, row + 1, bound_type(low, high), low, high);
    }
}

void sb_lp_bound_column(SbLp *lp, int32_t column, double low, double high) {
    if (has_column(lp, column)) {
        glp_set_col_bnds(lp->problem, column + 1, bound_type(low, high), low, high);
    }
}

void sb_lp_set_cost(SbLp *lp, int32_t column, double cost) {
    if (has_column(lp, column)) {
        glp_set_obj_coef(lp->problem, column + 1, cost);
    }
}

static void delete_rows(SbLp *lp, void *count) {
    glp_del_rows(lp->problem, *(int *)count, lp->indices);
}

static void delete_columns(SbLp *lp, void *count) {
    glp_del_cols(lp->problem, *(int *)count, lp->indices);
}

static void drop_lines(SbLp *lp, SbLpAction *action, const bool *drops, int32_t *line_count) {
    if (!reserve_arguments(lp, *line_count)) {
        return;
    }
    int dropped = 0;
    for (int32_t line = 0; line < *line_count; line++) {
        if (drops[line]) {
            lp->indices[++dropped] = line + 1;
        }
    }
    if (dropped > 0 && sb_lp_guard(lp, action, &dropped)) {
        *line_count -= dropped;
    }
}

void sb_lp_drop_rows(SbLp *lp, const bool *drops) {
    if (sb_lp_is_alive(lp)) {
        drop_lines(lp, delete_rows, drops, &lp->row_count);
    }
}

void sb_lp_drop_columns(SbLp *lp, const bool *drops) {
    if (sb_lp_is_alive(lp)) {
        drop_lines(lp, delete_columns, drops, &lp->column_count);
    }
}

/* GLPK itself corrects a bound that the variable does not have. */
static const int STATUS_OF_PLACE[] = {GLP_BS, GLP_NL, GLP_NU};

static SbLpPlace place_of_status(int status) {
    if (status == GLP_BS) {
        return SB_LP_BASIC;
    }
    return status == GLP_NU ? SB_LP_AT_HIGH : SB_LP_AT_LOW;
}

void sb_lp_place_row(SbLp *lp, int32_t row, SbLpPlace place) {
    if (has_row(lp, row)) {
        glp_set_row_stat(lp->problem, row + 1, STATUS_OF_PLACE[place]);
    }
}

void sb_lp_place_column(SbLp *lp, int32_t column, SbLpPlace place) {
    if (has_column(lp, column)) {
        glp_set_col_stat(lp->problem, column + 1, STATUS_OF_PLACE[place]);
    }
}

SbLpPlace sb_lp_row_place(const SbLp *lp, int32_t row) {
    return place_of_status(has_row(lp, row) ? glp_get_row_stat(lp->problem, row + 1) : GLP_BS);
}

SbLpPlace sb_lp_column_place(const SbLp *lp, int32_t column) {
    return place_of_status(has_column(lp, column) ? glp_get_col_stat(lp->problem, column + 1)
                                                  : GLP_NL);
}

double sb_lp_objective(const SbLp *lp) {
    return sb_lp_is_alive(lp) ? glp_get_obj_val(lp->problem) : 0;
}

double sb_lp_value(const SbLp *lp, int32_t column) {
    return has_column(lp, column) ? glp_get_col_prim(lp->problem, column + 1) : 0;
}

double sb_lp_reduced_cost(const SbLp *lp, int32_t column) {
    return has_column(lp, column) ? glp_get_col_dual(lp->problem, column + 1) : 0;
}

double sb_lp_row_value(const SbLp *lp, int32_t row) {
    return has_row(lp, row) ? glp_get_row_prim(lp->problem, row + 1) : 0;
}

double sb_lp_dual(const SbLp *lp, int32_t row) {
    return has_row(lp, row) ? glp_get_row_dual(lp->problem, row + 1) : 0;
}

int64_t sb_lp_steps(const SbLp *lp) {
    return lp == NULL ? 0 : lp->steps;
}
