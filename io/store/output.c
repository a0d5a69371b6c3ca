#include "store/output.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "result/reader.h"

#define JOURNAL_PREFIX "journal-"
#define DRAFT_PREFIX "draft-"
#define OUTSET_PREFIX "outset"

static Path in_folder(const Output *output, const char *name) {
    Path path;
    snprintf(path.text, sizeof path.text, "%s/%.60s", output->folder, name);
    return path;
}

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool output_locate(Output *output, const char *path, Fault *fault) {
    *output = (Output){0};
    char target[PATH_MAX];
    struct stat status;
    if (lstat(path, &status) == 0 && S_ISLNK(status.st_mode)) {
        if (realpath(path, target) == NULL) {
            return fault_set_errno(fault, "cannot follow the link %s", path);
        }
        path = target;
    }
    size_t length = strlen(path);
    if (length == 0 || length >= sizeof output->path || path[length - 1] == '/') {
        return fault_set(fault, "'%s' cannot be the name of a result file", path);
    }
    memcpy(output->path, path, length + 1);
    snprintf(output->folder, sizeof output->folder, "%s.journal", output->path);
    return true;
}

Path output_journal(const Output *output, int rank) {
    char name[64];
    snprintf(name, sizeof name, JOURNAL_PREFIX "%06" PRIu64 "-%06d", output->attempt, rank);
    return in_folder(output, name);
}

Path output_draft(const Output *output) {
    char name[64];
    snprintf(name, sizeof name, DRAFT_PREFIX "%06" PRIu64 ".h5", output->attempt);
    return in_folder(output, name);
}

Path output_probe(const Output *output) {
    return in_folder(output, DRAFT_PREFIX "probe.h5");
}

static int is_journal(const struct dirent *entry) {
    return starts_with(entry->d_name, JOURNAL_PREFIX);
}

bool output_list_journals(const Output *output, Buffer *paths, Fault *fault) {
    struct dirent **entries = NULL;
    int count = scandir(output->folder, &entries, is_journal, alphasort);
    if (count < 0) {
        return errno == ENOENT || fault_set_errno(fault, "cannot read %s", output->folder);
    }
    for (int k = 0; k < count; k++) {
        Path path = in_folder(output, entries[k]->d_name);
        buffer_append_text(paths, path.text);
        free(entries[k]);
    }
    free(entries);
    return !paths->failed || fault_out_of_memory(fault);
}

/* Visits the folder's files with this prefix. Returns the highest number that follows it. */
static uint64_t sweep(const Output *output, const char *prefix, bool removes) {
    uint64_t highest = 0;
    DIR *folder = opendir(output->folder);
    if (folder == NULL) {
        return highest;
    }
    for (struct dirent *entry = readdir(folder); entry != NULL; entry = readdir(folder)) {
        if (starts_with(entry->d_name, prefix)) {
            uint64_t number = strtoull(entry->d_name + strlen(prefix), NULL, 10);
            highest = number > highest ? number : highest;
            if (removes) {
                unlinkat(dirfd(folder), entry->d_name, 0);
            }
        }
    }
    closedir(folder);
    return highest;
}

static bool inspect(Output *output, Fault *fault) {
    output->exists = stat(output->path, &output->found) == 0;
    if (!output->exists) {
        return errno == ENOENT || fault_set_errno(fault, "cannot write %s", output->path);
    }
    ResultFile *file = result_file_open(output->path, fault);
    if (file == NULL) {
        return fault_set(fault, "%s. It will not be overwritten: choose another output",
                         fault->text);
    }
    result_file_close(file);
    return access(output->path, W_OK) == 0 ||
           fault_set_errno(fault, "cannot write %s", output->path);
}

bool output_claim(Output *output, Fault *fault) {
    /* The first look leaves no folder beside a file that is not ours. The second is the one that
     * counts, since another run may have finished in between. */
    if (!inspect(output, fault)) {
        return false;
    }
    output->lock = lock_take(output->folder, output->path, fault);
    if (output->lock == NULL || !inspect(output, fault)) {
        return false;
    }
    sweep(output, DRAFT_PREFIX, true);
    output->attempt = sweep(output, JOURNAL_PREFIX, false) + 1;
    return true;
}

void output_release(Output *output) {
    if (output->lock != NULL && lock_is_still_held(output->lock)) {
        sweep(output, DRAFT_PREFIX, true);
    }
    lock_release(output->lock);
    output->lock = NULL;
}

static bool sync_path(const char *path) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    /* Some file systems cannot sync a folder. */
    bool synced = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
    int cause = errno;
    if (descriptor >= 0) {
        close(descriptor);
    }
    errno = cause;
    return synced;
}

static bool move_draft(const Output *output, const char *target, Fault *fault) {
    Path draft = output_draft(output);
    Path parent = in_folder(output, "..");
    if (!lock_is_still_held(output->lock)) {
        return fault_set(fault, "another run has taken over %s", output->path);
    }
    return (sync_path(draft.text) && rename(draft.text, target) == 0 && sync_path(parent.text)) ||
           fault_set_errno(fault, "cannot write %s", target);
}

bool output_is_undisturbed(const Output *output, Fault *fault) {
    struct stat now;
    const struct stat *found = &output->found;
    return stat(output->path, &now) != 0 ||
           (output->exists && now.st_ino == found->st_ino && now.st_size == found->st_size &&
            now.st_mtim.tv_sec == found->st_mtim.tv_sec &&
            now.st_mtim.tv_nsec == found->st_mtim.tv_nsec) ||
           fault_set(fault, "something else wrote %s meanwhile, so it is left as it is",
                     output->path);
}

bool output_publish(Output *output, Fault *fault) {
    struct stat now;
    if (!output_is_undisturbed(output, fault)) {
        return false;
    }
    if (stat(output->path, &now) == 0) {
        Path draft = output_draft(output);
        chmod(draft.text, now.st_mode & 0777U);
    }
    return move_draft(output, output->path, fault);
}

static void name_aside(const Output *output, const char *word, Path *aside) {
    size_t stem = strlen(output->path);
    if (stem > 3 && strcmp(output->path + stem - 3, ".h5") == 0) {
        stem -= 3;
    }
    int number = 0;
    do {
        snprintf(aside->text, sizeof aside->text, "%.*s.%s-%d.h5", (int)stem, output->path, word,
                 ++number);
    } while (lstat(aside->text, &(struct stat){0}) == 0);
}

bool output_publish_aside(const Output *output, Path *aside, Fault *fault) {
    name_aside(output, "replaced", aside);
    return move_draft(output, aside->text, fault);
}

static bool copy_file(const char *source, const char *target) {
    FILE *from = fopen(source, "rb");
    if (from == NULL) {
        return false;
    }
    FILE *to = fopen(target, "wb");
    char block[1 << 16];
    size_t size = sizeof block;
    bool is_copied = to != NULL;
    while (is_copied && size == sizeof block) {
        size = fread(block, 1, sizeof block, from);
        is_copied = !ferror(from) && fwrite(block, 1, size, to) == size;
    }
    is_copied = to != NULL && fclose(to) == 0 && is_copied;
    int cause = errno;
    fclose(from);
    errno = cause;
    return is_copied;
}

bool output_keep_earlier(const Output *output, Path *aside, Fault *fault) {
    name_aside(output, "earlier", aside);
    /* Renaming would leave a moment without a result file. Some file systems have no links. */
    Path copy = in_folder(output, DRAFT_PREFIX "copy.h5");
    if (link(output->path, aside->text) == 0) {
        return true;
    }
    bool is_copied = copy_file(output->path, copy.text);
    if (is_copied) {
        chmod(copy.text, output->found.st_mode & 0777U);
    }
    return (is_copied && sync_path(copy.text) && rename(copy.text, aside->text) == 0) ||
           fault_set_errno(fault, "cannot write %s", aside->text);
}

void output_remove_journals(const Output *output) {
    sweep(output, OUTSET_PREFIX, true);
    sweep(output, JOURNAL_PREFIX, true);
}

bool output_write_outset(const Output *output, Outset outset, Fault *fault) {
    Path fresh = in_folder(output, OUTSET_PREFIX ".new");
    Path path = in_folder(output, OUTSET_PREFIX);
    FILE *stream = fopen(fresh.text, "wb");
    bool written = stream != NULL && fwrite(&outset, sizeof outset, 1, stream) == 1;
    written = stream != NULL && fclose(stream) == 0 && written;
    return (written && rename(fresh.text, path.text) == 0) ||
           fault_set_errno(fault, "cannot write in %s", output->folder);
}

bool output_read_outset(const Output *output, Outset *outset) {
    Path path = in_folder(output, OUTSET_PREFIX);
    FILE *stream = fopen(path.text, "rb");
    if (stream == NULL) {
        return false;
    }
    bool found = fread(outset, sizeof *outset, 1, stream) == 1;
    fclose(stream);
    return found;
}
