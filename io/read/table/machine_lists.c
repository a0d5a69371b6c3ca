#include "read/table/machine_lists.h"

#include <stdio.h>
#include <stdlib.h>

#include "read/table/pieces.h"

Span list_item_unwrapped(Span item) {
    item = span_trimmed(item);
    while (take_one_of(&item, "[{'\" ")) {
    }
    while (item.size > 0 && span_has(span_of("]}'\" "), item.text[item.size - 1])) {
        item.size--;
    }
    return item;
}

static size_t separator_size(Span text) {
    static const char *const LONG[] = {" or ", "\xE3\x80\x81", "\xEF\xBC\x8C"}; /* East Asian */
    for (size_t k = 0; k < sizeof LONG / sizeof LONG[0]; k++) {
        if (text.text[0] == LONG[k][0] && span_starts(text, LONG[k])) {
            return strlen(LONG[k]);
        }
    }
    return span_has(span_of(",;|/\n"), text.text[0]);
}

Span list_take_item(Span *list) {
    Span item = {0};
    while (item.size == 0 && list->size > 0) {
        size_t size = 0;
        size_t separator = 0;
        while (size < list->size && (separator = separator_size(span_after(*list, size))) == 0) {
            size++;
        }
        item = list_item_unwrapped((Span){list->text, size});
        *list = span_after(*list, size + separator);
    }
    return item;
}

static bool means_any(Span cell) {
    return cell_is_empty(cell, FIELD_P) || span_among(cell, "* any all alle tous toutes todas") ||
           list_item_unwrapped(cell).size == 0;
}

static bool is_coded(Span word) {
    Code code;
    int number = 0;
    return cell_code(word, &code) || (take_integer(&word, &number) > 0 && word.size == 0);
}

/* "M1 M2" is two machines, and "Machine 1" is one. `known` holds the items of all cells. */
static bool splits_at_spaces(Span item, const IdTable *known) {
    Code code;
    if (!span_has(item, ' ') || cell_code(item, &code)) {
        return false;
    }
    bool are_coded = true;
    bool are_known = known != NULL;
    for (Span word; (word = span_take_word(&item)).size > 0;) {
        are_coded = are_coded && is_coded(word);
        are_known = are_known && id_table_find(known, word) >= 0;
    }
    return are_coded || are_known;
}

typedef struct Evidence {
    bool has_list;
    bool are_all_coded;
    bool has_recurring;       /* an item of a list stands in another kind of cell too */
    bool has_recurring_whole; /* and there it is the whole cell */
} Evidence;

static Evidence evidence_of(const Profile *profile) {
    Evidence evidence = {.are_all_coded = true};
    IdTable cells = {0};
    IdTable items = {0};
    for (Span cell = {0}; profile_next_text(profile, &cell);) {
        id_table_add(&cells, cell);
    }
    for (int32_t k = 0; k < cells.count; k++) {
        Span rest = id_table_at(&cells, k);
        bool is_any = means_any(rest);
        for (int count = 0; !is_any; count++) {
            Span item = list_take_item(&rest);
            if (item.size == 0) {
                break;
            }
            bool is_spaced = splits_at_spaces(item, &cells);
            bool is_listed = count > 0 || rest.size > 0;
            int32_t next = items.count;
            evidence.has_list |= is_listed || is_spaced;
            evidence.are_all_coded &= is_spaced || is_coded(item);
            evidence.has_recurring |= id_table_add(&items, item) < next || is_spaced;
            evidence.has_recurring_whole |= is_listed && id_table_find(&cells, item) >= 0;
        }
    }
    id_table_free(&cells);
    id_table_free(&items);
    return evidence;
}

bool machine_lists_are_shown(const Profile *profile) {
    Evidence evidence = evidence_of(profile);
    return evidence.has_list && (evidence.are_all_coded || evidence.has_recurring);
}

bool machine_lists_are_evident(const Profile *profile) {
    Evidence evidence = evidence_of(profile);
    bool are_machines = evidence.has_list;
    for (Span cell = {0}; profile_next_text(profile, &cell);) {
        for (Span rest = cell, item; (item = list_take_item(&rest)).size > 0;) {
            are_machines &= cell_names_machine(item) || cell_names_machine(span_take_word(&item));
        }
    }
    return evidence.has_recurring_whole || are_machines;
}

/* Whether a name that was kept whole may be several: "Saw Mill", or "M1-M3". */
static bool is_doubtful(Span item, bool has_punctuation) {
    int numbers = 0;
    for (size_t k = 0; k < item.size; k++) {
        numbers += is_digit(item.text[k]) && (k == 0 || !is_digit(item.text[k - 1]));
    }
    return !is_coded(item) && (numbers > 1 || (span_has(item, ' ') && !has_punctuation));
}

static bool gather_items(const Table *table, IdTable *items, bool *has_punctuation) {
    const Column *column = table->columns.of[FIELD_MACHINES];
    Cursor cursor = cursor_start(table);
    int64_t unbound = 0;
    bool is_sound = true;
    while (is_sound && cursor_next(&cursor)) {
        Span rest = column != NULL ? cursor_cell(&cursor, column) : span_of("");
        bool is_any = means_any(rest);
        unbound += is_any;
        for (Span item; is_sound && !is_any && (item = list_take_item(&rest)).size > 0;) {
            *has_punctuation |= rest.size > 0;
            is_sound = id_table_add(items, item) >= 0 || parse_out_of_memory(table->parse);
        }
    }
    int32_t machines = table->parse->options->machines;
    return cursor_finish(&cursor) && is_sound &&
           parse_allow_implied(table->parse, NULL, unbound,
                               machines > items->count ? machines : items->count);
}

static bool gather_names(MachineLists *lists, const Table *table) {
    const Parse *parse = table->parse;
    IdTable items = {0};
    bool has_punctuation = false;
    bool is_sound = true;
    for (int32_t k = 0; is_sound && lists->roster != NULL && k < lists->roster->count; k++) {
        Span name = id_table_at(lists->roster, k);
        is_sound = (id_table_add(&items, name) >= 0 && id_table_add(&lists->names, name) >= 0) ||
                   parse_out_of_memory(parse);
    }
    int32_t first = items.count;
    is_sound = is_sound && gather_items(table, &items, &has_punctuation);
    bool has_warned = lists->roster != NULL;
    for (int32_t k = first; is_sound && k < items.count; k++) {
        Span rest = id_table_at(&items, k);
        bool is_split = splits_at_spaces(rest, &items);
        if (!is_split && !has_warned && is_doubtful(rest, has_punctuation)) {
            has_warned = true;
            parse_warn(parse, NULL,
                       "'%.*s' is read as one machine: if it is several, list them with commas",
                       SHOWN(rest));
        }
        for (Span name = is_split ? span_take_word(&rest) : rest; is_sound && name.size > 0;
             name = is_split ? span_take_word(&rest) : (Span){0}) {
            is_sound = parse_add_id(parse, NULL, &lists->names, FIELD_MACHINE, name) >= 0;
        }
    }
    id_table_free(&items);
    return is_sound;
}

/* The machines that no list names take the free numbers, after the others' stem if they have one.
 */
static bool add_unnamed(MachineLists *lists, const Table *table) {
    const Parse *parse = table->parse;
    int32_t wanted = parse->options->machines;
    if (wanted > 0 && lists->names.count > wanted && lists->roster != NULL) {
        return parse_fail(
            parse, NULL, "the tables name %d machines, but --machines is %d: leave that option out",
            lists->names.count, wanted);
    }
    if (wanted > 0 && lists->names.count > wanted) {
        return parse_fail(parse, NULL,
                          "the column '%.*s' names %d machines, but --machines is %d: leave that "
                          "option out",
                          SHOWN(table->columns.of[FIELD_MACHINES]->title.text), lists->names.count,
                          wanted);
    }
    char name[SB_MAX_ID_BYTES + 16];
    Span stem = lists->names.count > 0 ? id_table_at(&lists->names, 0) : span_of("");
    stem = stem.size == 0 || is_coded(stem) ? stem : span_of("machine ");
    while (stem.size > 0 && is_digit(stem.text[stem.size - 1])) {
        stem.size--;
    }
    memcpy(name, stem.text, stem.size);
    for (int number = 1; lists->names.count < wanted || lists->names.count == 0; number++) {
        snprintf(name + stem.size, sizeof name - stem.size, "%d", number);
        if (parse_add_id(parse, NULL, &lists->names, FIELD_MACHINE, span_of(name)) < 0) {
            return false;
        }
    }
    return true;
}

/* M2 comes before M10. */
static int compare_names(const void *left, const void *right) {
    const Span *a = left;
    const Span *b = right;
    return a->size != b->size ? (a->size > b->size) - (a->size < b->size)
                              : strcmp(a->text, b->text);
}

/* Numbered machines take their usual order, and others stay in that of their first mention. */
static bool sort_names(MachineLists *lists, const Parse *parse) {
    size_t count = (size_t)lists->names.count;
    Span *names = calloc(count + 1, sizeof *names);
    bool are_coded = true;
    for (size_t k = 0; names != NULL && k < count; k++) {
        names[k] = id_table_at(&lists->names, (int32_t)k);
        are_coded = are_coded && is_coded(names[k]);
    }
    bool has_memory = names != NULL;
    if (has_memory && are_coded) {
        IdTable sorted = {0};
        qsort(names, count, sizeof *names, compare_names);
        for (size_t k = 0; has_memory && k < count; k++) {
            has_memory = id_table_add(&sorted, names[k]) >= 0;
        }
        id_table_free(&lists->names);
        lists->names = sorted;
    }
    free(names);
    return has_memory || parse_out_of_memory(parse);
}

bool machine_lists_open(MachineLists *lists, const Table *table) {
    bool is_wide = table->columns.machines.count > 0;
    lists->machines = is_wide ? &table->columns.machines : &lists->names;
    if (!is_wide && !(gather_names(lists, table) && add_unnamed(lists, table) &&
                      sort_names(lists, table->parse))) {
        return false;
    }
    lists->allowed = calloc((size_t)lists->machines->count, sizeof *lists->allowed);
    lists->is_allowed = calloc((size_t)lists->machines->count, sizeof *lists->is_allowed);
    return (lists->allowed != NULL && lists->is_allowed != NULL) ||
           parse_out_of_memory(table->parse);
}

static bool allow(MachineLists *lists, int32_t machine) {
    if (machine >= 0 && !lists->is_allowed[machine]) {
        lists->is_allowed[machine] = true;
        lists->allowed[lists->allowed_count++] = machine;
    }
    return machine >= 0;
}

/* --machines may add to the roster. */
static bool are_on_roster(const MachineLists *lists, const Cursor *cursor, const Column *column) {
    const Parse *parse = cursor->table->parse;
    bool is_closed = lists->roster != NULL && lists->machines == &lists->names &&
                     parse->options->machines == 0 && !parse_ignores(parse, FIELD_UNKNOWN);
    for (int32_t k = 0; is_closed && k < lists->allowed_count; k++) {
        Span name = id_table_at(lists->machines, lists->allowed[k]);
        if (id_table_find(lists->roster, name) == ID_ABSENT) {
            return parse_fail(
                parse, cursor_place(cursor, column),
                "this job names the unknown machine '%s', which is not in the table of "
                "machines%s (--ignore unknown adds such machines)",
                name.text, id_table_hint(lists->roster, name).text);
        }
    }
    return true;
}

bool machine_lists_read(MachineLists *lists, const Cursor *cursor) {
    const Column *column = cursor->table->columns.of[FIELD_MACHINES];
    Span rest = column != NULL ? cursor_cell(cursor, column) : span_of("");
    while (lists->allowed_count > 0) {
        lists->is_allowed[lists->allowed[--lists->allowed_count]] = false;
    }
    bool is_any = means_any(rest);
    for (int32_t machine = 0; is_any && machine < lists->machines->count; machine++) {
        allow(lists, machine);
    }
    for (Span item; !is_any && (item = list_take_item(&rest)).size > 0;) {
        bool is_whole = allow(lists, id_table_find(lists->machines, item));
        for (Span words = item, word; !is_whole && (word = span_take_word(&words)).size > 0;) {
            if (!allow(lists, id_table_find(lists->machines, word))) {
                return parse_fail(cursor->table->parse, cursor_place(cursor, column),
                                  "the column '%.*s' names the machine '%.*s', which has no column "
                                  "of times: spell them alike, or use --ignore machines",
                                  SHOWN(column->title.text), SHOWN(item));
            }
        }
    }
    return is_any || are_on_roster(lists, cursor, column);
}

void machine_lists_free(MachineLists *lists) {
    id_table_free(&lists->names);
    free(lists->allowed);
    free(lists->is_allowed);
}
