#include "read/table/unused.h"

#include <stdio.h>
#include <stdlib.h>

#include "read/table/machine_lists.h"
#include "read/table/report.h"
#include "read/table/weight_words.h"

/* Every cell is judged up to the first count, and after that those of every so many rows. */
enum { JUDGED_CELLS = 500, ROW_STRIDE = 997, MOST_OWN_WARNINGS = 8, MOST_SKIPS = 4 };

typedef struct Watch {
    const Column *column;
    Profile profile;
    int64_t judged;
    bool differs_from_id;
    bool differs_from_count; /* of the rows, from 0 or 1 */
    bool differs_within_job; /* between a job's rows, as the names of its steps do */
    uint64_t last;           /* the digest of the cell above */
} Watch;

struct Unused {
    const Table *table;
    int64_t row_count;
    uint64_t last_job;
    size_t count;
    Watch watches[];
};

static bool is_watched(const Parse *parse, const Column *column) {
    Field titled = column->title.match.field;
    titled = titled != FIELD_UNKNOWN ? titled : column->title.by_machine.field;
    titled = titled != FIELD_UNKNOWN ? titled : title_shop_field(column->title.text);
    titled = titled == FIELD_BEFORE ? FIELD_AFTER : titled;
    bool is_dropped = titled != FIELD_UNKNOWN && parse_ignores(parse, titled);
    bool are_machines_dropped =
        parse_ignores(parse, FIELD_MACHINES) || parse_ignores(parse, FIELD_MACHINE);
    return column->field == FIELD_UNKNOWN && !column->is_picked && !is_dropped &&
           !(are_machines_dropped && title_speaks_of_machines(column->title.name)) &&
           !(parse_ignores(parse, FIELD_SETUP) && title_speaks_of_setups(column->title.name));
}

bool unused_open(Unused **unused, const Table *table) {
    const Parse *parse = table->parse;
    const Columns *columns = &table->columns;
    size_t count = 0;
    for (size_t k = 0; k < columns->count; k++) {
        count += is_watched(parse, &columns->items[k]);
    }
    *unused = NULL;
    if (count == 0 || parse->listener == NULL || parse_ignores(parse, FIELD_UNKNOWN)) {
        return true;
    }
    *unused = calloc(1, sizeof **unused + count * sizeof(Watch));
    if (*unused == NULL) {
        return parse_out_of_memory(parse);
    }
    (*unused)->table = table;
    for (size_t k = 0; k < columns->count; k++) {
        if (is_watched(parse, &columns->items[k])) {
            (*unused)->watches[(*unused)->count++].column = &columns->items[k];
        }
    }
    return true;
}

void unused_free(Unused *unused) {
    for (size_t k = 0; unused != NULL && k < unused->count; k++) {
        buffer_free(&unused->watches[k].profile.texts);
    }
    free(unused);
}

static bool is_count(Span cell, int64_t row) {
    char from_zero[24];
    char from_one[24];
    snprintf(from_zero, sizeof from_zero, "%lld", (long long)row);
    snprintf(from_one, sizeof from_one, "%lld", (long long)row + 1);
    return span_is(cell, from_zero) || span_is(cell, from_one);
}

void unused_see_row(Unused *unused, const Cursor *cursor) {
    if (unused == NULL) {
        return;
    }
    const Columns *columns = &unused->table->columns;
    Span id =
        columns->of[FIELD_JOB] != NULL ? cursor_cell(cursor, columns->of[FIELD_JOB]) : (Span){0};
    int64_t row = unused->row_count++;
    bool is_same_job = false;
    if (row < JUDGED_CELLS && id.size > 0 && columns->of[FIELD_MACHINE] != NULL) {
        uint64_t job = digest_of(id.text, id.size).low;
        is_same_job = row > 0 && job == unused->last_job;
        unused->last_job = job;
    }
    bool is_sampled = row % ROW_STRIDE == 0;
    for (Watch *watch = unused->watches; watch < unused->watches + unused->count; watch++) {
        Span cell = cursor_cell(cursor, watch->column);
        if ((watch->judged >= JUDGED_CELLS && !is_sampled) || cell_is_empty(cell, FIELD_P)) {
            continue;
        }
        uint64_t digest = digest_of(cell.text, cell.size).low;
        watch->differs_within_job |= is_same_job && watch->judged > 0 && digest != watch->last;
        watch->last = digest;
        watch->judged++;
        watch->differs_from_id |= !span_equal(cell, id);
        watch->differs_from_count = watch->differs_from_count || !is_count(cell, row);
        profile_add(&watch->profile, cell);
    }
}

typedef bool (*ItemTest)(Span item, const void *context);

static bool passes(Span cell, ItemTest test, const void *context) {
    if (test(cell, context)) {
        return true;
    }
    for (Span item; (item = list_take_item(&cell)).size > 0;) {
        if (test(item, context) || test(span_take_word(&item), context)) {
            return true;
        }
    }
    return false;
}

/* Whether a fair share of the cells is such an item, or lists one. */
static bool mostly(const Profile *profile, ItemTest test, const void *context) {
    int count = 0;
    for (Span cell = {0}; profile_next_text(profile, &cell);) {
        count += passes(cell, test, context);
    }
    return count > 0 && (3 * count >= profile->text_count || count >= 3);
}

static bool is_among(Span item, const void *ids) {
    return id_table_find(ids, item) >= 0;
}

/* "Line 2" is a machine's name if there are two machines or more. */
static bool is_machine(Span item, const void *count) {
    Code code;
    int32_t machines = *(const int32_t *)count;
    return cell_names_machine(item) ||
           (machines > 1 && cell_code(item, &code) && code.number <= machines);
}

static bool has_only_priorities(const Profile *profile) {
    for (Span cell = {0}; profile_next_text(profile, &cell);) {
        if (weight_word_rank(cell) == 0) {
            return false;
        }
    }
    return profile->has_several_words;
}

/* Why a column matters, and what it may be. */
typedef struct Concern {
    const char *holds; /* NULL if it does not matter */
    Field meant;       /* FIELD_UNKNOWN if that is open */
    const char *lack;  /* if no field can take it: what that means for the answer */
} Concern;

static Concern shop_concern(const Table *table, Field field) {
    if (field == FIELD_R ||
        (parse_takes_shop(table->parse) && !columns_have_entries(&table->columns))) {
        return (Concern){"", field, NULL};
    }
    return (Concern){"", FIELD_UNKNOWN,
                     field == FIELD_STEP
                         ? "a job's rows are read as alternatives, of which it takes one, and not "
                           "as steps, which only the problem 'general' has"
                     : field == FIELD_AFTER || field == FIELD_BEFORE
                         ? "only the problem 'general' has precedence constraints"
                         : "only the problem 'general' has setup times"};
}

static Concern concern_by_title(const Table *table, const Watch *watch) {
    const Title *title = &watch->column->title;
    Field constraint = title_shop_field(title->text);
    bool is_plain =
        constraint == FIELD_AFTER || constraint == FIELD_BEFORE || constraint == FIELD_SETUP;
    constraint = is_plain                     ? constraint
                 : constraint == FIELD_FAMILY ? FIELD_UNKNOWN
                                              : title_constraint(title->name);
    bool has_amounts = profile_has_amounts(&watch->profile);
    if (constraint != FIELD_UNKNOWN) {
        bool is_release =
            constraint == FIELD_AFTER && profile_content(&watch->profile) == CONTENT_DATE;
        bool is_family =
            constraint == FIELD_SETUP && profile_content(&watch->profile) == CONTENT_TEXT;
        return shop_concern(table, is_release ? FIELD_R : is_family ? FIELD_FAMILY : constraint);
    }
    if (title_shop_field(title->text) == FIELD_STEP && table->columns.of[FIELD_JOB] == NULL &&
        table->columns.of[FIELD_MACHINE] != NULL) {
        return (Concern){"", FIELD_UNKNOWN,
                         "steps need a column of jobs, which --columns job=TITLE picks"};
    }
    bool may_list = span_among(title->name, "machines");
    if (has_amounts && !may_list && title_counts_processors(title->name)) {
        return (Concern){"", FIELD_UNKNOWN, "each job gets one machine, however many it asks for"};
    }
    Field meant =
        title->match.field == FIELD_UNKNOWN ? field_resembling(title->name) : title->match.field;
    bool is_near_miss = title->match.field == FIELD_UNKNOWN; /* "Lead Time" is not "Ready Time" */
    meant = is_near_miss && title_has_word(title->name, "time") ? FIELD_UNKNOWN : meant;
    meant = may_list ? FIELD_MACHINES : meant == FIELD_START ? FIELD_R : meant;
    if (meant == FIELD_UNKNOWN && title_has_word(title->name, "quantity qty")) {
        meant = FIELD_QUANTITY;
    }
    bool is_field = meant == FIELD_R || meant == FIELD_W || meant == FIELD_DUE ||
                    meant == FIELD_DEADLINE || meant == FIELD_QUANTITY || meant == FIELD_MACHINES;
    bool suits = meant == FIELD_W || meant == FIELD_MACHINES ||
                 profile_content(&watch->profile) != CONTENT_TEXT;
    bool is_open =
        is_field && table->columns.of[meant] == NULL && !parse_ignores(table->parse, meant);
    return is_open && suits ? (Concern){"", meant, NULL} : (Concern){NULL, FIELD_UNKNOWN, NULL};
}

static Concern concern_by_cells(const Table *table, const Watch *watch, const IdTable *jobs,
                                const IdTable *machines) {
    static const char *const KINDS[] = {
        [CONTENT_NUMBER] = "numbers", [CONTENT_DURATION] = "durations", [CONTENT_DATE] = "dates"};
    const Columns *columns = &table->columns;
    const Profile *profile = &watch->profile;
    const Title *title = &watch->column->title;
    int32_t count = machines->count > 1 ? machines->count : table->parse->options->machines;
    bool has_machines = columns->of[FIELD_MACHINE] != NULL || columns->of[FIELD_MACHINES] != NULL;
    if (profile_content(profile) != CONTENT_TEXT) {
        return (Concern){KINDS[profile_content(profile)], FIELD_UNKNOWN, NULL};
    }
    if (mostly(profile, is_among, jobs)) {
        return shop_concern(table, FIELD_AFTER);
    }
    if (mostly(profile, is_among, machines) || mostly(profile, is_machine, &count) ||
        (!has_machines &&
         (title_speaks_of_machines(title->name) || field_resembling(title->name) == FIELD_MACHINE ||
          (count > 1 && machine_lists_are_evident(profile))))) {
        return (Concern){"machines", has_machines ? FIELD_UNKNOWN : FIELD_MACHINES, NULL};
    }
    if (columns->of[FIELD_W] == NULL && !parse_ignores(table->parse, FIELD_W) &&
        has_only_priorities(profile)) {
        return (Concern){"priorities", FIELD_W, NULL};
    }
    return (Concern){NULL, FIELD_UNKNOWN, NULL};
}

static Concern concern_of(const Unused *unused, const Watch *watch, const IdTable *jobs,
                          const IdTable *machines) {
    const Table *table = unused->table;
    const Title *title = &watch->column->title;
    /* The index that pandas writes, and a second column of ids or of the rows' numbers. */
    bool is_index =
        !watch->differs_from_count && (title->text.size == 0 || title->match.field == FIELD_JOB ||
                                       span_starts(title->text, "Unnamed: "));
    bool is_copy = !watch->differs_from_id && profile_content(&watch->profile) == CONTENT_TEXT;
    if (watch->judged == 0 || is_index || is_copy) {
        return (Concern){NULL, FIELD_UNKNOWN, NULL};
    }
    Concern concern = concern_by_title(table, watch);
    if (concern.holds == NULL && watch->differs_within_job &&
        table->columns.of[FIELD_STEP] == NULL && !columns_have_entries(&table->columns)) {
        return shop_concern(table, FIELD_STEP);
    }
    return concern.holds != NULL ? concern : concern_by_cells(table, watch, jobs, machines);
}

static void warn_of_one(const Table *table, const Column *column, Concern concern) {
    ColumnText label = column_label(&table->columns, column);
    ColumnText reference = column_reference(&table->columns, column);
    const char *article = label.text[0] == '\'' ? "the column " : "";
    if (concern.lack != NULL) {
        parse_warn(table->parse, NULL, "%s%s is ignored: %s (--columns 'skip=%s' confirms that)",
                   article, label.text, concern.lack, reference.text);
        return;
    }
    static const char *const CONDITIONS[FIELD_UNKNOWN] = {
        [FIELD_QUANTITY] = "p is the time for one piece",
        [FIELD_MACHINES] = "it lists the machines that a job may use",
        [FIELD_AFTER] = "it lists a job's predecessors",
        [FIELD_BEFORE] = "it lists a job's successors",
        [FIELD_STEP] = "a job's rows are not alternatives but steps"};
    bool is_named = CONDITIONS[concern.meant] == NULL;
    const char *condition = is_named ? "it is " : CONDITIONS[concern.meant];
    parse_warn(table->parse, NULL,
               "%s%s is ignored: if %s%s, use --columns '%s=%s'; else --columns 'skip=%s'", article,
               label.text, condition, is_named ? field_name(concern.meant) : "",
               field_name(concern.meant), reference.text, reference.text);
}

/* The columns that share one warning. */
typedef struct Rest {
    NameList labels;
    size_t count;
    ColumnText first;
    char skips[MOST_SKIPS * (sizeof(ColumnText) + 6)];
} Rest;

static void add_to_rest(Rest *rest, const Columns *columns, const Column *column,
                        const char *holds) {
    name_list_add(&rest->labels, holds[0] != '\0' ? "%s (%s)" : "%s%s",
                  column_label(columns, column).text, holds);
    if (rest->count++ < MOST_SKIPS) {
        ColumnText reference = column_reference(columns, column);
        size_t size = strlen(rest->skips);
        snprintf(rest->skips + size, sizeof rest->skips - size, "%sskip=%s", size > 0 ? "," : "",
                 reference.text);
        rest->first = rest->count == 1 ? reference : rest->first;
    }
}

static void warn_of_rest(const Table *table, Rest *rest) {
    static const Field USES[] = {FIELD_JOB, FIELD_R,        FIELD_DUE,     FIELD_DEADLINE,
                                 FIELD_W,   FIELD_QUANTITY, FIELD_MACHINES};
    NameList fields = {0};
    for (size_t k = 0; k < sizeof USES / sizeof USES[0]; k++) {
        if (table->columns.of[USES[k]] == NULL) {
            name_list_add(&fields, "%s", field_name(USES[k]));
        }
    }
    bool are_few = rest->count <= MOST_SKIPS;
    parse_warn(table->parse, NULL,
               "ignored, but could change the answer: %s. Use a column with --columns 'FIELD=%s' "
               "(%s, ...), or confirm with %s%s%s%s",
               name_list_text(&rest->labels), rest->count == 1 ? rest->first.text : "TITLE",
               name_list_text(&fields), are_few ? "--columns '" : "--ignore unknown",
               are_few ? rest->skips : "", are_few ? "'" : "",
               table->parse->options->machines > 1 ? ". As it is, each job gets one machine" : "");
}

void unused_report(const Unused *unused, const IdTable *jobs, const IdTable *machines) {
    Rest rest = {.count = 0};
    int own_warnings = 0;
    for (size_t k = 0; unused != NULL && k < unused->count; k++) {
        const Watch *watch = &unused->watches[k];
        Concern concern = concern_of(unused, watch, jobs, machines);
        bool is_exact = concern.lack != NULL || concern.meant != FIELD_UNKNOWN;
        if (is_exact && own_warnings++ < MOST_OWN_WARNINGS) {
            warn_of_one(unused->table, watch->column, concern);
        } else if (concern.holds != NULL) {
            add_to_rest(&rest, &unused->table->columns, watch->column, concern.holds);
        }
    }
    if (rest.count > 0) {
        warn_of_rest(unused->table, &rest);
    }
}
