#include "read/table/weight_words.h"

#include <stdio.h>

#include "read/text/decimal.h"

enum { MOST_WORDS = 12, LONGEST_WORD = 24 };

static bool take_weight(Span *list, Span *word, double *weight) {
    Span item = span_take_listed(list);
    size_t sign = item.size;
    while (sign > 0 && item.text[sign - 1] != '=') {
        sign--;
    }
    *word = sign > 0 ? span_trimmed((Span){item.text, sign - 1}) : item;
    return sign > 0 && word->size > 0 &&
           decimal_read(span_trimmed(span_after(item, sign)), weight) &&
           decimal_flaw(*weight) == NULL;
}

bool weight_words_check_option(const char *list, Fault *fault) {
    for (Span rest = span_of(list); rest.text != NULL;) {
        Span word;
        double weight = 0;
        if (!take_weight(&rest, &word, &weight)) {
            return fault_set(fault,
                             "--weights needs a number of 0 or more for '%.*s', as in "
                             "Low=1,High=3",
                             SHOWN(word));
        }
    }
    return true;
}

static bool is_same_word(Span a, Span b) {
    size_t same = 0;
    while (same < a.size && same < b.size && lower_case(a.text[same]) == lower_case(b.text[same])) {
        same++;
    }
    return same == a.size && same == b.size;
}

bool weight_of_word(const ReadOptions *options, Span cell, double *weight) {
    for (Span rest = span_of(options->weights); rest.size > 0;) {
        Span word;
        if (take_weight(&rest, &word, weight) && is_same_word(word, cell)) {
            return true;
        }
    }
    return false;
}

int weight_word_rank(Span word) {
    static const char *const RANKS[] = {
        "lowest verylow trivial",       "low minor",
        "normal medium med standard",   "high major",
        "highest veryhigh urgent rush", "critical blocker emergency"};
    PlainName plain = plain_name(word);
    for (size_t k = 0; k < sizeof RANKS / sizeof RANKS[0]; k++) {
        if (span_among(span_of(plain.text), RANKS[k])) {
            return (int)k + 1;
        }
    }
    return 0;
}

/* False if they are no set of priorities. */
static bool gather_words(const Table *table, const Column *column, IdTable *words) {
    const ReadOptions *options = table->parse->options;
    Cursor cursor = cursor_start(table);
    bool are_words = true;
    while (are_words && cursor_next(&cursor)) {
        Span cell = cursor_cell(&cursor, column);
        double weight = 0;
        Content kind = cell_content(cell);
        bool is_known = kind == CONTENT_EMPTY || weight_of_word(options, cell, &weight);
        for (int32_t k = 0; k < words->count; k++) {
            is_known |= is_same_word(cell, id_table_at(words, k));
        }
        are_words = is_known || (kind == CONTENT_TEXT && cell.size <= LONGEST_WORD &&
                                 !span_has(cell, ',') && !span_has(cell, '\'') &&
                                 words->count < MOST_WORDS && id_table_add(words, cell) >= 0);
    }
    cursor_finish(&cursor);
    return are_words;
}

/* The usual words count up from 1 in their order. What any other is worth, only the user knows. */
WeightAdvice weight_words_advice(const Table *table, const Column *column) {
    WeightAdvice advice = {{0}};
    IdTable words = {0};
    int32_t count = gather_words(table, column, &words) ? words.count : 0;
    unsigned ranks = table->parse->options->weights[0] != '\0';
    for (int32_t k = 0; k < count; k++) {
        ranks |= 1U << (unsigned)weight_word_rank(id_table_at(&words, k));
    }
    size_t size = 0;
    for (int32_t k = 0; k < count; k++) {
        Span word = id_table_at(&words, k);
        unsigned lower = ranks & ((2U << (unsigned)weight_word_rank(word)) - 1);
        size += (size_t)snprintf(advice.text + size, sizeof advice.text - size, "%s%s=%c",
                                 k > 0 ? "," : "", word.text,
                                 (ranks & 1U) != 0 ? 'N' : '0' + __builtin_popcount(lower));
    }
    id_table_free(&words);
    return advice;
}
