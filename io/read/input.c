/* JSON Lines streams through a window. Every other format is loaded whole and cut into parts. */
#include "read/input.h"

#include <stdlib.h>

#include "read/adjust.h"
#include "read/detect.h"
#include "read/formats.h"
#include "read/objective.h"
#include "read/shop/sides.h"
#include "read/text/source.h"

struct Input {
    const char *path;
    const ReadOptions *options;
    Source source;
    SideFiles side_files;
    bool is_started;
    bool is_broken;
    Fault breakage; /* repeated by every call once the input is broken */
    Detection found;
    Parts parts;
    InputPosition next;
    Part current; /* its text is NULL unless input_next has just given an item */
    SbProblem problem;
};

static bool name_the_file(const Input *input, Fault *fault) {
    return fault_set(fault, "%s: %s", input->path, fault->text);
}

Input *input_open(const char *path, const ReadOptions *options, Fault *fault) {
    return input_open_memory(path, NULL, options, fault);
}

Input *input_open_memory(const char *path, const Span *memory, const ReadOptions *options,
                         Fault *fault) {
    Input *input = calloc(1, sizeof *input);
    if (input == NULL) {
        fault_set(fault, "%s: out of memory", path);
        return NULL;
    }
    input->path = path;
    input->options = options;
    input->found.format = options->format;
    input->next.line = 1;
    if (!source_open_memory(&input->source, path, memory, options->encoding, fault) ||
        !detect_workbook(&input->source, &input->found.format, fault)) {
        name_the_file(input, fault);
        input_close(input);
        return NULL;
    }
    if (!side_files_open(&input->side_files, options, fault)) {
        input_close(input);
        return NULL;
    }
    return input;
}

void input_close(Input *input) {
    if (input != NULL) {
        source_close(&input->source);
        side_files_close(&input->side_files);
        free(input->parts.items);
        free(input);
    }
}

static bool is_json(Format format) {
    return format == FORMAT_JSON || format == FORMAT_JSON_LINES;
}

static Parse parse_of(const Input *input, Part part, Fault *fault) {
    return (Parse){.path = input->path,
                   .text = part.text,
                   .first_line = part.line,
                   .is_part = input->found.format == FORMAT_JSON_LINES || input->parts.count > 1,
                   .shows_column =
                       is_json(input->found.format) || input->found.format == FORMAT_DURATIONS,
                   .is_utf8 = input->source.encoding != NULL,
                   .variant = part.variant,
                   .options = input->options,
                   .fault = fault,
                   .side_files = &input->side_files,
                   .cost_kind = SB_NO_COST};
}

static bool load_parts(Input *input, Fault *fault) {
    Source *source = &input->source;

    if (!source_peek_all(source, fault)) {
        return name_the_file(input, fault);
    }
    Span text = source_ahead(source);
    /* DOS's end of file */
    text.size -= !source->is_workbook && text.size > 0 && text.text[text.size - 1] == '\x1A';
    Parse parse = parse_of(input, (Part){text, 1, 0}, fault);
    if (span_trimmed(text).size == 0) {
        return parse_fail(&parse, NULL, "the file is empty");
    }
    if (!detect_whole(&parse, &input->found)) {
        return false;
    }
    const FormatReader *reader = format_reader(input->found.format);
    return reader->split != NULL ? reader->split(&parse, &input->parts)
                                 : parts_add(&parse, &input->parts, text, 0);
}

static bool start(Input *input, Fault *fault) {
    if (!input->is_started) {
        input->is_started = true;
        if (input->found.format == FORMAT_DETECTED &&
            !detect_json(&input->source, input->path, &input->found.format, &input->breakage)) {
            input->is_broken = !name_the_file(input, &input->breakage);
        } else if (input->found.format != FORMAT_JSON_LINES) {
            input->is_broken = !load_parts(input, &input->breakage);
        }
    }
    if (input->is_broken) {
        *fault = input->breakage;
    }
    return !input->is_broken;
}

static InputStep next_line(Input *input, InputPosition *position, Fault *fault) {
    for (;;) {
        Span line;
        if (!source_peek_line(&input->source, 0, &line, fault)) {
            fault_set(fault, "%s:%llu: %s", input->path, (unsigned long long)input->next.line,
                      fault->text);
            return INPUT_BROKEN;
        }
        if (line.size == 0 && input->next.ordinal == 0) {
            fault_set(fault, "%s: the file is empty", input->path);
            return INPUT_BROKEN;
        }
        if (line.size == 0) {
            return INPUT_END;
        }
        *position = input->next;
        position->offset = source_offset(&input->source);
        input->source.cursor += line.size;
        input->next.line++;
        Span filled = span_trimmed(line);
        if (filled.size > 0 && !span_is(filled, "\x1A")) {
            input->current = (Part){span_between(line.text, span_end(filled)), position->line, 0};
            return INPUT_ITEM;
        }
    }
}

static InputStep next_part(Input *input, InputPosition *position) {
    if (input->next.ordinal >= input->parts.count) {
        return INPUT_END;
    }
    input->current = input->parts.items[input->next.ordinal];
    size_t within = (size_t)(input->current.text.text - input->source.window);
    *position = (InputPosition){input->source.window_offset + within, input->current.line,
                                input->next.ordinal};
    return INPUT_ITEM;
}

/* Stored results are keyed by this, so it must never change: the text, then the format's name,
 * then the variant unless it is the first. JSON and JSON Lines are one format here, without the
 * white space around an instance. A table is `csv` even where it turns out to be sacct's. */
static Digest content_digest(const Input *input, Part part) {
    bool is_table = input->found.format == FORMAT_SACCT && input->options->format != FORMAT_SACCT;
    Format format = is_table ? FORMAT_CSV : input->found.format;
    Span text = is_json(format) ? span_trimmed(part.text) : part.text;
    const char *name = format_reader(is_json(format) ? FORMAT_JSON : format)->info.name;
    Digest digest = digest_with_text(digest_of(text.text, text.size), name);
    return part.variant == 0 ? digest
                             : digest_with_text(digest, (char[]){(char)('0' + part.variant), 0});
}

InputStep input_next(Input *input, InputItem *item, Fault *fault) {
    input->current.text.text = NULL;
    if (!start(input, fault)) {
        return INPUT_BROKEN;
    }
    InputStep step = input->found.format == FORMAT_JSON_LINES
                         ? next_line(input, &item->position, fault)
                         : next_part(input, &item->position);
    if (step != INPUT_ITEM) {
        return step;
    }
    input->next.ordinal++;
    input->problem = input->options->problem;
    if (input->problem == SB_NO_PROBLEM) {
        Fault postponed; /* input_parse meets it again */
        Parse parse = parse_of(input, input->current, &postponed);
        input->problem = format_default_problem(input->found.format, &parse);
        free(parse.converted);
    }
    item->content = side_files_digest(&input->side_files, content_digest(input, input->current));
    item->problem = input->problem;
    item->is_exact = is_json(input->found.format);
    return INPUT_ITEM;
}

bool input_seek(Input *input, InputPosition position, Fault *fault) {
    input->current.text.text = NULL;
    if (!start(input, fault)) {
        return false;
    }
    if (input->found.format == FORMAT_JSON_LINES &&
        !source_seek(&input->source, position.offset, fault)) {
        return name_the_file(input, fault);
    }
    input->next = position;
    return true;
}

static void report_format(const Input *input, const Parse *parse) {
    const FormatReader *reader = format_reader(input->found.format);
    const char *name = reader->info.name;
    if (input->found.guess[0] != '\0' && input->next.ordinal == 1) {
        parse_warn(parse, NULL,
                   "the layout is a guess, from how many numbers there are: %s. --format %s "
                   "confirms it; for a table with a job in each row, name its columns, as in "
                   "%s",
                   input->found.guess, name, input->found.as_table);
    }
    if (input->options->format != input->found.format && input->found.format > FORMAT_CSV) {
        parse_note(parse, "read as --format %s", name);
    }
    if (input->options->columns[0] != '\0' && !reader->takes_columns) {
        parse_warn(parse, NULL, "--columns is not used, since the format %s has no columns", name);
    }
    if (input->options->sheet[0] != '\0' && input->found.format != FORMAT_XLSX) {
        parse_warn(parse, NULL, "--sheet is not used, since this file is no workbook");
    }
}

SbInstance *input_parse(Input *input, const InputListener *listener, Fault *fault) {
    return input_parse_with_legend(input, listener, NULL, fault);
}

SbInstance *input_parse_with_legend(Input *input, const InputListener *listener, Legend *legend,
                                    Fault *fault) {
    if (input->current.text.text == NULL) {
        fault_set(fault, "%s: there is no instance at this place", input->path);
        return NULL;
    }
    Parse parse = parse_of(input, input->current, fault);
    parse.listener = listener;
    parse.legend = legend;
    const FormatReader *reader = format_reader(input->found.format);
    report_format(input, &parse);
    SbInstance *instance = format_build(reader, &parse);
    if (instance != NULL && !adjust_instance(&parse, instance, input->problem)) {
        sb_instance_free(instance);
        instance = NULL;
    }
    if (instance != NULL && parse.cost_kind != SB_NO_COST && input->problem != SB_MINCOST &&
        input->problem != SB_GENERAL && objective_in_force(&parse) == OBJECTIVE_UNSET) {
        parse_warn(&parse, NULL,
                   "the problem '%s' does not use the file's cost '%s': --problem mincost does",
                   sb_problem_name(input->problem), sb_cost_kind_name(parse.cost_kind));
    }
    if (instance == NULL && legend != NULL) {
        legend_free(legend);
    }
    free(parse.converted);
    return instance;
}
