#include "result/additions.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "result/object_copy.h"
#include "result/same_rows.h"
#include "result/windows.h"

enum { MOST_LISTED = 5, DEEPEST_GROUP = 64, MOST_SPARE_BYTES = 1 << 20 };

static const char ROWS_HAVE_MOVED[] = "the rows have moved";
static const char NAME_IS_TAKEN[] = "the name is taken";
static const char HOLDS_REFERENCES[] = "it holds object references";
static const char LACKS_FILTER[] = "this HDF5 lacks its compression filter";
static const char CANNOT_BE_COPIED[] = "HDF5 cannot copy it";

/* An object with several hard links, which must stay one object. */
typedef struct Twin {
    H5L_info_t link;
    size_t path; /* of its copy, in `twin_paths` */
} Twin;

typedef struct Carrying {
    RowComparison rows;
    hid_t source;
    hid_t draft;
    bool is_ours[COLUMN_COUNT]; /* in the source */
    Buffer twins;
    Buffer twin_paths;
    LeftBehind *left;
    int disk_errno; /* of a write that failed for lack of room, or 0 */
} Carrying;

/* A group or dataset, by its path without the leading slash; the root's is empty. */
typedef struct Visit {
    Carrying *carrying;
    const char *path;
    int depth;
    hid_t copy; /* open while its attributes are copied */
} Visit;

static void leave_behind(Carrying *carrying, const char *path, const char *attribute,
                         const char *reason) {
    if (reason == CANNOT_BE_COPIED && (errno == ENOSPC || errno == EDQUOT || errno == EFBIG)) {
        carrying->disk_errno = errno;
    }
    LeftBehind *left = carrying->left;
    if (left->count < MOST_LISTED) {
        fault_set(&left->list, "%s%s%s%.60s%s/%.80s (%s)", left->list.text,
                  left->count > 0 ? ", " : "", attribute != NULL ? "the attribute " : "",
                  attribute != NULL ? attribute : "", attribute != NULL ? " of " : "", path,
                  reason);
    } else if (left->count == MOST_LISTED) {
        fault_set(&left->list, "%s, and more", left->list.text);
    }
    left->count++;
}

/* Under the name of a parameter that no run has, there can only be a user's own column. */
static void find_our_columns(Carrying *carrying) {
    ResultFile *file = carrying->rows.before;
    int in_doubt = 0;
    for (Column column = 0; column < COLUMN_COUNT; column++) {
        bool is_there = result_file_has_column(file, column);
        carrying->is_ours[column] = is_there && column < FIRST_PARAMETER_COLUMN;
        in_doubt += is_there && column >= FIRST_PARAMETER_COLUMN;
    }
    StoredRun run;
    Fault ignored;
    for (uint64_t row = 0; in_doubt > 0 && row < result_file_rows(file, TABLE_RUNS) &&
                           result_file_run(file, row, WITHOUT_BULK, &run, &ignored);
         row++) {
        for (int k = 0; run.request.algorithm->parameters[k].name != NULL; k++) {
            Column column = parameter_column(algorithm_number(run.request.algorithm), k);
            if (!carrying->is_ours[column] && result_file_has_column(file, column)) {
                carrying->is_ours[column] = true;
                in_doubt--;
            }
        }
    }
}

static bool is_our_column(const Carrying *carrying, const char *path) {
    for (Column column = 0; column < COLUMN_COUNT; column++) {
        if (carrying->is_ours[column] && strcmp(column_spec(column)->path, path) == 0) {
            return true;
        }
    }
    return false;
}

/* Whether the dataset lies in or below a table's group, and has a cell for each row of a table
 * whose rows have moved. */
static bool is_stale_column(Carrying *carrying, const char *path, hid_t dataset) {
    hsize_t lengths[H5S_MAX_RANK];
    hid_t space = H5Dget_space(dataset);
    bool has_rows = H5Sget_simple_extent_dims(space, lengths, NULL) > 0;
    H5Sclose(space);
    size_t group = strcspn(path, "/") + 1;
    for (Column column = 0; has_rows && column < FIRST_PARAMETER_COLUMN; column++) {
        const ColumnSpec *spec = column_spec(column);
        if (carrying->is_ours[column] && strncmp(spec->path, path, group) == 0 &&
            lengths[0] == result_file_rows(carrying->rows.before, spec->table) &&
            !has_same_rows(&carrying->rows, spec->table)) {
            return true;
        }
    }
    return false;
}

static herr_t carry_attribute(hid_t object, const char *name, const H5A_info_t *info,
                              void *context) {
    (void)info;
    const Visit *visit = context;
    if (visit->path[0] == '\0' && is_label_attribute(name)) {
        return 0;
    }
    hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    hid_t stored = H5Aget_type(attribute);
    hid_t type = H5Tcopy(stored); /* a named type belongs to its file */
    errno = 0;
    if (H5Aexists(visit->copy, name) > 0) {
        leave_behind(visit->carrying, visit->path, name, NAME_IS_TAKEN);
    } else if (holds_references(type)) {
        leave_behind(visit->carrying, visit->path, name, HOLDS_REFERENCES);
    } else if (!copy_attribute(attribute, type, visit->copy, name)) {
        leave_behind(visit->carrying, visit->path, name, CANNOT_BE_COPIED);
    }
    H5Tclose(type);
    H5Tclose(stored);
    H5Aclose(attribute);
    return 0;
}

static void carry_attributes(Visit *visit, hid_t object) {
    visit->copy =
        H5Oopen(visit->carrying->draft, visit->path[0] == '\0' ? "/" : visit->path, H5P_DEFAULT);
    if (H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_INC, NULL, carry_attribute, visit) < 0) {
        leave_behind(visit->carrying, visit->path, NULL, CANNOT_BE_COPIED);
    }
    H5Oclose(visit->copy);
}

/* The union holds an address or a token, by HDF5's version; both identify the object. */
static H5L_info_t link_at(const Carrying *carrying, const char *path) {
    H5L_info_t link;
    memset(&link, 0, sizeof link);
    link.type = H5L_TYPE_ERROR;
    H5Lget_info(carrying->source, path, &link, H5P_DEFAULT);
    return link;
}

static void note_twin(Carrying *carrying, const char *path, hid_t object) {
    if (has_several_links(object)) {
        Twin twin = {link_at(carrying, path), buffer_append_text(&carrying->twin_paths, path)};
        if (!carrying->twin_paths.failed) {
            buffer_append(&carrying->twins, &twin, sizeof twin);
        }
    }
}

static const char *find_twin(const Carrying *carrying, const H5L_info_t *link) {
    const Twin *twins = carrying->twins.data;
    for (size_t k = 0; k < BUFFER_COUNT(carrying->twins, Twin); k++) {
        /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-*): link_at clears it. */
        if (memcmp(&twins[k].link.u, &link->u, sizeof link->u) == 0) {
            return (const char *)carrying->twin_paths.data + twins[k].path;
        }
    }
    return NULL;
}

/* A user's second name for one of our columns or groups must lead to the new one. */
static void note_our_twins(Carrying *carrying) {
    for (Column column = 0; column < COLUMN_COUNT; column++) {
        char path[sizeof column_spec(column)->path];
        memcpy(path, column_spec(column)->path, sizeof path);
        char *end = carrying->is_ours[column] ? strchr(path, 0) : NULL;
        for (; end != NULL; end = strrchr(path, '/')) {
            *end = '\0';
            hid_t object = H5Oopen(carrying->source, path, H5P_DEFAULT);
            note_twin(carrying, path, object);
            H5Oclose(object);
        }
    }
}

static const char *obstacle_to_copying(Carrying *carrying, const char *path, hid_t dataset) {
    hid_t type = H5Dget_type(dataset);
    const char *reason = NULL;
    if (holds_references(type)) {
        reason = HOLDS_REFERENCES;
    } else if (needs_missing_filter(dataset, type)) {
        reason = LACKS_FILTER;
    } else if (is_stale_column(carrying, path, dataset)) {
        reason = ROWS_HAVE_MOVED;
    }
    H5Tclose(type);
    return reason;
}

/* Returns NULL, or why not. A named type is copied like a dataset. */
static const char *copy_dataset(Carrying *carrying, const char *path, hid_t object) {
    const char *obstacle =
        H5Iget_type(object) == H5I_DATASET ? obstacle_to_copying(carrying, path, object) : NULL;
    if (obstacle != NULL) {
        return obstacle;
    }
    errno = 0;
    return copy_without_attributes(carrying->source, carrying->draft, path) ? NULL
                                                                            : CANNOT_BE_COPIED;
}

static bool draft_has_group(const Carrying *carrying, const char *path) {
    H5L_info_t link;
    /* Through an external link, the additions would land in some other file. */
    return H5Lget_info(carrying->draft, path, &link, H5P_DEFAULT) >= 0 &&
           link.type == H5L_TYPE_HARD &&
           H5Gclose(H5Gopen2(carrying->draft, path, H5P_DEFAULT)) >= 0;
}

static void carry_contents(Visit *visit, hid_t object);

/* Returns NULL, or why the link is left behind. */
static const char *carry_link(Visit *visit) {
    Carrying *carrying = visit->carrying;
    const char *path = visit->path;
    H5L_info_t link = link_at(carrying, path);
    bool is_ours = is_our_column(carrying, path);
    bool is_taken = H5Lexists(carrying->draft, path, H5P_DEFAULT) > 0;
    errno = 0;
    if (link.type != H5L_TYPE_HARD) {
        if (is_ours || is_taken) {
            return is_ours ? NULL : NAME_IS_TAKEN;
        }
        return copy_symbolic_link(carrying->source, carrying->draft, path, &link)
                   ? NULL
                   : CANNOT_BE_COPIED;
    }
    const char *twin = is_ours || is_taken ? NULL : find_twin(carrying, &link);
    if (twin != NULL && strcmp(twin, path) != 0) {
        hid_t draft = carrying->draft;
        return H5Lcreate_hard(draft, twin, draft, path, H5P_DEFAULT, H5P_DEFAULT) < 0
                   ? CANNOT_BE_COPIED
                   : NULL;
    }
    hid_t object = H5Oopen(carrying->source, path, H5P_DEFAULT);
    bool is_group = H5Iget_type(object) == H5I_GROUP;
    const char *reason = NULL;
    if (is_taken && !is_ours) {
        bool can_join =
            is_group && visit->depth <= DEEPEST_GROUP && draft_has_group(carrying, path);
        reason = can_join ? NULL : NAME_IS_TAKEN;
    } else if (is_group) {
        bool is_created =
            visit->depth <= DEEPEST_GROUP && create_group_like(object, carrying->draft, path);
        reason = is_created ? NULL : CANNOT_BE_COPIED;
    } else if (!is_ours) {
        reason = copy_dataset(carrying, path, object);
    }
    if (reason == NULL) {
        note_twin(carrying, path, object);
        carry_contents(visit, object);
    }
    H5Oclose(object);
    return reason;
}

static herr_t carry_member(hid_t group, const char *name, const H5L_info_t *info, void *context) {
    (void)group;
    (void)info;
    const Visit *parent = context;
    size_t size = strlen(parent->path) + strlen(name) + 2;
    char *path = malloc(size);
    if (path == NULL) {
        return -1;
    }
    snprintf(path, size, "%s%s%s", parent->path, parent->depth > 0 ? "/" : "", name);
    const char *reason = carry_link(
        &(Visit){.carrying = parent->carrying, .path = path, .depth = parent->depth + 1});
    if (reason != NULL) {
        leave_behind(parent->carrying, path, NULL, reason);
    }
    free(path);
    return 0;
}

static void carry_contents(Visit *visit, hid_t object) {
    carry_attributes(visit, object);
    if (H5Iget_type(object) == H5I_GROUP &&
        H5Literate(object, H5_INDEX_NAME, H5_ITER_INC, NULL, carry_member, visit) < 0) {
        leave_behind(visit->carrying, visit->path, NULL, CANNOT_BE_COPIED);
    }
}

/* All of the source that is not our cells, and as much again for a looser layout of a small one. */
static uint64_t room_for_additions(const Carrying *carrying) {
    hsize_t size = 0;
    H5Fget_filesize(carrying->source, &size);
    for (Column column = 0; column < COLUMN_COUNT; column++) {
        if (carrying->is_ours[column]) {
            hsize_t ours = H5Dget_storage_size(carrying->rows.before->windows[column].dataset);
            size -= ours < size ? ours : size;
        }
    }
    return size + (size < MOST_SPARE_BYTES ? size : MOST_SPARE_BYTES);
}

static bool carry_into(Carrying *carrying, const char *draft, Fault *fault) {
    /* H5Ocopy crashes when the disk fills up under it. */
    if (!hdf5_reserve_room(draft, room_for_additions(carrying))) {
        return hdf5_write_fault(fault, draft);
    }
    hid_t access = hdf5_file_access();
    errno = 0;
    /* HDF5 lets a file that is open for writing be opened for reading, but not the reverse. */
    carrying->draft = H5Fopen(draft, H5F_ACC_RDWR, access);
    H5Pclose(access);
    if (carrying->draft < 0) {
        return hdf5_write_fault(fault, draft);
    }
    carrying->rows.after = result_file_open(draft, fault);
    bool is_carried = carrying->rows.after != NULL;
    if (is_carried) {
        hid_t root = H5Gopen2(carrying->source, "/", H5P_DEFAULT);
        carry_contents(&(Visit){.carrying = carrying, .path = ""}, root);
        H5Gclose(root);
    }
    result_file_close(carrying->rows.after);
    errno = 0;
    if (H5Fclose(carrying->draft) < 0 || carrying->disk_errno != 0) {
        errno = carrying->disk_errno != 0 ? carrying->disk_errno : errno;
        return hdf5_write_fault(fault, draft);
    }
    return is_carried;
}

bool carry_additions(const char *source, const char *draft, LeftBehind *left, Fault *fault) {
    *left = (LeftBehind){0};
    Carrying carrying = {.rows.before = result_file_open(source, fault), .left = left};
    if (carrying.rows.before == NULL) {
        return false;
    }
    carrying.source = carrying.rows.before->file;
    find_our_columns(&carrying);
    note_our_twins(&carrying);
    bool is_carried =
        carry_into(&carrying, draft, fault) &&
        (!(carrying.twins.failed || carrying.twin_paths.failed) || fault_out_of_memory(fault));
    result_file_close(carrying.rows.before);
    buffer_free(&carrying.twins);
    buffer_free(&carrying.twin_paths);
    return is_carried;
}
