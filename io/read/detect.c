#include "read/detect.h"

#include <stdio.h>

#include "read/json/durations.h"
#include "read/json/scanner.h"
#include "read/logs/logs.h"
#include "read/sets/sets.h"
#include "read/sets/words.h"
#include "read/table/reader.h"
#include "read/text/decimal.h"

enum { HEAD_SIZE = 64, SWF_FIELDS = 18 };

static bool has_extension(const char *path, const char *extensions) {
    Span name = span_of(path);
    if (name.size > 3 && span_among(span_after(name, name.size - 3), ".gz")) {
        name.size -= 3;
    }
    size_t dot = name.size;
    while (dot > 0 && name.text[dot - 1] != '.') {
        dot--;
    }
    return dot > 0 && span_among(span_after(name, dot), extensions);
}

/* `csv` may stand for tables of any kind, in a study of a whole folder. */
bool detect_workbook(const Source *source, Format *format, Fault *fault) {
    if (!source->is_workbook) {
        return true;
    }
    bool is_expected =
        *format == FORMAT_DETECTED || *format == FORMAT_CSV || *format == FORMAT_XLSX;
    *format = FORMAT_XLSX;
    return is_expected ||
           fault_set(fault, "this is a workbook or a zip archive: leave out --format");
}

/* The next line that is not blank, trimmed; empty at the end of the file. */
static bool peek_filled_line(Source *source, size_t *skipped, Span *line, Fault *fault) {
    for (;;) {
        if (!source_peek_line(source, *skipped, line, fault)) {
            return false;
        }
        size_t size = line->size;
        *skipped += size;
        *line = span_trimmed(*line);
        if (size == 0 || line->size > 0) {
            return true;
        }
    }
}

static bool starts_json(Span head) {
    if (!span_starts(head, "[")) {
        return span_starts(head, "{");
    }
    Span inside = span_trimmed(span_after(head, 1));
    return span_starts(inside, "{") || span_starts(inside, "[") || span_starts(inside, "]");
}

/* One whole value on the first line means JSON Lines. So does a whole instance on the second line,
 * after a first that is damaged rather than continued. */
bool detect_json(Source *source, const char *path, Format *format, Fault *fault) {
    if (!source_peek(source, HEAD_SIZE, fault)) {
        return false;
    }
    bool is_named_lines = has_extension(path, "jsonl ndjson");
    if (!is_named_lines && !has_extension(path, "json") &&
        !starts_json(span_trimmed(source_ahead(source)))) {
        return true;
    }
    size_t skipped = 0;
    Span line;
    if (!peek_filled_line(source, &skipped, &line, fault)) {
        return false;
    }
    *format = line.size <= 1 ? FORMAT_JSON : FORMAT_JSON_LINES;
    if (line.size <= 1 || is_named_lines) {
        return true;
    }
    if (json_is_one_value(line)) {
        bool has_durations = durations_are_shown_by(line);
        bool is_sound = !has_durations || peek_filled_line(source, &skipped, &line, fault);
        *format = has_durations && line.size == 0 ? FORMAT_DURATIONS : FORMAT_JSON_LINES;
        return is_sound;
    }
    bool is_continued = span_has(span_of("[{:"), line.text[line.size - 1]);
    if (!peek_filled_line(source, &skipped, &line, fault)) {
        return false;
    }
    bool is_lines = !is_continued && span_starts(line, "{") && json_is_one_value(line) &&
                    (span_starts(line, "{\"jobs\"") || span_starts(line, "{\"name\"") ||
                     span_starts(line, "{\"machines\""));
    *format = is_lines ? FORMAT_JSON_LINES : FORMAT_JSON;
    return true;
}

/* A block of numbers, as far as its layout tells. */
typedef struct Block {
    double first, second;
    int64_t count;
    int64_t first_width; /* the numbers on the first line */
    int64_t last_width;  /* and on the last */
    int64_t line_count;
    int64_t lines_as_last; /* the lines at the end that are as wide as the last */
} Block;

static bool measure_block(Span text, Block *block) {
    *block = (Block){0};
    while (text.size > 0) {
        Span line = span_take_line(&text);
        int64_t width = 0;
        for (Span word; (word = words_take(&line)).size > 0; width++, block->count++) {
            double value = 0;
            if (!decimal_read(word, &value)) {
                return false;
            }
            block->first = block->count == 0 ? value : block->first;
            block->second = block->count == 1 ? value : block->second;
        }
        if (width > 0) {
            block->first_width = block->line_count++ == 0 ? width : block->first_width;
            block->lines_as_last = width == block->last_width ? block->lines_as_last + 1 : 1;
            block->last_width = width;
        }
    }
    return block->count > 0;
}

static bool has_rows(const Block *block, double rows, double width) {
    return (double)block->last_width == width && (double)block->lines_as_last >= rows &&
           (double)block->count == 2 + rows * width;
}

static bool is_orlib_sch(Span text, const Block *block) {
    if (block->first_width != 1 || block->last_width != 3) {
        return false;
    }
    words_take(&text);
    int64_t instances = 0;
    for (double jobs = 0; decimal_read(words_take(&text), &jobs); instances++) {
        for (int64_t k = 0; (double)k < 3 * jobs; k++) {
            if (words_take(&text).size == 0) {
                return false;
            }
        }
    }
    return (double)instances == block->first;
}

/* Counts that agree with the layout make `matrix` and `orlib-sch` likely enough to be read, as a
 * guess. The other layouts are as often those of files that mean something else, and earn a hint.
 */
static bool classify_block(const Parse *parse, const Block *block, Detection *found) {
    bool is_table = block->lines_as_last == block->line_count;
    bool is_matrix = has_rows(block, block->first, block->second) ||
                     (block->first_width == 3 && block->last_width == 1 &&
                      (double)block->count == 3 + block->first * block->second);
    bool is_open_shop = block->first_width == 2 && has_rows(block, block->second, block->first);
    bool is_sch = is_orlib_sch(parse->text, block);
    if (!is_table && !is_open_shop && is_matrix != is_sch) {
        found->as_table = "--columns r,p,skip --header-line 2";
        found->format = is_matrix ? FORMAT_MATRIX : FORMAT_ORLIB_SCH;
        if (is_matrix) {
            snprintf(found->guess, sizeof found->guess,
                     "%.0f jobs, each with its times on %.0f machines", block->first,
                     block->second);
        } else {
            snprintf(found->guess, sizeof found->guess,
                     "OR-Library's instances with a common due date");
        }
        return true;
    }
    const char *fitting = NULL;
    if (is_matrix && is_open_shop) {
        fitting = "--format matrix (a row for each job) and --format open-shop (for each order)";
    } else if (is_matrix) {
        fitting = "--format matrix (jobs, machines, then a row of times for each job)";
    } else if (is_open_shop) {
        fitting = "--format open-shop (machines, orders, then a row of times for each order)";
    } else if (block->first_width == 1 && (double)block->count == 1 + 3 * block->first) {
        fitting = "--format sips (a count, then rows of time, due date and weight)";
    } else if (block->first_width <= 2 && (double)block->count == 2 + block->second) {
        fitting = "--format frangioni (machines, jobs, then a time for each job)";
    } else if (block->count % 375 == 0 && !(is_table && block->last_width == 3)) {
        fitting = "--format orlib-wt (125 instances, each with times, weights and due dates)";
    }
    if (fitting == NULL) {
        return parse_fail(
            parse, NULL,
            "a bare block of numbers does not say what they mean: name the columns, "
            "as in --columns p,w,due, or give --format matrix, frangioni, open-shop, sips, "
            "orlib-wt or orlib-sch");
    }
    return parse_fail(parse, NULL,
                      "a bare block of numbers does not say what they mean. Its size fits %s: give "
                      "the format, or name the columns, as in --columns p,w,due%s",
                      fitting, is_table ? "" : " --header-line 2");
}

static int64_t count_numbers(Span line) {
    int64_t count = 0;
    for (double value = 0; decimal_read(span_take_word(&line), &value);) {
        count++;
    }
    return count;
}

static Span take_data_line(Span *text) {
    Span line = {text->text, 0};
    while (text->size > 0 && (line.size == 0 || line.text[0] == '#')) {
        line = span_trimmed(span_take_line(text));
    }
    return line;
}

static bool is_swf(const Parse *parse, Detection *found) {
    Span text = parse->text;
    Span line = take_data_line(&text);
    bool has_comments = span_starts(line, ";");
    while (span_starts(line, ";")) {
        line = take_data_line(&text);
    }
    bool is_named = has_extension(parse->path, "swf");
    /* Without the comments, only the -1 of an unknown field tells it from a table. */
    bool fits = count_numbers(line) == SWF_FIELDS && (has_comments || span_has(line, '-'));
    if (fits && !is_named && !has_comments) {
        snprintf(found->guess, sizeof found->guess, "a log in the Standard Workload Format");
        found->as_table = "--format csv --columns job=1,r=2,p=4";
    }
    return is_named || fits;
}

static bool detect_text(const Parse *parse, Detection *found) {
    Span rest = parse->text;
    Span first = take_data_line(&rest);
    Span second = take_data_line(&rest);
    Span words = first;
    Block block;
    found->format = FORMAT_CSV;
    if (is_swf(parse, found)) {
        found->format = FORMAT_SWF;
    } else if (parse->options->columns[0] != '\0') {
        return true;
    } else if (span_is(span_take_word(&words), "p") && span_is(span_take_word(&words), "p_cmax")) {
        found->format = FORMAT_PCMAX;
    } else if (span_starts(first, "Problem Instance:") && span_starts(second, "Problem Size:")) {
        found->format = FORMAT_WTSDS;
    } else if (has_extension(parse->path, "stg")
                   ? count_numbers(first) == 1
                   : count_numbers(second) == 3 && stg_is_shown_by(parse)) {
        found->format = FORMAT_STG;
    } else if (count_numbers(first) == 2 && count_numbers(second) >= 5 && span_has(second, ':')) {
        found->format = FORMAT_COFLOW;
    } else if (count_numbers(second) == 1 && vallada_is_shown_by(parse)) {
        found->format = FORMAT_VALLADA;
    } else if (measure_block(parse->text, &block) && !table_has_header(parse)) {
        return classify_block(parse, &block, found);
    }
    return true;
}

/* Job steps are never jobs, so sacct's output is recognised under --format csv too. */
bool detect_whole(const Parse *parse, Detection *found) {
    if (found->format == FORMAT_DETECTED && !detect_text(parse, found)) {
        return false;
    }
    if (found->format == FORMAT_CSV && sacct_is_shown_by(parse->text)) {
        found->format = FORMAT_SACCT;
    } else if (found->format == FORMAT_JSON && parse->options->format == FORMAT_DETECTED &&
               durations_are_shown_by(parse->text)) {
        found->format = FORMAT_DURATIONS;
    }
    return true;
}
