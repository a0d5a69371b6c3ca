#include "read/shop/sides.h"

#include <stdlib.h>

#include "read/workbook/side_sheets.h"

bool sides_have(const Parse *parse, SideKind kind) {
    const Side *side = parse->sides;
    while (side != NULL && side->kind != kind) {
        side = side->next;
    }
    return side != NULL;
}

bool side_files_open(SideFiles *files, const ReadOptions *options, Fault *fault) {
    for (SideKind kind = SIDE_SETUPS; kind < SIDE_KIND_COUNT; kind++) {
        const char *path = options->side_paths[kind];
        Source *source = &files->sources[kind];
        files->is_open[kind] = path[0] != '\0';
        if (files->is_open[kind] && !(source_open(source, path, options->encoding, fault) &&
                                      source_peek_all(source, fault))) {
            return fault_set(fault, "%s: %s", path, fault->text);
        }
    }
    return true;
}

void side_files_close(SideFiles *files) {
    for (SideKind kind = SIDE_SETUPS; kind < SIDE_KIND_COUNT; kind++) {
        if (files->is_open[kind]) {
            source_close(&files->sources[kind]);
        }
    }
}

Digest side_files_digest(const SideFiles *files, Digest digest) {
    for (SideKind kind = SIDE_SETUPS; kind < SIDE_KIND_COUNT; kind++) {
        if (files->is_open[kind]) {
            Span text = source_ahead(&files->sources[kind]);
            digest = digest_with_text(digest, kind == SIDE_SETUPS ? "setups" : "machine-table");
            digest = digest_join(digest, digest_of(text.text, text.size));
        }
    }
    return digest;
}

typedef struct OpenFile {
    Parse parse;
    Side side;
    Book book;
    SideSheets sheets;
} OpenFile;

static bool attach(Parse *parse, const ReadOptions *options, SideKind kind, OpenFile *file) {
    const Source *source = &parse->side_files->sources[kind];
    Span text = source_ahead(source);
    /* DOS's end of file */
    text.size -= !source->is_workbook && text.size > 0 && text.text[text.size - 1] == '\x1A';
    file->parse = (Parse){options->side_paths[kind],
                          text,
                          1,
                          .is_utf8 = source->encoding != NULL,
                          .options = options,
                          .listener = parse->listener,
                          .fault = parse->fault,
                          .builder = parse->builder};
    if (source->is_workbook) {
        return book_load(&file->book, &file->parse) && side_sheets_choose(&file->book, kind) &&
               side_sheets_open(&file->sheets, &file->book, &parse->sides);
    }
    file->side = (Side){parse->sides, kind, &file->parse, ""};
    parse->sides = &file->side;
    return parse_decode(&file->parse);
}

bool side_files_read_with(Parse *parse, bool (*read)(Parse *parse)) {
    if (!read_options_have_sides(parse->options)) {
        return read(parse);
    }
    ReadOptions options = *parse->options;
    options.chosen[CHOICE_SEPARATOR] = SEPARATOR_UNSET;
    OpenFile files[SIDE_KIND_COUNT] = {0};
    bool is_sound = true;
    for (SideKind kind = SIDE_SETUPS; is_sound && kind < SIDE_KIND_COUNT; kind++) {
        is_sound = !parse->side_files->is_open[kind] || attach(parse, &options, kind, &files[kind]);
    }
    is_sound = is_sound && read(parse);
    parse->sides = NULL;
    for (SideKind kind = SIDE_SETUPS; kind < SIDE_KIND_COUNT; kind++) {
        side_sheets_free(&files[kind].sheets);
        book_free(&files[kind].book);
        free(files[kind].parse.converted);
    }
    return is_sound;
}
