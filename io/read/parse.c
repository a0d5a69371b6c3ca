#include "read/parse.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "read/input_limits.h"
#include "read/text/encoding.h"

unsigned long long parse_line(const Parse *parse, const char *place) {
    return parse->first_line + span_line_breaks(span_between(parse->text.text, place));
}

static size_t column_of(const Parse *parse, const char *place) {
    size_t column = 1;
    for (; place > parse->text.text && place[-1] != '\n' && place[-1] != '\r'; place--) {
        column += ((unsigned char)place[-1] & 0xC0U) != 0x80;
    }
    return column;
}

PRINTF_LIKE(4, 0)
static void compose(const Parse *parse, const char *place, Fault *message, const char *format,
                    va_list arguments) {
    char cause[sizeof message->text];
    vsnprintf(cause, sizeof cause, format, arguments);
    /* A quoted row would show its tabs as question marks. */
    for (char *tab = cause; (tab = strchr(tab, '\t')) != NULL;) {
        *tab = ' ';
    }
    if (place != NULL && parse->locator != NULL) {
        Site site = {"", ""};
        parse->locator->locate(parse->locator->context, place, &site);
        bool has_flaw = message == parse->fault && site.flaw[0] != '\0';
        fault_set(message, "%s: %s: %s", parse->path, site.name, has_flaw ? site.flaw : cause);
    } else if (place == NULL && !parse->is_part) {
        fault_set(message, "%s: %s", parse->path, cause);
    } else if (place != NULL && parse->shows_column) {
        fault_set(message, "%s:%llu:%zu: %s", parse->path, parse_line(parse, place),
                  column_of(parse, place), cause);
    } else {
        fault_set(message, "%s:%llu: %s", parse->path,
                  parse_line(parse, place != NULL ? place : parse->text.text), cause);
    }
}

bool parse_fail(const Parse *parse, const char *place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    compose(parse, place, parse->fault, format, arguments);
    va_end(arguments);
    return false;
}

bool parse_out_of_memory(const Parse *parse) {
    return parse_fail(parse, NULL, "out of memory");
}

PRINTF_LIKE(4, 0)
static void tell(const Parse *parse, const char *place, bool is_warning, const char *format,
                 va_list arguments) {
    if (parse->listener != NULL) {
        Fault message;
        compose(parse, place, &message, format, arguments);
        parse->listener->hear(parse->listener->context, is_warning, message.text);
    }
}

void parse_warn(const Parse *parse, const char *place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tell(parse, place, true, format, arguments);
    va_end(arguments);
}

void parse_note(const Parse *parse, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tell(parse, NULL, false, format, arguments);
    va_end(arguments);
}

void parse_warn_of(const Parse *parse, Occurrences occurrences, const char *thing, const char *kind,
                   const char *effect) {
    if (occurrences.count > 0) {
        parse_warn(parse, occurrences.first, "%lld %s%s %s, first here: %s",
                   (long long)occurrences.count, thing, plural(occurrences.count), kind, effect);
    }
}

bool parse_read_rewritten(Parse *parse, Parse *rewritten, bool (*read)(Parse *parse)) {
    bool is_sound = read(rewritten);
    Parse found = *rewritten;
    found.text = parse->text;
    found.options = parse->options;
    found.locator = parse->locator;
    found.sides = parse->sides;
    *parse = found;
    return is_sound;
}

static bool convert_windows_text(Parse *parse) {
    iconv_t converter = NULL;
    if (!encoding_open("WINDOWS-1252", &converter)) {
        return parse_fail(parse, NULL, "the text is not UTF-8, and this system cannot convert it");
    }
    size_t left = parse->text.size;
    size_t room = 3 * left;
    char *from = (char *)parse->text.text;
    char *to = parse->converted = malloc(room);
    bool is_valid = to != NULL && iconv(converter, &from, &left, &to, &room) != (size_t)-1;
    iconv_close(converter);
    if (parse->converted == NULL) {
        return parse_out_of_memory(parse);
    }
    if (!is_valid) {
        return parse_fail(parse, from,
                          "the text is neither UTF-8 nor Windows-1252: name its encoding with "
                          "--encoding");
    }
    parse->text = span_between(parse->converted, to);
    return true;
}

bool parse_decode(Parse *parse) {
    const char *flaw = encoding_first_flaw(parse->text);
    if (flaw == NULL) {
        return true;
    }
    const char *zero = memchr(parse->text.text, '\0', parse->text.size);
    if (zero != NULL) {
        return parse_fail(parse, zero, "there is a NUL byte: the file is damaged, or is not text");
    }
    if (parse->is_utf8 || encoding_has_utf8(parse->text)) {
        return parse_fail(parse, flaw,
                          "the byte 0x%02X is not valid in this UTF-8 text: repair it, or name "
                          "another encoding with --encoding",
                          (unsigned char)*flaw);
    }
    parse_warn(parse, flaw,
               "the text is not UTF-8, and is read as Windows-1252; --encoding names another");
    return convert_windows_text(parse);
}

bool parse_allow_implied(const Parse *parse, const char *place, int64_t jobs, int64_t machines) {
    return jobs * machines <= MAX_IMPLIED_PAIRS ||
           parse_fail(parse, place,
                      "%lld jobs or entries on each of %lld machines are more than the limit of %d "
                      "pairs",
                      (long long)jobs, (long long)machines, MAX_IMPLIED_PAIRS);
}

int32_t parse_add_id(const Parse *parse, const char *place, IdTable *table, Field field, Span id) {
    if (id.size == 0 || id.size > SB_MAX_ID_BYTES) {
        parse_fail(parse, place, "the %s id '%.*s' must have 1 to %d bytes", field_name(field),
                   SHOWN(id), SB_MAX_ID_BYTES);
        return -1;
    }
    int32_t most = field == FIELD_MACHINE ? SB_MAX_MACHINES : SB_MAX_JOBS;
    int32_t index = id_table_add(table, id);
    if (index == ID_NO_MEMORY) {
        parse_out_of_memory(parse);
    } else if (index >= most) {
        parse_fail(parse, place, "there are more %ss than the limit of %d", field_name(field),
                   most);
    }
    return index >= 0 && index < most ? index : -1;
}

bool parse_number_ids(const Parse *parse, IdTable *table, int32_t count) {
    for (int32_t index = table->count; index < count; index++) {
        if (id_table_add(table, span_of(sb_id(&(SbIds){0}, index, &(SbIdBuffer){{0}}))) < 0) {
            return parse_out_of_memory(parse);
        }
    }
    return true;
}

bool parse_add_row_job(const Parse *parse, const char *place, RowIds *ids, RepeatedIds rule,
                       Span id, double weight, int32_t *job) {
    int32_t next = ids->table.count;
    *job = parse_add_id(parse, place, &ids->table, FIELD_JOB, id);
    if (*job >= 0 && *job < next) {
        if (rule == REPEATS_UNSET) {
            return parse_fail(
                parse, place,
                "the job id '%.*s' is repeated: keep each row as a job with "
                "--repeated-ids separate, or only the first with --repeated-ids first",
                SHOWN(id));
        }
        ids->first_repeat = ids->repeat_count++ == 0 ? place : ids->first_repeat;
        if (rule == REPEATS_FIRST) {
            *job = -1;
            return true;
        }
    }
    /* The job's number tells the copies apart, at one attempt unless the file has that id too. */
    for (long long number = next + 1; *job >= 0 && *job < next; number += next) {
        char renamed[SB_MAX_ID_BYTES + 24];
        snprintf(renamed, sizeof renamed, "%.*s#%lld", (int)id.size, id.text, number);
        *job = parse_add_id(parse, place, &ids->table, FIELD_JOB, span_of(renamed));
    }
    if (*job >= 0) {
        sb_builder_add_job(parse->builder, id_table_at(&ids->table, *job).text, weight);
    }
    return *job >= 0;
}

void parse_report_repeats(const Parse *parse, const RowIds *ids, RepeatedIds rule) {
    if (ids->repeat_count > 0) {
        parse_warn(parse, ids->first_repeat, "%lld row%s with a repeated job id, first here: %s",
                   (long long)ids->repeat_count, plural(ids->repeat_count),
                   rule == REPEATS_FIRST ? "left out"
                                         : "each is a job of its own, named ID#NUMBER "
                                           "(--repeated-ids first leaves them out)");
    }
}
