/* Rows, columns, the basis and the solution. A turn of GLPK's thread costs more than an edit, so
 * edits go to it in batches. */
#include "lp/model.h"

#include <math.h>

/* Enough that the change of thread is a small part of a batch's time. */
enum { BATCH_EDITS = 512, BATCH_TERMS = 2048 };

typedef struct SbLpEdit {
    enum { ADD_ROW, ADD_COLUMN, PLACE_ROW, PLACE_COLUMN, DROP_COLUMNS } kind;
    int32_t count; /* of its terms */
    int32_t index;
    SbLpPlace place;
    double cost;
    double low;
    double high;
} SbLpEdit;

const char *sb_glpk_version(void) {
    return glp_version();
}

SbLp *sb_lp_new(SbWork *work) {
    SbLp *lp = sb_failed(work) ? NULL : SB_NEW(work, SbLp, 1);
    if (lp != NULL) {
        *lp = (SbLp){.work = work, .edits = SB_NEW(work, SbLpEdit, BATCH_EDITS)};
        lp->guard = sb_guard_open(work);
    }
    if (sb_failed(work)) {
        sb_lp_free(lp);
        return NULL;
    }
    return lp;
}

void sb_lp_free(SbLp *lp) {
    if (lp != NULL) {
        sb_guard_close(lp->guard);
        sb_release(lp->work, lp->edits);
        sb_release(lp->work, lp->indices);
        sb_release(lp->work, lp->values);
        sb_release(lp->work, lp);
    }
}

static int bound_type(double low, double high) {
    if (isinf(low)) {
        return isinf(high) ? GLP_FR : GLP_UP;
    }
    if (isinf(high)) {
        return GLP_LO;
    }
    return low == high ? GLP_FX : GLP_DB;
}

static void apply(glp_prob *problem, const SbLpEdit *edit, const int *indices,
                  const double *values) {
    /* GLPK itself corrects a bound that the variable does not have. */
    static const int STATUS_OF_PLACE[] = {GLP_BS, GLP_NL, GLP_NU};
    int type = bound_type(edit->low, edit->high);
    if (edit->kind == ADD_ROW) {
        int row = glp_add_rows(problem, 1);
        glp_set_row_bnds(problem, row, type, edit->low, edit->high);
        glp_set_mat_row(problem, row, edit->count, indices, values);
    } else if (edit->kind == ADD_COLUMN) {
        int column = glp_add_cols(problem, 1);
        glp_set_col_bnds(problem, column, type, edit->low, edit->high);
        glp_set_obj_coef(problem, column, edit->cost);
        glp_set_mat_col(problem, column, edit->count, indices, values);
    } else if (edit->kind == PLACE_ROW) {
        glp_set_row_stat(problem, edit->index + 1, STATUS_OF_PLACE[edit->place]);
    } else if (edit->kind == PLACE_COLUMN) {
        glp_set_col_stat(problem, edit->index + 1, STATUS_OF_PLACE[edit->place]);
    } else {
        glp_del_cols(problem, edit->count, indices);
    }
}

void sb_lp_apply_edits(glp_prob *problem, void *context) {
    SbLp *lp = context;
    for (int32_t k = 0, first = 0; k < lp->edit_count; first += lp->edits[k++].count) {
        apply(problem, &lp->edits[k], lp->indices + first, lp->values + first);
    }
    lp->edit_count = lp->term_count = 0;
}

static bool is_alive(const SbLp *lp) {
    return lp != NULL && !sb_failed(lp->work);
}

static void flush(SbLp *lp) {
    lp->problem = sb_guard_run(lp->guard, sb_lp_apply_edits, lp);
}

static bool make_room(SbLp *lp, int32_t terms) {
    bool lacks_terms = lp->term_count + terms >= lp->term_capacity;
    if (lp->edit_count == BATCH_EDITS || (lacks_terms && lp->edit_count > 0)) {
        flush(lp);
    }
    if (terms >= lp->term_capacity && is_alive(lp)) {
        sb_release(lp->work, lp->indices);
        sb_release(lp->work, lp->values);
        lp->term_capacity = terms + terms / 2 + BATCH_TERMS;
        lp->indices = SB_NEW(lp->work, int, lp->term_capacity);
        lp->values = SB_NEW(lp->work, double, lp->term_capacity);
    }
    return is_alive(lp);
}

/* GLPK does not look for NaN, and may loop on it. It does check the indices. */
static bool record(SbLp *lp, SbLpEdit edit, const SbLpTerm *terms) {
    if (!is_alive(lp) || !make_room(lp, edit.count)) {
        return false;
    }
    bool is_sound = isfinite(edit.cost) && edit.low <= edit.high;
    for (int32_t k = 0; k < edit.count; k++) {
        lp->indices[++lp->term_count] = terms[k].index + 1;
        lp->values[lp->term_count] = terms[k].value;
        is_sound = is_sound && isfinite(terms[k].value);
    }
    lp->edits[lp->edit_count++] = edit;
    return is_sound || sb_fail(lp->work, SB_FAULT, "the LP has a number that is out of range");
}

int32_t sb_lp_add_row(SbLp *lp, double low, double high, const SbLpTerm *terms, int32_t count) {
    SbLpEdit edit = {.kind = ADD_ROW, .count = count, .low = low, .high = high};
    return record(lp, edit, terms) ? lp->row_count++ : 0;
}

int32_t sb_lp_add_column(SbLp *lp, double cost, double low, double high, const SbLpTerm *terms,
                         int32_t count) {
    SbLpEdit edit = {.kind = ADD_COLUMN, .count = count, .cost = cost, .low = low, .high = high};
    return record(lp, edit, terms) ? lp->column_count++ : 0;
}

void sb_lp_place_row(SbLp *lp, int32_t row, SbLpPlace place) {
    record(lp, (SbLpEdit){.kind = PLACE_ROW, .index = row, .place = place}, NULL);
}

void sb_lp_place_column(SbLp *lp, int32_t column, SbLpPlace place) {
    record(lp, (SbLpEdit){.kind = PLACE_COLUMN, .index = column, .place = place}, NULL);
}

void sb_lp_drop_columns(SbLp *lp, const bool *drops) {
    if (!is_alive(lp) || !make_room(lp, lp->column_count)) {
        return;
    }
    SbLpEdit edit = {.kind = DROP_COLUMNS};
    for (int32_t column = 0; column < lp->column_count; column++) {
        if (drops[column]) {
            lp->indices[++lp->term_count] = column + 1;
            edit.count++;
        }
    }
    if (edit.count > 0) {
        lp->edits[lp->edit_count++] = edit;
        lp->column_count -= edit.count;
        flush(lp); /* the solution's columns must close ranks too */
    }
}

int32_t sb_lp_row_count(const SbLp *lp) {
    return lp == NULL ? 0 : lp->row_count;
}

int32_t sb_lp_column_count(const SbLp *lp) {
    return lp == NULL ? 0 : lp->column_count;
}

int64_t sb_lp_steps(const SbLp *lp) {
    return lp == NULL ? 0 : lp->steps;
}

/* On this thread a bad index would be an error in the host's environment. */
static double read_line(const SbLp *lp, int32_t index, int (*count)(glp_prob *),
                        double (*read)(glp_prob *, int)) {
    bool exists = is_alive(lp) && lp->problem != NULL && index >= 0 && index < count(lp->problem);
    return exists ? read(lp->problem, index + 1) : 0;
}

double sb_lp_objective(const SbLp *lp) {
    return is_alive(lp) && lp->problem != NULL ? glp_get_obj_val(lp->problem) : 0;
}

double sb_lp_value(const SbLp *lp, int32_t column) {
    return read_line(lp, column, glp_get_num_cols, glp_get_col_prim);
}

double sb_lp_reduced_cost(const SbLp *lp, int32_t column) {
    return read_line(lp, column, glp_get_num_cols, glp_get_col_dual);
}

double sb_lp_dual(const SbLp *lp, int32_t row) {
    return read_line(lp, row, glp_get_num_rows, glp_get_row_dual);
}
