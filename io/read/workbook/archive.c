#include "read/workbook/archive.h"

#include <expat.h>
#include <stdarg.h>
#include <stdio.h>
#include <zip.h>

#include "base/buffer.h"
#include "read/input_limits.h"

enum { CHUNK = 1 << 16 };

typedef struct Visit {
    Archive *archive;
    XML_Parser parser;
    XmlVisitor visitor;
    Buffer text;
    int depth;
} Visit;

bool archive_fail(Archive *archive, const char *format, ...) {
    if (!archive->has_failed) {
        char cause[sizeof(Fault)];
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(cause, sizeof cause, format, arguments);
        va_end(arguments);
        parse_fail(archive->parse, NULL, "%s", cause);
    }
    archive->has_failed = true;
    return false;
}

bool archive_damaged(Archive *archive, const char *cause) {
    return archive_fail(archive, "the workbook is damaged in its part '%s': %s", archive->part,
                        cause);
}

/* A password wraps the archive in the compound file that .xls uses, as a stream of this name. */
static bool is_encrypted(Span file) {
    static const char STREAM[] = "E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0a\0g\0e";
    for (; file.size >= sizeof STREAM; file = span_after(file, 1)) {
        if (memcmp(file.text, STREAM, sizeof STREAM) == 0) {
            return true;
        }
    }
    return false;
}

static bool refuse_other_file(Archive *archive, Span file) {
    if (!span_starts(file, "\xD0\xCF\x11\xE0")) {
        return archive_fail(archive, "this is not an .xlsx workbook: leave out --format xlsx");
    }
    return archive_fail(archive, "%s",
                        is_encrypted(file)
                            ? "this workbook is encrypted: save a copy without the password"
                            : "this is a workbook in Excel's old format (.xls), or another Office "
                              "file: save it as .xlsx or CSV");
}

bool archive_open(Archive *archive, const Parse *parse) {
    *archive = (Archive){.parse = parse};
    if (!span_starts(parse->text, "PK")) {
        return refuse_other_file(archive, parse->text);
    }
    zip_error_t error;
    zip_error_init(&error);
    zip_source_t *source = zip_source_buffer_create(parse->text.text, parse->text.size, 0, &error);
    archive->zip = source != NULL ? zip_open_from_source(source, ZIP_RDONLY, &error) : NULL;
    if (archive->zip == NULL) {
        zip_source_free(source);
        archive_fail(archive,
                     "this is a workbook or a zip archive that is truncated or damaged (%s): save "
                     "it again, as .xlsx or as CSV",
                     zip_error_strerror(&error));
    }
    zip_error_fini(&error);
    return !archive->has_failed;
}

void archive_close(Archive *archive) {
    if (archive->zip != NULL) {
        zip_discard(archive->zip);
    }
}

/* Names of parts have no case, and some writers on Windows put backslashes in them. */
static zip_int64_t index_of(const Archive *archive, const char *part) {
    zip_int64_t index = zip_name_locate(archive->zip, part, ZIP_FL_NOCASE);
    char other[512];
    snprintf(other, sizeof other, "%s", part);
    for (char *slash = other; (slash = strchr(slash, '/')) != NULL;) {
        *slash = '\\';
    }
    return index >= 0 ? index : zip_name_locate(archive->zip, other, ZIP_FL_NOCASE);
}

bool archive_has(const Archive *archive, const char *part) {
    return index_of(archive, part) >= 0;
}

size_t archive_byte_limit(size_t packed_size) {
    if (packed_size > MAX_WORKBOOK_BYTES / MAX_PACKING_RATIO) {
        return MAX_WORKBOOK_BYTES;
    }
    size_t by_ratio = packed_size * MAX_PACKING_RATIO;
    return by_ratio > UNSUSPECTED_BYTES ? by_ratio : UNSUSPECTED_BYTES;
}

static const char *without_prefix(const char *name) {
    const char *colon = strchr(name, ':');
    return colon != NULL ? colon + 1 : name;
}

static void stop_on_failure(Visit *visit) {
    if (visit->text.failed) {
        archive_fail(visit->archive, "out of memory");
    }
    if (visit->archive->has_failed) {
        XML_StopParser(visit->parser, XML_FALSE);
    }
}

static void hear_start(void *context, const char *name, const char **attributes) {
    Visit *visit = context;
    if (++visit->depth > MAX_XML_DEPTH) {
        archive_damaged(visit->archive, "its elements nest too deeply");
    }
    if (visit->visitor.enter != NULL && !visit->archive->has_failed) {
        visit->visitor.enter(visit->visitor.context, without_prefix(name), attributes);
    }
    visit->text.size = 0;
    stop_on_failure(visit);
}

static void hear_end(void *context, const char *name) {
    Visit *visit = context;
    visit->depth--;
    if (visit->visitor.leave != NULL && !visit->archive->has_failed) {
        Span text = {visit->text.size > 0 ? visit->text.data : "", visit->text.size};
        visit->visitor.leave(visit->visitor.context, without_prefix(name), text);
    }
    visit->text.size = 0;
    stop_on_failure(visit);
}

static void hear_text(void *context, const char *text, int size) {
    Visit *visit = context;
    buffer_append(&visit->text, text, (size_t)size);
    stop_on_failure(visit);
}

/* The standard forbids these declarations, whose entities could expand without bound. */
static void hear_doctype(void *context, const char *name, const char *system_id,
                         const char *public_id, int has_subset) {
    (void)name, (void)system_id, (void)public_id, (void)has_subset;
    Visit *visit = context;
    archive_damaged(visit->archive, "it declares a document type");
    stop_on_failure(visit);
}

/* The sizes that an archive declares may be false, so the bytes are counted as they come. */
static bool count_unpacked(Archive *archive, size_t size) {
    archive->unpacked += size;
    return archive->unpacked <= archive_byte_limit(archive->parse->text.size) ||
           archive_fail(archive,
                        "the workbook unpacks to more than the limit, which is %zu MiB, or %zu MiB "
                        "where that is over %d times its size: save the sheet as CSV",
                        MAX_WORKBOOK_BYTES / MIB, UNSUSPECTED_BYTES / MIB, MAX_PACKING_RATIO);
}

static void feed(Visit *visit, zip_file_t *file) {
    Archive *archive = visit->archive;
    /* Expat scans an unfinished tag anew with each chunk, so the chunks grow with the part. */
    size_t fed = 0;
    for (zip_int64_t count = 1; count > 0 && !archive->has_failed; fed += (size_t)count) {
        int room = (int)(CHUNK + fed / 16);
        void *chunk = XML_GetBuffer(visit->parser, room);
        if (chunk == NULL) {
            archive_fail(archive, "out of memory");
        } else if ((count = zip_fread(file, chunk, (zip_uint64_t)room)) < 0) {
            archive_damaged(archive, zip_file_strerror(file));
        } else if (count_unpacked(archive, (size_t)count) &&
                   XML_ParseBuffer(visit->parser, (int)count, count == 0) != XML_STATUS_OK) {
            archive_damaged(archive, XML_ErrorString(XML_GetErrorCode(visit->parser)));
        }
    }
}

bool archive_visit(Archive *archive, const char *part, XmlVisitor visitor) {
    archive->part = part;
    zip_int64_t index = index_of(archive, part);
    if (index < 0) {
        return archive_damaged(archive, "it is missing");
    }
    zip_file_t *file = zip_fopen_index(archive->zip, (zip_uint64_t)index, 0);
    if (file == NULL) {
        return zip_error_code_zip(zip_get_error(archive->zip)) == ZIP_ER_NOPASSWD
                   ? archive_fail(archive, "this archive is encrypted: save it without a password")
                   : archive_damaged(archive, zip_strerror(archive->zip));
    }
    Visit visit = {archive, XML_ParserCreate(NULL), .visitor = visitor};
    if (visit.parser == NULL) {
        archive_fail(archive, "out of memory");
    } else {
        XML_SetUserData(visit.parser, &visit);
        XML_SetElementHandler(visit.parser, hear_start, hear_end);
        XML_SetCharacterDataHandler(visit.parser, hear_text);
        XML_SetStartDoctypeDeclHandler(visit.parser, hear_doctype);
        feed(&visit, file);
        XML_ParserFree(visit.parser);
    }
    buffer_free(&visit.text);
    zip_fclose(file);
    return !archive->has_failed;
}

const char *xml_attribute(const char **attributes, const char *name) {
    for (; attributes[0] != NULL; attributes += 2) {
        if (xml_is(without_prefix(attributes[0]), name) &&
            !span_starts(span_of(attributes[0]), "xmlns")) {
            return attributes[1];
        }
    }
    return "";
}

bool xml_is_set(const char **attributes, const char *name) {
    return span_among(span_of(xml_attribute(attributes, name)), "1 true");
}

int32_t xml_index(Span text) {
    text = span_trimmed(text);
    int64_t value = 0;
    for (size_t k = 0; k < text.size; k++) {
        value = 10 * value + (text.text[k] - '0');
        if (!is_digit(text.text[k]) || value > INT32_MAX) {
            return -1;
        }
    }
    return text.size > 0 ? (int32_t)value : -1;
}
