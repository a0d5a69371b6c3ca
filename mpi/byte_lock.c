/* ROMIO calls fcntl, not fcntl64, and a preloaded file system layer may tell the two apart. */
#undef _FILE_OFFSET_BITS

#include "byte_lock.h"

#include <fcntl.h>
#include <unistd.h>

bool can_lock_byte(const char *path, int byte, Fault *fault) {
    struct flock range = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
    int descriptor = open(path, O_RDWR | O_CLOEXEC);
    bool is_locked = (descriptor >= 0 && fcntl(descriptor, F_SETLKW, &range) == 0) ||
                     fault_set_errno(fault, "cannot lock %s", path);
    if (descriptor >= 0) {
        close(descriptor);
    }
    return is_locked;
}
