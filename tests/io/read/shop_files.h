/* Saves a table with its sides, or a workbook, from one text. */
#ifndef TESTS_IO_READ_SHOP_FILES_H
#define TESTS_IO_READ_SHOP_FILES_H

#include "io/read/reading.h"
#include "io/read/workbook_sketch.h"

/* What follows these goes to the files "setups" and "machines". */
#define SETUPS "\vsetups\n"
#define MACHINES "\vmachines\n"

/* Each file may be a workbook's sketch. */
static inline void save_files(const char *text) {
    for (Span rest = span_of(text); rest.size > 0;) {
        bool is_first = rest.text == text;
        Span part = sketch_take(&rest, '\v');
        const char *path = is_first                                   ? INPUT_PATH
                           : span_is(span_take_line(&part), "setups") ? "setups"
                                                                      : "machines";
        unlink(path);
        FILE *file = fopen(path, "wb");
        require(file != NULL, "cannot write %s", path);
        if (span_starts(part, "\f")) {
            sketch_write(part, file);
        } else {
            fwrite(part.text, 1, part.size, file);
        }
        fclose(file);
    }
}

static inline void remove_sides(void) {
    unlink("setups");
    unlink("machines");
}

typedef struct OptionLine {
    char text[256];
} OptionLine;

/* With the options that name the text's sides. */
static inline OptionLine options_for(const char *text, const char *others) {
    OptionLine line;
    int size = snprintf(line.text, sizeof line.text, "%s%s%s",
                        strstr(text, SETUPS) != NULL ? "--setups setups " : "",
                        strstr(text, MACHINES) != NULL ? "--machine-table machines " : "",
                        others != NULL ? others : "");
    line.text[size > 0 && line.text[size - 1] == ' ' ? size - 1 : size] = '\0';
    return line;
}

#endif
