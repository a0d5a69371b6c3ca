#include "read/workbook/reader.h"

#include "read/table/reader.h"
#include "read/workbook/sheets.h"
#include "read/workbook/side_sheets.h"
#include "read/workbook/transcript.h"

typedef struct Workbook {
    Book book;
    Grid grid;
    Transcript transcript;
    SideSheets sides;
} Workbook;

static bool open_workbook(Workbook *workbook, const Parse *parse) {
    *workbook = (Workbook){.grid.book = &workbook->book};
    return book_load(&workbook->book, parse) && sheets_gather(&workbook->book, &workbook->grid) &&
           transcript_write(&workbook->transcript, &workbook->grid) &&
           side_sheets_open(&workbook->sides, &workbook->book, &workbook->transcript.parse.sides);
}

static void close_workbook(Workbook *workbook) {
    side_sheets_free(&workbook->sides);
    transcript_free(&workbook->transcript);
    grid_free(&workbook->grid);
    book_free(&workbook->book);
}

bool workbook_read(Parse *parse) {
    Workbook workbook;
    bool is_sound = open_workbook(&workbook, parse) &&
                    parse_read_rewritten(parse, &workbook.transcript.parse, table_read_instance);
    if (is_sound) {
        transcript_report_flaws(&workbook.transcript);
    }
    close_workbook(&workbook);
    return is_sound;
}

FieldSet workbook_scan_fields(Parse *parse) {
    Workbook workbook;
    FieldSet fields =
        open_workbook(&workbook, parse) ? table_scan_fields(&workbook.transcript.parse) : 0;
    close_workbook(&workbook);
    return fields;
}
