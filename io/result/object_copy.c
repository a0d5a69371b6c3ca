#include "result/object_copy.h"

#include <stdlib.h>

/* References are addresses in the old file, and would point at anything in the new one. */
bool holds_references(hid_t type) {
    return H5Tdetect_class(type, H5T_REFERENCE) > 0;
}

/* H5Ocopy moves compressed chunks as they are, but must unpack those with cells of varying length,
 * and crashes if it lacks the filter. h5py has LZF built in. */
bool needs_missing_filter(hid_t dataset, hid_t type) {
    bool is_fixed_text = H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0;
    bool may_vary = !is_fixed_text &&
                    (H5Tdetect_class(type, H5T_VLEN) > 0 || H5Tdetect_class(type, H5T_STRING) > 0);
    hid_t creation = H5Dget_create_plist(dataset);
    bool is_missing = may_vary && H5Pall_filters_avail(creation) <= 0;
    H5Pclose(creation);
    return is_missing;
}

bool has_several_links(hid_t object) {
    H5O_info_t info;
#if H5_VERSION_GE(1, 12, 0)
    return H5Oget_info3(object, &info, H5O_INFO_BASIC) >= 0 && info.rc > 1;
#else
    return H5Oget_info(object, &info) >= 0 && info.rc > 1;
#endif
}

bool copy_attribute(hid_t attribute, hid_t type, hid_t target, const char *name) {
    hid_t space = H5Aget_space(attribute);
    hid_t creation = H5Aget_create_plist(attribute);
    hssize_t count = H5Sget_simple_extent_npoints(space);
    void *value = count < 0 ? NULL : calloc((size_t)count + 1, H5Tget_size(type));
    bool is_copied = value != NULL && H5Aread(attribute, type, value) >= 0;
    if (is_copied) {
        hid_t copy = H5Acreate2(target, name, type, space, creation, H5P_DEFAULT);
        is_copied = H5Awrite(copy, type, value) >= 0;
        H5Aclose(copy);
#if H5_VERSION_GE(1, 12, 0)
        H5Treclaim(type, space, H5P_DEFAULT, value);
#else
        H5Dvlen_reclaim(type, space, H5P_DEFAULT, value);
#endif
    }
    free(value);
    H5Pclose(creation);
    H5Sclose(space);
    return is_copied;
}

bool copy_symbolic_link(hid_t source, hid_t target, const char *path, const H5L_info_t *link) {
    char *value = malloc(link->u.val_size + 1);
    bool is_copied =
        value != NULL && H5Lget_val(source, path, value, link->u.val_size, H5P_DEFAULT) >= 0;
    const char *file = NULL;
    const char *object = NULL;
    if (is_copied && link->type == H5L_TYPE_SOFT) {
        is_copied = H5Lcreate_soft(value, target, path, H5P_DEFAULT, H5P_DEFAULT) >= 0;
    } else if (is_copied) {
        is_copied = link->type == H5L_TYPE_EXTERNAL &&
                    H5Lunpack_elink_val(value, link->u.val_size, NULL, &file, &object) >= 0 &&
                    H5Lcreate_external(file, object, target, path, H5P_DEFAULT, H5P_DEFAULT) >= 0;
    }
    free(value);
    return is_copied;
}

/* Only a group that tracks the order of its attributes can have any above 64 kB. */
bool create_group_like(hid_t original, hid_t target, const char *path) {
    unsigned links = 0;
    unsigned attributes = 0;
    hid_t found = H5Gget_create_plist(original);
    H5Pget_link_creation_order(found, &links);
    H5Pget_attr_creation_order(found, &attributes);
    H5Pclose(found);
    hid_t creation = H5Pcreate(H5P_GROUP_CREATE);
    H5Pset_link_creation_order(creation, links);
    H5Pset_attr_creation_order(creation, attributes);
    hid_t group = H5Gcreate2(target, path, H5P_DEFAULT, creation, H5P_DEFAULT);
    H5Pclose(creation);
    return H5Gclose(group) >= 0;
}

bool copy_without_attributes(hid_t source, hid_t target, const char *path) {
    hid_t options = H5Pcreate(H5P_OBJECT_COPY);
    H5Pset_copy_object(options, H5O_COPY_WITHOUT_ATTR_FLAG);
    herr_t status = H5Ocopy(source, path, target, path, options, H5P_DEFAULT);
    H5Pclose(options);
    return status >= 0;
}
