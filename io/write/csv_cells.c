#include "write/csv_cells.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "base/number_text.h"

void write_text_cell(FILE *stream, const char *text, char after) {
    char first = text[strspn(text, " ")];
    bool is_formula = first != '\0' && strchr("=+-@\t\r\n", first) != NULL;
    /* A spreadsheet in another locale splits at semicolons or tabs. */
    size_t length = strlen(text);
    bool needs_quotes = strcspn(text, ",;\"\t\r\n") < length || text[0] == '#' ||
                        (length > 0 && (text[0] == ' ' || text[length - 1] == ' '));
    fputs(needs_quotes ? "\"" : "", stream);
    fputs(is_formula ? "'" : "", stream);
    for (; *text != '\0'; text++) {
        if (*text == '"') {
            fputc('"', stream);
        }
        fputc(*text, stream);
    }
    fputs(needs_quotes ? "\"" : "", stream);
    fputc(after, stream);
}

void write_number_cell(FILE *stream, double value, char after) {
    if (!isnan(value)) {
        NumberText number = number_text(value);
        fputs(number.text, stream);
    }
    fputc(after, stream);
}
