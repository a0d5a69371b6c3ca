/* Reads instances from a file in any supported format, gzipped or not.
 *
 * A file is a sequence of items, one for each instance. Stepping through them is cheap and parses
 * nothing, so that a master can index ten million lines in constant memory; each rank then seeks
 * to its items and parses them itself. */
#ifndef IO_READ_INPUT_H
#define IO_READ_INPUT_H

#include "base/digest.h"
#include "base/fault.h"
#include "base/legend.h"
#include "read/options.h"
#include "read/text/span.h"
#include "schedbound.h"

typedef struct Input Input;

/* Plain data, which ranks send to each other. */
typedef struct InputPosition {
    uint64_t offset;  /* in the unpacked bytes */
    uint64_t line;    /* from 1 */
    uint64_t ordinal; /* the item's number in its file, from 0 */
} InputPosition;

typedef struct InputItem {
    InputPosition position;
    /* Of the item's text and format, and any side files: neither the file's name nor the item's
     * place counts. */
    Digest content;
    /* The option's, or else the default for this format and data. Never SB_NO_PROBLEM. */
    SbProblem problem;
    /* Its format, JSON, leaves nothing to interpret: every release reads the text alike. */
    bool is_exact;
} InputItem;

typedef enum InputStep { INPUT_ITEM, INPUT_END, INPUT_BROKEN } InputStep;

/* Hears which columns were used and which jobs were left out, a line a call. */
typedef struct InputListener {
    void (*hear)(void *context, bool is_warning, const char *line);
    void *context;
} InputListener;

/* The path and options must outlive the input. A pipe can be read once, and cannot seek. Every
 * fault from these functions starts with the path and, where there is one, the line. */
Input *input_open(const char *path, const ReadOptions *options, Fault *fault);
/* The same, but the memory, unless NULL, stands for the file's content, and the path only names it.
 * The bytes must outlive the input. */
Input *input_open_memory(const char *path, const Span *memory, const ReadOptions *options,
                         Fault *fault);
void input_close(Input *input);

/* INPUT_BROKEN means that the rest of the file cannot be split into items. A file without any
 * item is broken. */
InputStep input_next(Input *input, InputItem *item, Fault *fault);

/* Makes the item at this position the next. */
bool input_seek(Input *input, InputPosition position, Fault *fault);

/* Parses the item that input_next gave last. The instance fits the item's problem, and has a name
 * only if the file gives one. The listener may be NULL. */
SbInstance *input_parse(Input *input, const InputListener *listener, Fault *fault);

/* The same, and fills an empty legend, which may be NULL. The caller frees it; after a failure it
 * is empty. */
SbInstance *input_parse_with_legend(Input *input, const InputListener *listener, Legend *legend,
                                    Fault *fault);

typedef struct InputFormatInfo {
    const char *name;
    const char *summary;
} InputFormatInfo;

const InputFormatInfo *input_format_at(int index); /* NULL past the last */

#endif
