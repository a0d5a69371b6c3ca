#include "plan/inputs.h"

#include <dirent.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "read/text/source.h"

enum { DEEPEST_FOLDER = 20 };

/* Leaves out hidden files, the locks of open workbooks, notes, and our own output, which may lie
 * among its inputs. */
static int may_hold_instances(const struct dirent *entry) {
    static const char *const SKIPPED[] = {".*",        "*~",    "*.h5",    "*.hdf5",
                                          "*.journal", "*.md",  "README*", "LICEN[CS]E*",
                                          "*.html",    "*.svg", "~$*"};
    for (size_t k = 0; k < sizeof SKIPPED / sizeof SKIPPED[0]; k++) {
        if (fnmatch(SKIPPED[k], entry->d_name, 0) == 0) {
            return 0;
        }
    }
    return 1;
}

static int by_name(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

static bool expand_path(const char *path, int depth, Buffer *paths, Fault *fault) {
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (!exists || S_ISREG(status.st_mode)) {
        buffer_append_text(paths, path);
        return !paths->failed || fault_out_of_memory(fault);
    }
    if (!S_ISDIR(status.st_mode)) {
        return depth > 0 || fault_set(fault,
                                      "%s is a pipe or device, but every rank must be able to "
                                      "read an input again: save it to a file first",
                                      path);
    }
    if (depth > DEEPEST_FOLDER) {
        return fault_set(fault, "%s: folders nest more than %d deep; is a link going in a circle?",
                         path, DEEPEST_FOLDER);
    }
    struct dirent **entries = NULL;
    int count = scandir(path, &entries, may_hold_instances, by_name);
    bool is_sound = count >= 0 || fault_set_errno(fault, "%s", path);
    for (int k = 0; k < count; k++) {
        char inner[PATH_MAX];
        snprintf(inner, sizeof inner, "%s%s%s", path, path[strlen(path) - 1] == '/' ? "" : "/",
                 entries[k]->d_name);
        is_sound = is_sound && expand_path(inner, depth + 1, paths, fault);
        free(entries[k]);
    }
    free(entries);
    return is_sound;
}

static bool expand_line(const char *list, char *line, Buffer *paths, Fault *fault) {
    line += strspn(line, " \t");
    size_t length = strlen(line);
    while (length > 0 && strchr(" \t\r\n", line[length - 1]) != NULL) {
        line[--length] = '\0';
    }
    if (length == 0 || line[0] == '#') {
        return true;
    }
    const char *slash = strrchr(list, '/');
    char beside[2 * PATH_MAX];
    snprintf(beside, sizeof beside, "%.*s%s", slash == NULL ? 0 : (int)(slash - list) + 1, list,
             line);
    bool is_beside = line[0] != '/' && access(beside, F_OK) == 0;
    return expand_path(is_beside ? beside : line, 0, paths, fault);
}

static bool expand_list(const char *list, Buffer *paths, Fault *fault) {
    Source source;
    bool is_sound =
        source_open(&source, list, "", fault) || fault_set(fault, "%s: %s", list, fault->text);
    Span line = {0};
    for (size_t number = 1; is_sound; number++, source.cursor += line.size) {
        char path[PATH_MAX];
        if (!source_peek_line(&source, 0, &line, fault)) {
            is_sound = fault_set(fault, "%s:%zu: %s", list, number, fault->text);
        } else if (line.size == 0) {
            break;
        } else if (line.size >= sizeof path || memchr(line.text, '\0', line.size) != NULL) {
            is_sound = fault_set(fault, "%s:%zu: this is not a path", list, number);
        } else {
            snprintf(path, sizeof path, "%.*s", (int)line.size, line.text);
            is_sound = expand_line(list, path, paths, fault);
        }
    }
    source_close(&source);
    return is_sound;
}

bool expand_input(const char *input, Buffer *paths, Fault *fault) {
    size_t before = paths->size;
    bool is_sound = input[0] == '@' ? expand_list(input + 1, paths, fault)
                                    : expand_path(input, 0, paths, fault);
    return is_sound && (paths->size > before || fault_set(fault, "%s holds no input files", input));
}

FileStamp stamp_of(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return (FileStamp){.size = -1};
    }
    return (FileStamp){status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
}
