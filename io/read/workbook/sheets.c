#include "read/workbook/sheets.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "read/table/titles.h"
#include "read/workbook/join.h"
#include "read/workbook/shape.h"
#include "read/workbook/side_sheets.h"
#include "read/workbook/tidy.h"

/* How surely a sheet holds the jobs' times. */
typedef enum Claim { CLAIM_NONE, CLAIM_TEXT, CLAIM_VALUES, CLAIM_LOOSE, CLAIM_SURE } Claim;

typedef struct Candidate {
    const Sheet *sheet;
    Shape shape;
    Claim claim;
    bool is_named; /* by --sheet */
    bool is_used;
    SideKind side; /* it holds setups or machines, whether or not they are read */
} Candidate;

typedef struct Gathering {
    Book *book;
    const Parse *parse;
    Candidate *all, *end;
    bool has_names;
    bool is_list;    /* --sheet names every sheet that is to be read */
    Candidate *base; /* its grid grows into the table of jobs */
    FieldSet joined; /* the fields that other sheets have brought */
    bool has_grown;
} Gathering;

typedef struct NameList {
    char text[400];
} NameList;

static void list_name(NameList *list, const Sheet *sheet) {
    size_t size = strlen(list->text);
    if (size + strlen(sheet->name) + sizeof ", '', ..." <= sizeof list->text) {
        snprintf(list->text + size, sizeof list->text - size, "%s'%s'", size > 0 ? ", " : "",
                 sheet->name);
    } else if (list->text[size - 1] != '.') {
        snprintf(list->text + size, sizeof list->text - size, ", ...");
    }
}

static Candidate *candidate_named(const Gathering *gathering, Span name) {
    for (Candidate *each = gathering->all; each < gathering->end; each++) {
        Span own = span_trimmed(span_of(each->sheet->name));
        if (own.size == name.size && strncasecmp(own.text, name.text, name.size) == 0) {
            return each;
        }
    }
    return NULL;
}

static bool take_names(Gathering *gathering) {
    Span rest = span_trimmed(span_of(gathering->parse->options->sheet));
    gathering->has_names = rest.size > 0;
    gathering->is_list = span_has(rest, ',') && candidate_named(gathering, rest) == NULL;
    while (rest.size > 0) {
        Span name = gathering->is_list ? span_take_listed(&rest) : rest;
        rest.size = gathering->is_list ? rest.size : 0;
        Candidate *named = candidate_named(gathering, name);
        if (named == NULL) {
            NameList names = {""};
            for (const Candidate *each = gathering->all; each < gathering->end; each++) {
                list_name(&names, each->sheet);
            }
            return parse_fail(gathering->parse, NULL,
                              "the workbook has no sheet '%.*s': its sheets are %s", SHOWN(name),
                              names.text);
        }
        if (sheet_cell_count(named->sheet) == 0) {
            return parse_fail(gathering->parse, NULL, "the sheet '%s' is empty",
                              named->sheet->name);
        }
        named->is_named = true;
    }
    return true;
}

static Claim claim_of(const Book *book, const Candidate *candidate) {
    const Grid *grid = &candidate->shape.grid;
    const GridColumn *time = grid_find(grid, FIELD_P);
    if (time != NULL) {
        bool is_plain = time->meaning.likeness == LIKE_USUAL && !time->meaning.is_by_machine;
        return is_plain || candidate->shape.uses_sheet_name || grid_find(grid, FIELD_JOB) != NULL
                   ? CLAIM_SURE
                   : CLAIM_LOOSE;
    }
    if (grid_find(grid, FIELD_START) != NULL && grid_find(grid, FIELD_END) != NULL) {
        return CLAIM_LOOSE;
    }
    const Cell *cells = candidate->sheet->cells.data;
    for (size_t k = 0; k < sheet_cell_count(candidate->sheet); k++) {
        if (cell_is_value(book, &cells[k])) {
            return CLAIM_VALUES;
        }
    }
    return cells != NULL && sheet_cell_count(candidate->sheet) > 0 ? CLAIM_TEXT : CLAIM_NONE;
}

static bool is_wanted_side(const Gathering *gathering, const Candidate *candidate) {
    const Parse *parse = gathering->parse;
    return parse_takes_shop(parse) && parse->options->side_paths[candidate->side][0] == '\0' &&
           (candidate->is_named || (!gathering->is_list && !candidate->sheet->is_hidden));
}

/* One sheet at least is left for the jobs. */
static void set_sides_apart(Gathering *gathering) {
    bool has_other = false;
    for (Candidate *each = gathering->all; each < gathering->end; each++) {
        bool is_of_jobs = each->is_named && !gathering->is_list;
        each->side = is_of_jobs ? SIDE_NONE : sheet_side(gathering->book, each->sheet);
        has_other |= each->side == SIDE_NONE && sheet_cell_count(each->sheet) > 0;
    }
    for (Candidate *each = gathering->all; each < gathering->end; each++) {
        each->side = has_other ? each->side : SIDE_NONE;
        if (each->side != SIDE_NONE && is_wanted_side(gathering, each)) {
            gathering->book->sheets[each - gathering->all].side = each->side;
            each->is_used = true;
        }
    }
}

/* A lone sheet is the table reader's to make sense of, and so is one whose columns are counted. */
static bool survey_sheets(Gathering *gathering) {
    size_t filled = 0;
    for (const Candidate *each = gathering->all; each < gathering->end; each++) {
        filled += sheet_cell_count(each->sheet) > 0 && each->side == SIDE_NONE;
    }
    for (Candidate *each = gathering->all; each < gathering->end; each++) {
        if (each->side != SIDE_NONE) {
            continue;
        }
        bool is_wanted = (filled > 1 || sheet_field(each->sheet) != FIELD_UNKNOWN) &&
                         sheet_cell_count(each->sheet) > 0 &&
                         !counts_columns(gathering->parse->options) &&
                         (each->is_named || !gathering->is_list);
        if (is_wanted && !shape_find(&each->shape, gathering->book, each->sheet, -1)) {
            return false;
        }
        each->claim = claim_of(gathering->book, each);
    }
    return true;
}

/* A sheet with times comes first, and among those a visible one. */
static int rank_of(const Gathering *gathering, const Candidate *candidate) {
    if (gathering->has_names && !candidate->is_named) {
        return 0;
    }
    bool is_shown = candidate->is_named || !candidate->sheet->is_hidden;
    int steps = 2 * (candidate->claim >= CLAIM_LOOSE) + is_shown;
    return candidate->claim == CLAIM_NONE ? 0 : steps * (CLAIM_SURE + 1) + (int)candidate->claim;
}

static bool choose_base(Gathering *gathering) {
    int best = 0;
    for (Candidate *each = gathering->all; each < gathering->end; each++) {
        if (rank_of(gathering, each) > best) {
            best = rank_of(gathering, each);
            gathering->base = each;
        }
    }
    if (gathering->base == NULL) {
        parse_fail(gathering->parse, NULL, "the workbook is empty");
        return false;
    }
    NameList names = {""};
    const Candidate *second = NULL;
    for (const Candidate *each = gathering->base; !gathering->has_names && each < gathering->end;
         each++) {
        if (rank_of(gathering, each) == best) {
            list_name(&names, each->sheet);
            second = second == NULL && each != gathering->base ? each : second;
        }
    }
    const char *first = gathering->base->sheet->name;
    return second == NULL ||
           parse_fail(gathering->parse, NULL,
                      "several sheets may hold the jobs (%s): pick one, as in --sheet '%s', or "
                      "read several together, as in --sheet '%s,%s'",
                      names.text, first, first, second->sheet->name);
}

static bool may_add(const Gathering *gathering, const Candidate *candidate) {
    return candidate != gathering->base && grid_width(&candidate->shape.grid) > 0 &&
           (gathering->is_list || !candidate->sheet->is_hidden || candidate->is_named);
}

/* Times may be listed by product, with the jobs on a sheet that names each one's product. */
static bool prefer_sheet_of_jobs(Gathering *gathering) {
    Candidate *times = gathering->base;
    const GridColumn *id = grid_find(&times->shape.grid, FIELD_JOB);
    if (times->claim < CLAIM_LOOSE || (id != NULL && id->meaning.likeness == LIKE_USUAL)) {
        return true;
    }
    for (Candidate *each = gathering->all; each < gathering->end; each++) {
        const Grid *grid = &each->shape.grid;
        Link link;
        if (!may_add(gathering, each) || each->claim >= CLAIM_LOOSE ||
            (times->is_named && !each->is_named) ||
            (grid_find(grid, FIELD_JOB) == NULL && grid_find(grid, FIELD_ORDER) == NULL)) {
            continue;
        }
        if (!link_find(grid, &times->shape.grid, &link)) {
            return false;
        }
        if (link.is_found && grid_column(grid, link.jobs_column)->meaning.field == FIELD_UNKNOWN) {
            gathering->base = each;
            break;
        }
    }
    return true;
}

/* The fields for whose sake a sheet is joined unasked. Machines, starts and ends alone are more
 * likely those of an earlier plan. */
static FieldSet offered_by(const Gathering *gathering, const Candidate *candidate) {
    FieldSet unwanted = FIELD_BIT(FIELD_JOB) | FIELD_BIT(FIELD_MACHINE) | FIELD_BIT(FIELD_START) |
                        FIELD_BIT(FIELD_END) | FIELD_BIT(FIELD_COST) |
                        gathering->parse->options->ignored;
    FieldSet own = grid_fields(&gathering->base->shape.grid) & ~gathering->joined;
    bool lacks_times = gathering->base->claim < CLAIM_LOOSE && candidate->claim == CLAIM_SURE;
    return candidate->claim >= CLAIM_LOOSE && !lacks_times
               ? 0
               : grid_fields(&candidate->shape.grid) & ~unwanted & ~own;
}

/* A sheet with a row for each job may have no known field. Once joined, its columns are judged by
 * their cells, as those of any table are. With the jobs' own titles it is rather another list of
 * jobs. */
static bool describes_jobs(const Candidate *candidate, const Grid *jobs) {
    const Grid *grid = &candidate->shape.grid;
    return grid_fields(grid) == FIELD_BIT(FIELD_JOB) && grid_find(grid, FIELD_UNKNOWN) != NULL &&
           !grids_share_other_title(jobs, grid);
}

static bool refuse_rival(const Gathering *gathering, const Candidate *candidate, FieldSet fields) {
    const char *base = gathering->base->sheet->name;
    Field field = (Field)__builtin_ctz(fields);
    const Sheet *rival =
        &gathering->book->sheets[grid_find(&gathering->base->shape.grid, field)->heading.sheet];
    return parse_fail(gathering->parse, NULL,
                      "both the sheets '%s' and '%s' have %s for the jobs: list all the sheets to "
                      "read, as in --sheet '%s,%s'",
                      rival->name, candidate->sheet->name, field_name(field), base, rival->name);
}

static bool refuse_unmatched(const Gathering *gathering, const Candidate *candidate, Link link) {
    const char *base = gathering->base->sheet->name;
    char cause[96] = "they have no id in common";
    if (!link.has_key) {
        snprintf(cause, sizeof cause, "they share no column of ids, and have %zu and %zu jobs",
                 candidate->shape.grid.height, gathering->base->shape.grid.height);
    }
    return parse_fail(gathering->parse, NULL,
                      "the sheet '%s' cannot be matched to the jobs on '%s', since %s: give both "
                      "the same ids, or read that sheet alone with --sheet '%s,'",
                      candidate->sheet->name, base, cause, base);
}

static bool add_sheet(Gathering *gathering, Candidate *candidate) {
    Grid *jobs = &gathering->base->shape.grid;
    const Grid *other = &candidate->shape.grid;
    FieldSet offered = offered_by(gathering, candidate);
    bool is_needed = gathering->is_list || offered != 0;
    if (!is_needed && !describes_jobs(candidate, jobs)) {
        return true;
    }
    shape_settle(&gathering->base->shape, other->height);
    shape_settle(&candidate->shape, jobs->height);
    Link link;
    if (!link_find(jobs, other, &link)) {
        return false;
    }
    if (!is_needed && (!link.is_found || link.has_repeats)) {
        return true;
    }
    if (!link.is_found && (link.has_key || other->height != jobs->height)) {
        bool is_meant = gathering->is_list || field_in(offered, sheet_field(candidate->sheet));
        return !is_meant || refuse_unmatched(gathering, candidate, link);
    }
    if ((offered & gathering->joined) != 0) {
        return refuse_rival(gathering, candidate, offered & gathering->joined);
    }
    if (!link.is_found) {
        parse_warn(
            gathering->parse, NULL,
            "the sheet '%s' is joined to the jobs by position, since they share no column of ids",
            candidate->sheet->name);
    }
    grid_free(&gathering->base->shape.other);
    gathering->joined |= grid_fields(other) & ~grid_fields(jobs);
    gathering->has_grown = candidate->is_used = true;
    return grid_join(jobs, other, link);
}

/* Listed sheets with the same fields are more jobs, as with a sheet for each week. */
static bool stack_sheets(Gathering *gathering) {
    Grid *jobs = &gathering->base->shape.grid;
    for (Candidate *each = gathering->all; gathering->is_list && each < gathering->end; each++) {
        if (may_add(gathering, each) && each->claim >= CLAIM_LOOSE &&
            grid_fields(&each->shape.grid) == grid_fields(jobs)) {
            parse_note(gathering->parse, "the sheet '%s' adds %zu more rows of jobs",
                       each->sheet->name, each->shape.grid.height);
            gathering->has_grown = each->is_used = true;
            if (!grid_stack(jobs, &each->shape.grid)) {
                return false;
            }
        }
    }
    return true;
}

static bool add_sheets(Gathering *gathering) {
    Candidate *base = gathering->base;
    int32_t header_line = gathering->parse->options->header_line;
    if (grid_width(&base->shape.grid) > 0 && header_line > 0 && !base->shape.is_turned) {
        shape_free(&base->shape);
        if (!shape_find(&base->shape, gathering->book, base->sheet, header_line - 1)) {
            return false;
        }
    }
    bool has_table = grid_width(&base->shape.grid) > 0;
    if (has_table && !stack_sheets(gathering)) {
        return false;
    }
    for (Candidate *each = gathering->all; each < gathering->end; each++) {
        if (has_table && !each->is_used && may_add(gathering, each) &&
            !add_sheet(gathering, each)) {
            return false;
        }
        if (each->is_named && !each->is_used && each->side == SIDE_NONE) {
            return parse_fail(
                gathering->parse, NULL,
                "the sheets '%s' and '%s' cannot be read together without headers that "
                "name their columns: pick titles with --columns, as in p=TITLE",
                base->sheet->name, each->sheet->name);
        }
    }
    return true;
}

static void report_used(const Gathering *gathering, const Candidate *used, bool is_laid_out) {
    const Parse *parse = gathering->parse;
    const Shape *shape = &used->shape;
    sheet_report(gathering->book, used->sheet);
    if (used->sheet->is_hidden && !used->is_named) {
        parse_warn(
            parse, NULL,
            "the jobs are read from the hidden sheet '%s'; --sheet names the one that is meant",
            used->sheet->name);
    }
    if (is_laid_out && shape->above.count > 0) {
        parse_warn(parse, NULL, "%s: %lld value%s before the header, first here: not used",
                   cell_name(used->sheet, shape->above.row, shape->above.column).text,
                   (long long)shape->above.count, plural(shape->above.count));
    }
    if (is_laid_out && grid_width(&shape->other) > 0) {
        parse_warn(parse, NULL,
                   "the sheet '%s' is read with a row for each job and a column for each machine, "
                   "which is a guess: head its rows and columns, with 'Job\\Machine' or "
                   "'Machine\\Job' in the corner",
                   used->sheet->name);
    }
}

static void report_side(const Gathering *gathering, const Candidate *unread) {
    const Parse *parse = gathering->parse;
    const char *name = unread->sheet->name;
    if (parse->options->side_paths[unread->side][0] != '\0') {
        parse_note(parse, "the sheet '%s' gives way to --%s", name,
                   unread->side == SIDE_SETUPS ? "setups" : "machine-table");
    } else if ((!gathering->is_list || unread->is_named) && !parse_ignores(parse, FIELD_UNKNOWN)) {
        parse_warn(parse, NULL,
                   "the sheet '%s', which %s, is not read, since %s (--sheet '%s,' confirms that)",
                   name, unread->side == SIDE_SETUPS ? "has setups" : "describes machines",
                   parse_takes_shop(parse) ? "it is hidden"
                                           : "the command names another problem than 'general'",
                   gathering->base->sheet->name);
    }
}

/* A user who picks among sheets with times has seen the others. */
static void report_unused(const Gathering *gathering) {
    NameList plain = {""};
    NameList weighty = {""};
    NameList used = {""};
    for (const Candidate *each = gathering->all; each < gathering->end; each++) {
        bool is_confirmed = gathering->is_list || parse_ignores(gathering->parse, FIELD_UNKNOWN) ||
                            (each->claim >= CLAIM_LOOSE && gathering->has_names);
        if (each->is_used) {
            size_t size = strlen(used.text);
            snprintf(used.text + size, sizeof used.text - size, "%s,", each->sheet->name);
        } else if (each->side != SIDE_NONE) {
            report_side(gathering, each);
        } else if (each->claim != CLAIM_NONE) {
            bool is_weighty =
                !is_confirmed &&
                (each->claim != CLAIM_TEXT ||
                 title_has_word(span_of(each->sheet->name), "shift shifts calendar machines") ||
                 sheet_names_jobs(each->sheet, &gathering->base->shape.grid));
            list_name(is_weighty ? &weighty : &plain, each->sheet);
        }
    }
    if (weighty.text[0] != '\0') {
        parse_warn(gathering->parse, NULL,
                   "sheets with numbers, dates or job ids are not read: %s. --sheet '%s' confirms "
                   "that, and a sheet that is added to this list is joined to the jobs",
                   weighty.text, used.text);
    }
    if (plain.text[0] != '\0') {
        parse_note(gathering->parse, "sheets not read: %s", plain.text);
    }
}

static bool gather(Gathering *gathering, Grid *jobs) {
    if (!take_names(gathering)) {
        return false;
    }
    set_sides_apart(gathering);
    if (!survey_sheets(gathering) || !choose_base(gathering) || !prefer_sheet_of_jobs(gathering)) {
        return false;
    }
    Candidate *base = gathering->base;
    base->is_used = true;
    parse_note(gathering->parse, "the jobs are on the sheet '%s'", base->sheet->name);
    if (!add_sheets(gathering)) {
        return false;
    }
    bool is_laid_out = gathering->has_grown || base->shape.uses_sheet_name;
    for (const Candidate *each = gathering->all; each < gathering->end; each++) {
        if (each->is_used && each->side == SIDE_NONE) {
            report_used(gathering, each, is_laid_out);
        }
    }
    report_unused(gathering);
    if (!is_laid_out) {
        return grid_from_sheet(jobs, base->sheet);
    }
    *jobs = base->shape.grid;
    base->shape.grid = (Grid){0};
    return true;
}

bool sheets_gather(Book *book, Grid *jobs) {
    Gathering gathering = {book, book->parse,
                           .all = calloc(book->sheet_count + 1, sizeof(Candidate))};
    if (gathering.all == NULL) {
        return parse_out_of_memory(book->parse);
    }
    gathering.end = gathering.all + book->sheet_count;
    bool is_sound = true;
    for (Candidate *each = gathering.all; each < gathering.end; each++) {
        Sheet *sheet = &book->sheets[each - gathering.all];
        each->sheet = sheet;
        is_sound = is_sound && sheet_tidy(book, sheet);
    }
    is_sound = is_sound && gather(&gathering, jobs);
    for (Candidate *each = gathering.all; each < gathering.end; each++) {
        shape_free(&each->shape);
    }
    free(gathering.all);
    return is_sound;
}
