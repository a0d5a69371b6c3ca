/* Finds the parts of a workbook through their relationships (ECMA-376, part 2), and loads them. */
#include <stdio.h>
#include <stdlib.h>

#include "base/utf8.h"
#include "read/input_limits.h"
#include "read/workbook/loading.h"

typedef struct PartName {
    char text[256];
} PartName;

typedef struct Relation {
    char id[64];
    PartName target;
} Relation;

typedef struct Package {
    Loading loading;
    PartName folder; /* of the part whose relationships are being read, with its last slash */
    PartName workbook, strings, styles;
    Buffer relations;   /* Relation: those to worksheets */
    Buffer sheet_parts; /* PartName, one for each of the book's sheets */
    Buffer sheets;      /* Sheet */
    bool is_workbook;
} Package;

static PartName resolved(const Package *package, const char *target) {
    PartName name;
    Span folder = span_of(target[0] == '/' ? "" : package->folder.text);
    target += target[0] == '/';
    for (; span_starts(span_of(target), "../"); target += 3) {
        for (folder.size -= folder.size > 0;
             folder.size > 0 && folder.text[folder.size - 1] != '/';) {
            folder.size--;
        }
    }
    target += span_starts(span_of(target), "./") ? 2 : 0;
    snprintf(name.text, sizeof name.text, "%.*s%s", (int)folder.size, folder.text, target);
    return name;
}

static void enter_relation(void *context, const char *name, const char **attributes) {
    Package *package = context;
    const char *kind = strrchr(xml_attribute(attributes, "Type"), '/');
    if (!xml_is(name, "Relationship") || kind == NULL) {
        return;
    }
    Relation relation = {.target = resolved(package, xml_attribute(attributes, "Target"))};
    if (xml_is(kind, "/officeDocument") && package->workbook.text[0] == '\0') {
        package->workbook = relation.target;
    } else if (xml_is(kind, "/sharedStrings")) {
        package->strings = relation.target;
    } else if (xml_is(kind, "/styles")) {
        package->styles = relation.target;
    } else if (strstr(kind, "sheet") != NULL) {
        /* A chart or a macro on a sheet of its own has no cells. */
        relation.target = xml_is(kind, "/worksheet") ? relation.target : (PartName){""};
        snprintf(relation.id, sizeof relation.id, "%s", xml_attribute(attributes, "Id"));
        if (BUFFER_COUNT(package->relations, Relation) == MAX_SHEETS) {
            archive_fail(&package->loading.archive,
                         "the workbook has more sheets than the limit of %d", MAX_SHEETS);
        } else if (!buffer_append(&package->relations, &relation, sizeof relation)) {
            archive_fail(&package->loading.archive, "out of memory");
        }
    }
}

static void add_sheet(Package *package, const char **attributes) {
    Archive *archive = &package->loading.archive;
    Relation *relations = package->relations.data;
    size_t count = BUFFER_COUNT(package->relations, Relation);
    const char *id = xml_attribute(attributes, "id");
    size_t k = 0;
    while (k < count && !xml_is(relations[k].id, id)) {
        k++;
    }
    if (k == count || id[0] == '\0') {
        archive_damaged(archive, "it lists a sheet that it does not have");
        return;
    }
    relations[k].id[0] = '\0'; /* no part serves two sheets */
    Sheet sheet = {
        .is_hidden = span_among(span_of(xml_attribute(attributes, "state")), "hidden veryhidden")};
    snprintf(sheet.name, sizeof sheet.name, "%s", xml_attribute(attributes, "name"));
    utf8_make_printable(sheet.name);
    if (relations[k].target.text[0] != '\0' &&
        !(buffer_append(&package->sheets, &sheet, sizeof sheet) &&
          buffer_append(&package->sheet_parts, &relations[k].target, sizeof(PartName)))) {
        archive_fail(archive, "out of memory");
    }
}

static void enter_workbook(void *context, const char *name, const char **attributes) {
    Package *package = context;
    if (xml_is(name, "workbook")) {
        package->is_workbook = true;
    } else if (xml_is(name, "workbookPr")) {
        package->loading.counts_from_1904 |= xml_is_set(attributes, "date1904");
    } else if (xml_is(name, "calcPr")) {
        package->loading.asks_for_calculation = xml_is_set(attributes, "fullCalcOnLoad");
    } else if (xml_is(name, "sheet")) {
        add_sheet(package, attributes);
    }
}

static bool refuse_other_archive(Archive *archive) {
    const char *cause = "this zip archive is no workbook: unzip it, or pack its file with gzip";
    if (archive_has(archive, "mimetype") && archive_has(archive, "content.xml")) {
        cause = "this is an OpenDocument file (.ods): save it as .xlsx or CSV";
    } else if (archive_has(archive, "xl/workbook.bin")) {
        cause = "this is a binary workbook (.xlsb): save it as .xlsx or CSV";
    } else if (archive_has(archive, "Index/Document.iwa")) {
        cause = "this is a Numbers document: export it as .xlsx or CSV";
    } else if (archive_has(archive, "_rels/.rels")) {
        cause = "this Office document is no workbook: save the table as .xlsx or CSV";
    }
    return archive_fail(archive, "%s", cause);
}

static bool read_workbook(Package *package) {
    Archive *archive = &package->loading.archive;
    XmlVisitor relations = {enter_relation, NULL, package};
    if (!archive_has(archive, "_rels/.rels") || archive_has(archive, "xl/workbook.bin")) {
        return refuse_other_archive(archive);
    }
    if (!archive_visit(archive, "_rels/.rels", relations)) {
        return false;
    }
    const char *path = package->workbook.text;
    const char *base = strrchr(path, '/') != NULL ? strrchr(path, '/') + 1 : path;
    memcpy(package->folder.text, path, (size_t)(base - path));
    char part[2 * sizeof(PartName) + 16];
    snprintf(part, sizeof part, "%s_rels/%s.rels", package->folder.text, base);
    if (!archive_has(archive, part)) {
        return refuse_other_archive(archive);
    }
    return archive_visit(archive, part, relations) &&
           archive_visit(archive, path, (XmlVisitor){enter_workbook, NULL, package}) &&
           (package->is_workbook || refuse_other_archive(archive));
}

/* XlsxWriter and its kin cannot calculate, and store 0 for every formula. */
static void doubt_stored_zeros(const Book *book) {
    for (int pass = 0; pass < 2; pass++) {
        for (size_t k = 0; k < book->sheet_count; k++) {
            Cell *cells = book->sheets[k].cells.data;
            for (size_t index = 0; index < sheet_cell_count(&book->sheets[k]); index++) {
                Cell *cell = &cells[index];
                if (!cell->is_formula || cell->kind == CELL_UNCALCULATED) {
                    continue;
                }
                if (cell->kind == CELL_TEXT || cell->kind == CELL_ERROR || cell->number != 0) {
                    return;
                }
                cell->kind = pass == 1 ? CELL_UNCALCULATED : cell->kind;
            }
        }
    }
}

static bool read_parts(Package *package) {
    Loading *loading = &package->loading;
    Book *book = loading->book;
    /* Some writers name a part for strings although they have none. */
    bool is_sound =
        (!archive_has(&loading->archive, package->strings.text) ||
         loading_read_strings(loading, package->strings.text)) &&
        (package->styles.text[0] == '\0' || loading_read_styles(loading, package->styles.text));
    const PartName *parts = package->sheet_parts.data;
    for (size_t k = 0; is_sound && k < book->sheet_count; k++) {
        is_sound = loading_read_sheet(loading, parts[k].text, &book->sheets[k]) &&
                   sheet_index(book, &book->sheets[k]);
    }
    if (is_sound && loading->asks_for_calculation) {
        doubt_stored_zeros(book);
    }
    return is_sound;
}

bool book_load(Book *book, const Parse *parse) {
    *book = (Book){parse, .byte_limit = archive_byte_limit(parse->text.size)};
    Package package = {.loading.book = book};
    bool is_sound = archive_open(&package.loading.archive, parse) && read_workbook(&package);
    book->sheets = package.sheets.data;
    book->sheet_count = BUFFER_COUNT(package.sheets, Sheet);
    is_sound = is_sound && read_parts(&package);
    archive_close(&package.loading.archive);
    buffer_free(&package.loading.strings);
    buffer_free(&package.loading.styles);
    buffer_free(&package.relations);
    buffer_free(&package.sheet_parts);
    return is_sound;
}
