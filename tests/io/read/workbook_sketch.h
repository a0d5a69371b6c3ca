/* Makes a workbook from a sketch, for the tests and the fuzzer. Each part starts with a form feed
 * and a line that says what follows:
 *
 *     =NAME   a sheet as rows of cells between bars; ~NAME is a hidden one
 *     <NAME   a sheet as XML
 *     PATH    any other part, in place of the one that would be made up
 *
 * A row that starts with ~ is hidden, and the row &A1:B2 merges cells. A cell is a number, text, an
 * error such as #N/A, =FORMULA=VALUE or =FORMULA, or @STYLE:NUMBER with a style of SKETCH_STYLES.
 */
#ifndef TESTS_IO_READ_WORKBOOK_SKETCH_H
#define TESTS_IO_READ_WORKBOOK_SKETCH_H

#include <stdio.h>
#include <stdlib.h>
#include <zip.h>

#include "read/text/decimal.h"

/* 1 is a date, 2 a date with a time, 3 h:mm, 4 [h]:mm:ss, and 5 a number of minutes. */
#define SKETCH_STYLES                                                                              \
    "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='0 &quot;min&quot;'/></numFmts>"       \
    "<cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='22'/><xf numFmtId='20'/>"         \
    "<xf numFmtId='46'/><xf numFmtId='164'/></cellXfs></styleSheet>"

typedef struct SketchPart {
    FILE *stream;
    char *text;
    size_t size;
} SketchPart;

static inline void sketch_start(SketchPart *part, const char *head) {
    part->stream = open_memstream(&part->text, &part->size);
    fputs(head, part->stream);
}

/* The first part of a name stays. */
static inline void sketch_finish(SketchPart *part, const char *tail, zip_t *zip, const char *name) {
    fprintf(part->stream, "%s\n", tail); /* libzip would not free an empty text */
    fclose(part->stream);
    zip_source_t *source = zip_source_buffer(zip, part->text, part->size, 1);
    zip_int64_t index = zip_file_add(zip, name, source, 0);
    if (index < 0) {
        zip_source_free(source);
    } else if (part->size < 1 << 20) {
        zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_STORE, 0);
    } else {
        zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_DEFLATE, 4);
    }
}

static inline Span sketch_take(Span *text, char end) {
    const char *found = text->size > 0 ? memchr(text->text, end, text->size) : NULL;
    Span taken = found != NULL ? span_between(text->text, found) : *text;
    *text = span_after(*text, taken.size + (found != NULL));
    return taken;
}

#define WHOLE_SPAN(span) (int)(span).size, (span).text

static inline void sketch_cell(FILE *xml, Span cell) {
    double number = 0;
    Span rest = span_after(cell, cell.size > 0);
    if (cell.size == 0) {
        fputs("<c/>", xml);
    } else if (decimal_read(cell, &number)) {
        fprintf(xml, "<c><v>%.*s</v></c>", WHOLE_SPAN(cell));
    } else if (cell.text[0] == '#') {
        fprintf(xml, "<c t='e'><f>A1</f><v>%.*s</v></c>", WHOLE_SPAN(cell));
    } else if (cell.text[0] == '=') {
        Span formula = sketch_take(&rest, '=');
        fprintf(xml, "<c><f>%.*s</f><v>%.*s</v></c>", WHOLE_SPAN(formula), WHOLE_SPAN(rest));
    } else if (cell.text[0] == '@') {
        Span style = sketch_take(&rest, ':');
        fprintf(xml, "<c s='%.*s'><v>%.*s</v></c>", WHOLE_SPAN(style), WHOLE_SPAN(rest));
    } else {
        fprintf(xml, "<c t='inlineStr'><is><t>%.*s</t></is></c>", WHOLE_SPAN(cell));
    }
}

static inline void sketch_rows(FILE *xml, Span rows) {
    fputs("<worksheet><sheetData>", xml);
    for (Span rest = rows; rest.size > 0;) {
        Span row = sketch_take(&rest, '\n');
        if (!span_starts(row, "&")) {
            bool is_hidden = span_starts(row, "~");
            fprintf(xml, "<row hidden='%d'>", is_hidden);
            for (row = span_after(row, is_hidden); row.size > 0;) {
                sketch_cell(xml, sketch_take(&row, '|'));
            }
            fputs("</row>", xml);
        }
    }
    fputs("</sheetData><mergeCells>", xml);
    while (rows.size > 0) {
        Span row = sketch_take(&rows, '\n');
        if (span_starts(row, "&")) {
            fprintf(xml, "<mergeCell ref='%.*s'/>", (int)row.size - 1, row.text + 1);
        }
    }
    fputs("</mergeCells></worksheet>", xml);
}

static inline void sketch_parts(zip_t *zip, Span sketch) {
    SketchPart book;
    SketchPart relations;
    SketchPart part;
    sketch_start(&book, "<workbook><sheets>");
    sketch_start(&relations, "<Relationships><Relationship Type='/styles' Target='styles.xml'/>"
                             "<Relationship Type='/sharedStrings' Target='/xl/strings.xml'/>");
    sketch_take(&sketch, '\f');
    for (int number = 1; sketch.size > 0;) {
        Span content = sketch_take(&sketch, '\f');
        Span head = sketch_take(&content, '\n');
        char name[64];
        snprintf(name, sizeof name, "%.*s", SHOWN(head));
        sketch_start(&part, "");
        if (name[0] == '=' || name[0] == '~') {
            sketch_rows(part.stream, content);
        } else {
            fwrite(content.text, 1, content.size, part.stream);
        }
        if (name[0] == '=' || name[0] == '~' || name[0] == '<') {
            fprintf(book.stream, "<sheet name='%s' state='%s' r:id='r%d'/>", name + 1,
                    name[0] == '~' ? "hidden" : "visible", number);
            fprintf(relations.stream, "<Relationship Type='/worksheet' Id='r%d' Target='%d.xml'/>",
                    number, number);
            snprintf(name, sizeof name, "xl/%d.xml", number++);
        }
        sketch_finish(&part, "", zip, name);
    }
    sketch_finish(&book, "</sheets></workbook>", zip, "xl/workbook.xml");
    sketch_finish(&relations, "</Relationships>", zip, "xl/_rels/workbook.xml.rels");
    sketch_start(&part, SKETCH_STYLES);
    sketch_finish(&part, "", zip, "xl/styles.xml");
    sketch_start(&part,
                 "<Relationships><Relationship Type='/officeDocument' Target='xl/workbook.xml'/>");
    sketch_finish(&part, "</Relationships>", zip, "_rels/.rels");
}

static inline void sketch_write(Span sketch, FILE *file) {
    zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *zip = zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    zip_source_keep(memory);
    sketch_parts(zip, sketch);
    if (zip_close(zip) != 0 || zip_source_open(memory) != 0) {
        abort();
    }
    char block[4096];
    for (zip_int64_t size = 0; (size = zip_source_read(memory, block, sizeof block)) > 0;) {
        fwrite(block, 1, (size_t)size, file);
    }
    zip_source_close(memory);
    zip_source_free(memory);
}

#endif
