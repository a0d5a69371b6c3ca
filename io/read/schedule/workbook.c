/* Picks the sheet that holds a schedule. */
#include <stdio.h>
#include <strings.h>

#include "read/schedule/forms.h"
#include "read/workbook/tidy.h"
#include "read/workbook/transcript.h"

static Sheet *sheet_named(const Book *book, const char *name) {
    for (size_t k = 0; k < book->sheet_count; k++) {
        if (strcasecmp(book->sheets[k].name, name) == 0) {
            return &book->sheets[k];
        }
    }
    return NULL;
}

/* Without a listing, it only scores the sheet's titles. */
static bool visit_sheet(Book *book, const Sheet *sheet, Listing *listing, int *score) {
    Grid grid = {.book = book};
    Transcript transcript = {0};
    bool is_sound = grid_from_sheet(&grid, sheet) && transcript_write(&transcript, &grid);
    if (is_sound && listing != NULL) {
        listing_start_text(listing, &transcript.parse);
        is_sound = schedule_read_text(listing);
        listing_start_text(listing, book->parse);
        sheet_report(book, sheet);
    } else if (is_sound) {
        *score = schedule_title_score(&transcript.parse);
    }
    transcript_free(&transcript);
    grid_free(&grid);
    return is_sound;
}

static const Sheet *choose_sheet(Book *book, const char *name) {
    const Sheet *best = sheet_named(book, name != NULL ? name : "Schedule");
    best = best == NULL && name == NULL ? sheet_named(book, "Plan") : best;
    if (best != NULL && sheet_cell_count(best) > 0) {
        return best;
    }
    if (name != NULL) {
        parse_fail(book->parse, NULL, "the workbook has no sheet '%s', or it is empty", name);
        return NULL;
    }
    const Sheet *rival = best = NULL;
    int best_score = -1;
    for (size_t k = 0; k < book->sheet_count; k++) {
        const Sheet *sheet = &book->sheets[k];
        int score = -1;
        if (sheet_cell_count(sheet) > 0 && !sheet->is_hidden &&
            !visit_sheet(book, sheet, NULL, &score)) {
            return NULL;
        }
        rival = score > best_score ? NULL : score == best_score ? sheet : rival;
        best = score > best_score ? sheet : best;
        best_score = score > best_score ? score : best_score;
    }
    if (best == NULL) {
        parse_fail(book->parse, NULL, "the workbook is empty");
    } else if (rival != NULL) {
        parse_fail(book->parse, NULL,
                   "the sheets '%s' and '%s' may both hold the schedule: pick one with "
                   "--schedule-sheet",
                   best->name, rival->name);
    }
    return rival == NULL ? best : NULL;
}

bool schedule_read_workbook(Listing *listing) {
    Book book = {0};
    bool is_sound = book_load(&book, listing->parse);
    for (size_t k = 0; is_sound && k < book.sheet_count; k++) {
        is_sound = sheet_tidy(&book, &book.sheets[k]);
    }
    const Sheet *sheet = is_sound ? choose_sheet(&book, listing->reading->sheet) : NULL;
    is_sound = sheet != NULL;
    if (is_sound) {
        snprintf(listing->schedule->sheet, sizeof listing->schedule->sheet, "%s", sheet->name);
        parse_note(book.parse, "the schedule is on the sheet '%s'", sheet->name);
    }
    /* `solve` goes on in "Schedule 2" after a full sheet. */
    for (int number = 2; is_sound && sheet != NULL; number++) {
        char name[32];
        snprintf(name, sizeof name, "Schedule %d", number);
        is_sound = visit_sheet(&book, sheet, listing, NULL);
        sheet = sheet_filled_count(sheet, ROWS) == SHEET_ROWS ? sheet_named(&book, name) : NULL;
    }
    book_free(&book);
    return is_sound;
}
