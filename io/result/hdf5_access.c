#include "result/hdf5_access.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "result/writer.h"

void result_library_start(void) {
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

bool hdf5_write_fault(Fault *fault, const char *path) {
    errno = errno != 0 ? errno : EIO;
    return fault_set_errno(fault, "cannot write %s", path);
}

bool hdf5_reserve_room(const char *path, uint64_t more) {
    int descriptor = open(path, O_RDWR | O_CLOEXEC);
    struct stat status;
    if (descriptor < 0) {
        return false;
    }
    int cause = fstat(descriptor, &status) == 0 ? EINTR : errno;
    while (cause == EINTR) {
        cause = more > 0 ? posix_fallocate(descriptor, status.st_size, (off_t)more)
                         : posix_fallocate(descriptor, 0, status.st_size);
    }
    close(descriptor);
    errno = cause;
    return cause == 0 || cause == EOPNOTSUPP || cause == EINVAL;
}

hid_t hdf5_file_access(void) {
    result_library_start();
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
    H5Pset_file_locking(access, false, true);
#endif
    H5Pset_fclose_degree(access, H5F_CLOSE_SEMI);
    H5Pset_sieve_buf_size(access, 0); /* we move whole slabs ourselves */
    return access;
}

hid_t hdf5_cell_type(CellType type, size_t width) {
    switch (type) {
    case CELL_INT32:
        return H5Tcopy(H5T_NATIVE_INT32);
    case CELL_INT64:
        return H5Tcopy(H5T_NATIVE_INT64);
    case CELL_HASH:
        return H5Tcopy(H5T_NATIVE_UINT64);
    case CELL_REAL:
        return H5Tcopy(H5T_NATIVE_DOUBLE);
    case CELL_BYTE:
        return H5Tcopy(H5T_NATIVE_UINT8);
    case CELL_TEXT:
        break;
    }
    /* Parallel HDF5 cannot write strings of varying length. */
    hid_t text = H5Tcopy(H5T_C_S1);
    H5Tset_size(text, cell_size(type, width));
    H5Tset_strpad(text, H5T_STR_NULLPAD);
    H5Tset_cset(text, H5T_CSET_UTF8);
    return text;
}

size_t cell_size(CellType type, size_t width) {
    if (type == CELL_TEXT) {
        return width > 0 ? width : 1;
    }
    return type == CELL_BYTE ? 1 : (type == CELL_INT32 ? 4 : 8);
}

bool hdf5_transfer_rows(hid_t dataset, hid_t type, uint64_t first, uint64_t count, void *cells,
                        Direction direction) {
    hsize_t start = first;
    hsize_t rows = count;
    hid_t in_file = H5Dget_space(dataset);
    hid_t in_memory = H5Screate_simple(1, &rows, NULL);
    herr_t status = H5Sselect_hyperslab(in_file, H5S_SELECT_SET, &start, NULL, &rows, NULL);
    if (status >= 0) {
        status = direction == TO_FILE
                     ? H5Dwrite(dataset, type, in_memory, in_file, H5P_DEFAULT, cells)
                     : H5Dread(dataset, type, in_memory, in_file, H5P_DEFAULT, cells);
    }
    H5Sclose(in_memory);
    H5Sclose(in_file);
    return status >= 0;
}
