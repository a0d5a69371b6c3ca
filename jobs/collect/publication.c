#include "collect/publication.h"

#include <unistd.h>

#include "result/additions.h"
#include "work/console.h"

static bool is_the_output(const Output *output, const char *path) {
    struct stat status;
    return output->exists && stat(path, &status) == 0 && status.st_dev == output->found.st_dev &&
           status.st_ino == output->found.st_ino;
}

static bool carry_from_merged(const Output *output, Sources *merged, Fault *fault) {
    Path draft = output_draft(output);
    for (size_t number = 0; number < merged->file_count; number++) {
        const char *path = sources_path(merged, number);
        LeftBehind left = {0};
        if (!is_the_output(output, path) && !carry_additions(path, draft.text, &left, fault)) {
            return false;
        }
        if (left.count > 0) {
            say("warning: keep %s, since what was added to it is not all copied to %s: %s", path,
                output->path, left.list.text);
        }
    }
    return true;
}

bool publish_draft(Output *output, Sources *merged, Fault *fault) {
    Path draft = output_draft(output);
    LeftBehind left = {0};
    Path earlier;
    if (merged != NULL) {
        sources_close_all(merged);
    }
    bool has_earlier = output->exists && access(output->path, F_OK) == 0;
    if (!output_is_undisturbed(output, fault) ||
        (has_earlier && !carry_additions(output->path, draft.text, &left, fault)) ||
        (merged != NULL && !carry_from_merged(output, merged, fault)) ||
        (left.count > 0 && !output_keep_earlier(output, &earlier, fault))) {
        return false;
    }
    if (left.count > 0) {
        say("warning: the earlier file is kept as %s, since what was added to it does not all fit "
            "the new one: %s",
            earlier.text, left.list.text);
    }
    return output_publish(output, fault);
}
