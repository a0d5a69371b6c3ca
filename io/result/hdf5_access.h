/* How this program uses the HDF5 library, for the reader and the writer alike. */
#ifndef IO_RESULT_HDF5_ACCESS_H
#define IO_RESULT_HDF5_ACCESS_H

#include <hdf5.h>

#include "base/fault.h"
#include "result/schema.h"

/* Describes a failed write by errno, which HDF5 does not always set. Returns false. */
bool hdf5_write_fault(Fault *fault, const char *path);

/* Reserves disk space for a closed file as it is or, unless `more` is 0, for so many bytes past its
 * end. HDF5 gives back what it has not used when it closes the file. Sets errno on failure. */
bool hdf5_reserve_room(const char *path, uint64_t more);

/* Whether this program writes an attribute of this name on the root. */
bool is_label_attribute(const char *name);

/* Access properties with HDF5's locks off: they fail on NFS and Lustre. The caller closes them. */
hid_t hdf5_file_access(void);

/* A cell's type in memory, which the caller closes. The width is that of a text cell. */
hid_t hdf5_cell_type(CellType type, size_t width);

size_t cell_size(CellType type, size_t width);

typedef enum Direction { FROM_FILE, TO_FILE } Direction;

bool hdf5_transfer_rows(hid_t dataset, hid_t type, uint64_t first, uint64_t count, void *cells,
                        Direction direction);

#endif
