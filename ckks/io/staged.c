#include "io/staged.h"

#include "base/secrecy.h"
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

ckks_status system_failure(const char *verb, const char *path) {
    return ckks_fail(CKKS_IO_ERROR, "cannot %s %.300s: %s", verb, path, strerror(errno));
}

static ckks_status already_exists(const char *path) {
    return ckks_fail(CKKS_IO_ERROR, "%.300s exists already, and is left as it is", path);
}

/* A symbolic link stays, and its target is replaced. Devices and folders are never replaced. */
static ckks_status choose_paths(staged_file *file, const char *path) {
    struct stat found;
    if (file->keep_existing && lstat(path, &found) == 0) return already_exists(path);
    if (stat(path, &found) == 0 && !S_ISREG(found.st_mode))
        return ckks_fail(CKKS_IO_ERROR, "cannot write %.300s: it is not a regular file", path);
    char target[PATH_MAX];
    if (lstat(path, &found) == 0 && S_ISLNK(found.st_mode) && realpath(path, target)) path = target;
    if (!*path || snprintf(file->part_path, PATH_MAX, "%s.ckks-part", path) >= PATH_MAX) {
        errno = *path ? ENAMETOOLONG : ENOENT;
        return system_failure("write", path);
    }
    memcpy(file->path, path, strlen(path) + 1);
    return ckks_ok();
}

/* Only whoever holds the lock on the file that has the part's name may remove or rename it. Where
 * the file system has no locks, there is no telling, and writers go ahead. */
static bool lock_part(const staged_file *file, int descriptor) {
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) return false;
    struct stat held, named;
    return fstat(descriptor, &held) == 0 && lstat(file->part_path, &named) == 0 &&
           held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

/* A lock dies with its process, so a part that can be locked was abandoned. */
static void remove_stale_part(const staged_file *file) {
    const int descriptor = open(file->part_path, O_RDWR | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) return;
    if (lock_part(file, descriptor)) (void)unlink(file->part_path);
    (void)close(descriptor);
}

ckks_status staged_open(staged_file *file, const char *path, const ckks_write_options *options) {
    file->keep_existing = options->keep_existing;
    CKKS_TRY(choose_paths(file, path));
    remove_stale_part(file);
    file->descriptor = open(file->part_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                            options->secret ? 0600 : 0666);
    if (file->descriptor < 0 && errno != EEXIST) return system_failure("write", path);
    file->pending = file->descriptor >= 0 && lock_part(file, file->descriptor);
    if (file->pending) return ckks_ok();
    if (file->descriptor >= 0) (void)close(file->descriptor);
    return ckks_fail(CKKS_IO_ERROR, "cannot write %.200s: another writer holds %.200s", path,
                     file->part_path);
}

ckks_status staged_write(void *staged, const uint8_t *bytes, size_t size) {
    const staged_file *file = staged;
    declassify(bytes, size, "they leave the program, and the system only copies them");
    while (size > 0) {
        const ssize_t written = write(file->descriptor, bytes, size);
        if (written < 0 && errno == EINTR) continue;
        if (written <= 0) return system_failure("write", file->path);
        bytes += written, size -= (size_t)written;
    }
    return ckks_ok();
}

/* Some file systems lack the flag, and others lack hard links. */
static bool rename_without_replacing(const char *from, const char *to) {
#ifdef RENAME_NOREPLACE
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0) return true;
    if (errno != EINVAL && errno != ENOSYS) return false;
#endif
    return link(from, to) == 0 && unlink(from) == 0;
}

/* Makes the new name last through a power cut, where the folder allows that. */
static void sync_folder(const staged_file *file) {
    char path[PATH_MAX];
    memcpy(path, file->path, sizeof path);
    const int folder = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) return;
    (void)fsync(folder);
    (void)close(folder);
}

ckks_status staged_commit(staged_file *file) {
    if (fsync(file->descriptor) != 0) return system_failure("write", file->path);
    const bool named = file->keep_existing ? rename_without_replacing(file->part_path, file->path)
                                           : rename(file->part_path, file->path) == 0;
    if (!named)
        return errno == EEXIST ? already_exists(file->path) : system_failure("write", file->path);
    file->pending = false;
    (void)close(file->descriptor);
    sync_folder(file);
    return ckks_ok();
}

void staged_release(staged_file *file) {
    if (!file->pending) return;
    (void)unlink(file->part_path);
    (void)close(file->descriptor);
    file->pending = false;
}
