/* Copies single HDF5 objects of any type from one file to the same path in another. */
#ifndef IO_RESULT_OBJECT_COPY_H
#define IO_RESULT_OBJECT_COPY_H

#include <hdf5.h>
#include <stdbool.h>

/* What must not be copied. */
bool holds_references(hid_t type);
bool needs_missing_filter(hid_t dataset, hid_t type);

bool has_several_links(hid_t object);

/* Here `target` is the object that gets the attribute. */
bool copy_attribute(hid_t attribute, hid_t type, hid_t target, const char *name);

/* A soft or an external link. */
bool copy_symbolic_link(hid_t source, hid_t target, const char *path, const H5L_info_t *link);

/* A dataset or a named type. */
bool copy_without_attributes(hid_t source, hid_t target, const char *path);

/* An empty group. */
bool create_group_like(hid_t original, hid_t target, const char *path);

#endif
