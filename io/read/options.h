/* The options that say how to read a file. The command line, study files, help and completion
 * all take them from here. */
#ifndef IO_READ_OPTIONS_H
#define IO_READ_OPTIONS_H

#include "base/digest.h"
#include "base/fault.h"
#include "base/time_unit.h"
#include "read/fields.h"
#include "read/format.h"
#include "schedbound.h"

/* The options that take one word from a list. Each has an enum below, in the list's order; its
 * first value stands for no choice. */
typedef enum Choice {
    CHOICE_SEPARATOR,
    CHOICE_DECIMAL,
    CHOICE_DATES,
    CHOICE_CLOCK,
    CHOICE_TIME_UNIT,
    CHOICE_EMPTY,
    CHOICE_REPEATED_IDS,
    CHOICE_HASH,
    CHOICE_ORDER_WEIGHT,
    CHOICE_HIDDEN,
    CHOICE_ROWS,
    CHOICE_DUE_DAY,
    CHOICE_PAST,
    CHOICE_LAST_ROW,
    CHOICE_OBJECTIVE,
    CHOICE_COUNT
} Choice;

typedef enum Separator {
    SEPARATOR_UNSET,
    SEPARATOR_TAB,
    SEPARATOR_SEMICOLON,
    SEPARATOR_COMMA,
    SEPARATOR_PIPE,
    SEPARATOR_SPACE,   /* any run of spaces and tabs */
    SEPARATOR_GAP,     /* two spaces or more, so that a cell may hold single ones */
    SEPARATOR_ALIGNED, /* by position, so that a cell may be blank */
    SEPARATOR_COUNT
} Separator;

typedef enum DecimalMark { DECIMAL_UNSET, DECIMAL_POINT, DECIMAL_COMMA } DecimalMark;
typedef enum DateOrder { DATES_UNSET, DATES_DMY, DATES_MDY, DATES_YMD } DateOrder;
typedef enum ClockStyle { CLOCK_UNSET, CLOCK_H_MM, CLOCK_M_SS } ClockStyle;
typedef enum EmptyCells { EMPTY_UNSET, EMPTY_DEFAULT, EMPTY_SKIP } EmptyCells;
typedef enum RepeatedIds { REPEATS_UNSET, REPEATS_SEPARATE, REPEATS_FIRST } RepeatedIds;
typedef enum HashRows { HASH_UNSET, HASH_COMMENT, HASH_DATA } HashRows;
typedef enum OrderWeight { ORDER_WEIGHT_UNSET, ORDER_WEIGHT_SUM, ORDER_WEIGHT_MAX } OrderWeight;
typedef enum HiddenCells { HIDDEN_UNSET, HIDDEN_READ, HIDDEN_SKIP } HiddenCells;
typedef enum RowsAre { ROWS_UNSET, ROWS_JOBS, ROWS_MACHINES, ROWS_FIELDS } RowsAre;
typedef enum DueDay { DUE_DAY_UNSET, DUE_DAY_START, DUE_DAY_END } DueDay;
typedef enum PastDates { PAST_UNSET, PAST_NOW } PastDates;
typedef enum LastRow { LAST_ROW_UNSET, LAST_ROW_TOTALS, LAST_ROW_JOB } LastRow;
typedef enum PauseRule { PAUSE_UNSET, PAUSE_YES, PAUSE_NO } PauseRule;

typedef enum Objective {
    OBJECTIVE_UNSET,
    OBJECTIVE_COMPLETION,
    OBJECTIVE_FLOW,
    OBJECTIVE_TARDINESS,
    OBJECTIVE_EARLINESS_TARDINESS,
    OBJECTIVE_LATE_JOBS,
    OBJECTIVE_MAX_TARDINESS,
    OBJECTIVE_MAKESPAN
} Objective;

/* The tables beside that of the jobs. */
typedef enum SideKind { SIDE_NONE, SIDE_SETUPS, SIDE_MACHINES, SIDE_KIND_COUNT } SideKind;

/* Plain data without pointers, so it can be copied. */
typedef struct ReadOptions {
    SbProblem problem; /* SB_NO_PROBLEM: from the format or the data */
    Format format;
    SbCostKind cost_kind;
    FieldSet ignored;
    int32_t machines;    /* 0: as in the file */
    int32_t jobs_each;   /* in orlib-wt; 0: from the file's length */
    int32_t header_line; /* 0: found by its names */
    double ms_per_mb;
    int chosen[CHOICE_COUNT];
    char encoding[40];
    char time_origin[64];
    char sheet[512];    /* of a workbook */
    char weights[1024]; /* WORD=WEIGHT, with commas between */
    char columns[2048]; /* with commas between */
    PauseRule pause;
    char shifts[512]; /* with semicolons between */
    char side_paths[SIDE_KIND_COUNT][1024];
} ReadOptions;

static inline bool read_options_have_sides(const ReadOptions *options) {
    return options->side_paths[SIDE_SETUPS][0] != '\0' ||
           options->side_paths[SIDE_MACHINES][0] != '\0';
}

typedef struct ReadOptionInfo {
    const char *name;     /* without dashes */
    const char *argument; /* as help shows it; NULL for a switch */
    const char *help;
} ReadOptionInfo;

const ReadOptionInfo *read_option_at(int index); /* NULL past the last */

ReadOptions read_options_default(void);

/* A switch takes NULL. */
bool read_options_set(ReadOptions *options, const char *name, const char *value, Fault *fault);

/* Finds the cost kind with this name, or suggests one. */
bool read_cost_kind(const char *name, SbCostKind *kind, Fault *fault);

/* OBJECTIVE_UNSET if there is none of this name. */
Objective read_objective_named(Span name);

/* The word that stands for a choice's value. */
const char *read_choice_word(Choice choice, int value);

/* Of the options that change what is read, the problem aside. An option at its default adds
 * nothing, so stored results keep their keys when a release adds options. A file that an option
 * names counts by its contents. */
Digest read_options_digest(const ReadOptions *options);

#endif
