/* For LD_PRELOAD: makes every file system an NFS mount whose lock service is down. */
#undef _FILE_OFFSET_BITS /* it would rename the functions */

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

int statfs(const char *path, struct statfs *facts) {
    int status = (int)syscall(SYS_statfs, path, facts);
    facts->f_type = NFS_SUPER_MAGIC;
    return status;
}

int fcntl(int descriptor, int request, ...) {
    if (request == F_SETLK || request == F_SETLKW) {
        errno = ENOLCK;
        return -1;
    }
    va_list arguments;
    va_start(arguments, request);
    long argument = va_arg(arguments, long);
    va_end(arguments);
    return (int)syscall(SYS_fcntl, descriptor, request, argument);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
