/* Random tables with random titles, separators, spaces in ids and blank cells. Each must give the
 * clean result, or a message that names the cause; and what is left out must be named. */
#include <stdarg.h>

#include "io/read/reading.h"
#include "toolkit/random.h"

enum { TRIALS = 1500, MOST_COLUMNS = 7, MOST_ROWS = 6, CELL_SIZE = 48 };

typedef enum Role { JOB, P, R, W, DUE, TEXT, NUMBERS, ROLE_COUNT } Role;

static const char *const FIELD_NAMES[] = {"job", "p", "r", "w", "due"};
static const char *const KNOWN_TITLES[][4] = {
    [JOB] = {"job", "Job Name", "Task ID", "Job No"},
    [P] = {"p", "Processing Time", "Cycle Time", "Duration"},
    [R] = {"r", "Release Date", "Ready", "Arrival Time"},
    [W] = {"w", "Weight", "Job Weight", "Tardiness Weight"},
    [DUE] = {"due", "Due Date", "Due By", "d_j"}};

typedef enum Style { COMMAS, SEMICOLONS, TABS, BARS, SPACES, ALIGNED, RULED, STYLE_COUNT } Style;

typedef struct Drawn {
    Role role;
    bool is_known; /* by its title */
    bool is_right_aligned;
    char cells[MOST_ROWS + 1][CELL_SIZE]; /* the title first */
    double values[MOST_ROWS + 1];         /* NaN in a blank cell */
} Drawn;

typedef struct Sheet {
    SbRandom random;
    Style style;
    int column_count, row_count;
    bool has_blank_default; /* a blank r or w */
    Drawn columns[MOST_COLUMNS];
} Sheet;

typedef struct Text {
    char text[4096];
} Text;

PRINTF_LIKE(2, 3) static void append(Text *text, const char *format, ...) {
    size_t size = strlen(text->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text->text + size, sizeof text->text - size, format, arguments);
    va_end(arguments);
}

static int below(Sheet *sheet, int count) {
    return (int)sb_random_below(&sheet->random, count);
}

/* One or two words of no language, which resemble no known title. */
static void draw_words(Sheet *sheet, char *target) {
    static const char *const SYLLABLES[] = {"zu", "kö", "vy", "xa", "qué", "gh", "ж", "fu"};
    Text words = {""};
    for (int word = 1 + below(sheet, 2); word > 0; word--) {
        for (int k = 3 + below(sheet, 2); k > 0; k--) {
            append(&words, "%s", SYLLABLES[below(sheet, 8)]);
        }
        append(&words, "%s", word > 1 ? " " : "");
    }
    snprintf(target, CELL_SIZE, "%.40s", words.text);
}

static void draw_cell(Sheet *sheet, Drawn *column, int row, const char *stem, char mark) {
    char *cell = column->cells[row];
    bool may_be_blank = column->role != JOB && column->role != P && row > 1;
    column->values[row] = NAN;
    if (may_be_blank && below(sheet, 8) == 0) {
        sheet->has_blank_default |= column->is_known && column->role != DUE;
    } else if (column->role == JOB) {
        snprintf(cell, CELL_SIZE, "%s%d", stem, 7 * row);
    } else if (column->role == TEXT) {
        draw_words(sheet, cell);
    } else {
        int whole = 2 + below(sheet, below(sheet, 2) == 0 ? 8 : 900);
        bool has_half = below(sheet, 5) == 0;
        column->values[row] = whole + (has_half ? 0.5 : 0);
        snprintf(cell, CELL_SIZE, has_half ? "%d%c5" : "%d", whole, mark);
    }
}

static void draw_sheet(Sheet *sheet, uint64_t trial) {
    static const char *const STEMS[] = {"Job ", "J", "Big lot ", "Größe ", "A-"};
    *sheet = (Sheet){.random = sb_random(12, trial)};
    sheet->style = (Style)below(sheet, STYLE_COUNT);
    sheet->row_count = 1 + below(sheet, MOST_ROWS);
    const char *stem = STEMS[below(sheet, 5)];
    char mark = below(sheet, 3) == 0 ? ',' : '.';
    for (Role role = JOB; role < ROLE_COUNT; role++) {
        if (role > P && below(sheet, 2) == 0) {
            continue;
        }
        int place = role > JOB && below(sheet, 3) == 0 ? below(sheet, sheet->column_count + 1)
                                                       : sheet->column_count;
        sheet->columns[sheet->column_count++] = sheet->columns[place];
        Drawn *column = &sheet->columns[place];
        *column =
            (Drawn){role, role < TEXT && below(sheet, 5) > 0, below(sheet, 2) == 0, {""}, {0}};
        if (column->is_known) {
            snprintf(column->cells[0], CELL_SIZE, "%s", KNOWN_TITLES[role][below(sheet, 4)]);
        } else {
            draw_words(sheet, column->cells[0]);
            snprintf(strchr(column->cells[0], '\0'), 2, "%c", 'h' + role); /* no two are alike */
        }
        for (int row = 1; row <= sheet->row_count; row++) {
            draw_cell(sheet, column, row, stem, mark);
        }
    }
}

static int characters(const char *text) {
    int count = 0;
    for (; *text != '\0'; text++) {
        count += ((unsigned char)*text & 0xC0U) != 0x80;
    }
    return count;
}

static int width_of(const Sheet *sheet, const Drawn *column) {
    int width = 0;
    for (int row = 0; row <= sheet->row_count; row++) {
        width = characters(column->cells[row]) > width ? characters(column->cells[row]) : width;
    }
    return width;
}

/* The row -1 is the rule. */
static void write_aligned_row(const Sheet *sheet, int row, int gutter, Text *text) {
    static const char DASHES[] = "------------------------------------------------";
    for (const Drawn *column = sheet->columns; column < sheet->columns + sheet->column_count;
         column++) {
        int width = width_of(sheet, column);
        int padding = row < 0 ? 0 : width - characters(column->cells[row]);
        append(text, "%*s%.*s%*s", column->is_right_aligned ? padding : 0, "",
               row < 0 ? width : CELL_SIZE, row < 0 ? DASHES : column->cells[row],
               gutter + (column->is_right_aligned ? 0 : padding), "");
    }
    append(text, "\n");
}

static void write_sheet(Sheet *sheet, Text *text) {
    static const char *const TITLES[] = {"Weekly plan\n", "Plan, as agreed\n\n",
                                         "# run time list\n"};
    int title = below(sheet, 9);
    int gutter = (sheet->style == RULED ? 1 : 2) + below(sheet, 2);
    bool quotes_all = below(sheet, 6) == 0;
    append(text, "%s", title < 3 ? TITLES[title] : "");
    for (int row = 0; row <= sheet->row_count; row++) {
        if (sheet->style >= ALIGNED) {
            write_aligned_row(sheet, row, gutter, text);
            if (row == 0 && sheet->style == RULED) {
                write_aligned_row(sheet, -1, gutter, text);
            }
            continue;
        }
        char separator = ",;\t| "[sheet->style];
        for (int k = 0; k < sheet->column_count; k++) {
            const char *cell = sheet->columns[k].cells[row];
            bool is_quoted = quotes_all || strchr(cell, separator) != NULL ||
                             (separator == ' ' && cell[0] == '\0');
            append(text, is_quoted ? "\"%s\"%c" : "%s%c", cell,
                   k + 1 < sheet->column_count ? separator : '\n');
        }
    }
}

static const Drawn *column_for(const Sheet *sheet, Role role, bool needs_known) {
    for (int k = 0; k < sheet->column_count; k++) {
        const Drawn *column = &sheet->columns[k];
        if (column->role == role && (column->is_known || !needs_known)) {
            return column;
        }
    }
    return NULL;
}

/* As the transcript shows the jobs. */
static Text clean_result(const Sheet *sheet, bool are_all_picked) {
    Text result = {"jobs:["};
    for (int row = 1; row <= sheet->row_count; row++) {
        append(&result, "{id:%s", column_for(sheet, JOB, false)->cells[row]);
        for (Role role = P; role <= DUE; role++) {
            const Drawn *column = column_for(sheet, role, role != P && !are_all_picked);
            if (column != NULL && !isnan(column->values[row])) {
                append(&result, ",%s:%g", FIELD_NAMES[role], column->values[row]);
            }
        }
        append(&result, row < sheet->row_count ? "}," : "}]}\n");
    }
    return result;
}

static bool warns_of(const char *transcript, const char *title) {
    char quoted[CELL_SIZE + 2];
    snprintf(quoted, sizeof quoted, "'%s'", title);
    for (const char *line = transcript; (line = strstr(line, "warning: ")) != NULL; line++) {
        const char *found = strstr(line, quoted);
        if (found != NULL && found < strchr(line, '\n')) {
            return true;
        }
    }
    return false;
}

/* With no more help than the ids' column. Returns NULL, or what is wrong. */
static const char *judge_unaided(const Sheet *sheet, const char *transcript) {
    const Drawn *time = column_for(sheet, P, false);
    const char *error = strstr(transcript, "error: ");
    if (!time->is_known) {
        return error != NULL && strstr(error, "no column holds processing times") != NULL &&
                       strstr(error, time->cells[0]) != NULL
                   ? NULL
                   : "the times' column is not offered";
    }
    if (sheet->has_blank_default) {
        return error != NULL && strstr(error, "is empty") != NULL ? NULL : "a blank is not named";
    }
    if (error != NULL || strstr(transcript, clean_result(sheet, false).text) == NULL) {
        return "not the clean result";
    }
    for (const Drawn *column = sheet->columns; column < sheet->columns + sheet->column_count;
         column++) {
        bool matters = !column->is_known && column->role != JOB && column->role != TEXT;
        if (matters != warns_of(transcript, column->cells[0])) {
            return matters ? "a column is dropped quietly" : "a needless warning";
        }
    }
    return NULL;
}

static void append_pick(Sheet *sheet, const Drawn *column, Text *options) {
    append(options, "%s--columns %s=", options->text[0] != '\0' ? " " : "",
           column->role < TEXT ? FIELD_NAMES[column->role] : "skip");
    if (below(sheet, 3) == 0) {
        append(options, "%td", column - sheet->columns + 1);
    } else {
        append(options, "%s", column->cells[0]);
    }
}

static bool holds(Sheet *sheet, const Text *text, bool is_aided) {
    Text options = {""};
    append(&options, "%s", is_aided ? "--empty default" : "");
    for (const Drawn *column = sheet->columns; column < sheet->columns + sheet->column_count;
         column++) {
        if (!column->is_known && (is_aided ? column->role != TEXT : column->role == JOB)) {
            append_pick(sheet, column, &options);
        }
    }
    char *transcript = transcript_of(INPUT_PATH, options.text);
    bool is_clean = strstr(transcript, clean_result(sheet, true).text) != NULL &&
                    strstr(transcript, "warning: ") == NULL;
    const char *flaw = !is_aided  ? judge_unaided(sheet, transcript)
                       : is_clean ? NULL
                                  : "not the clean result, without a warning";
    if (flaw != NULL) {
        print_error("%s, with '%s':\n%s", flaw, options.text, text->text);
        print_error("%.600s\n", transcript);
    }
    free(transcript);
    return flaw == NULL;
}

static void a_table_reads_cleanly_or_says_why_not(void **state) {
    (void)state;
    const char *count = getenv("SCHEDBOUND_TABLE_TRIALS");
    uint64_t trials = count != NULL ? strtoull(count, NULL, 10) : TRIALS;
    int failures = 0;
    for (uint64_t trial = 0; trial < trials && failures < 12; trial++) {
        Sheet sheet;
        Text text = {""};
        draw_sheet(&sheet, trial);
        write_sheet(&sheet, &text);
        save_input(text.text, strlen(text.text));
        failures += !holds(&sheet, &text, false) || !holds(&sheet, &text, true);
    }
    assert_int_equal(failures, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_table_reads_cleanly_or_says_why_not)};
    return RUN_READING_TESTS(tests);
}
