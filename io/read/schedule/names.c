#include "read/schedule/names.h"

#include <stdlib.h>

#include "read/table/cells.h"
#include "read/table/pieces.h"

typedef struct LooseId {
    char text[SB_MAX_ID_BYTES + 1];
} LooseId;

/* A spreadsheet drops a number's leading zeros, and pandas may add ".0". */
static LooseId loose_id(Span id) {
    LooseId loose = {{0}};
    id = span_trimmed(id);
    size_t digits = 0;
    while (digits < id.size && is_digit(id.text[digits])) {
        digits++;
    }
    if (digits > 0 && (digits == id.size || span_is(span_after(id, digits), ".0"))) {
        id.size = digits;
        while (id.size > 1 && id.text[0] == '0') {
            id = span_after(id, 1);
        }
    }
    for (size_t k = 0; k < id.size && id.size <= SB_MAX_ID_BYTES; k++) {
        loose.text[k] = lower_case(id.text[k]);
    }
    return loose;
}

bool names_open(Names *names, Field field, const SbIds *ids, int32_t count) {
    *names = (Names){field, ids, count, .owners = calloc((size_t)count, sizeof(int32_t))};
    for (int32_t k = 0; names->owners != NULL && k < count; k++) {
        SbIdBuffer buffer;
        Span id = span_of(sb_id(ids, k, &buffer));
        LooseId loose = loose_id(id);
        int32_t next = names->loose.count;
        int32_t form = id_table_add(&names->loose, span_of(loose.text));
        if (form < 0 || id_table_add(&names->exact, id) != k) {
            return false;
        }
        names->longest = id.size > names->longest ? id.size : names->longest;
        names->owners[form] = form == next ? k : ID_ABSENT;
    }
    return names->owners != NULL;
}

void names_free(Names *names) {
    id_table_free(&names->exact);
    id_table_free(&names->loose);
    free(names->owners);
}

int32_t names_find_exact(const Names *names, Span id) {
    int32_t index = id_table_find(&names->exact, id);
    return index == ID_ABSENT && take_one_of(&id, "'") ? id_table_find(&names->exact, id) : index;
}

int32_t names_find(const Names *names, Span id) {
    int32_t index = names_find_exact(names, id);
    if (index != ID_ABSENT || id.size == 0) {
        return index;
    }
    take_one_of(&id, "'");
    LooseId loose = loose_id(id);
    int32_t form = id_table_find(&names->loose, span_of(loose.text));
    if (form != ID_ABSENT) {
        return names->owners[form];
    }
    Code code;
    bool is_code =
        names->ids->text == NULL && cell_code(id, &code) &&
        (names->field == FIELD_JOB ? span_among(code.stem, "j job task") : cell_names_machine(id));
    return is_code && code.number >= 1 && code.number <= names->count ? code.number - 1 : ID_ABSENT;
}
