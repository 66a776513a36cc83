/* Preloaded into lvcluster, this gives the files under .state the fault of a network disk that DISK_FAULT names.
   If DISK_FAULT_AFTER names a file, the fault begins once that exists. DISK_FAULT_AT is part of a path that it concerns.
   If DISK_LOG names a file, every change of a name and every opening for writing is noted there. */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static int is_on(const char *fault) {
    const char *chosen = getenv("DISK_FAULT"), *after = getenv("DISK_FAULT_AFTER");
    return chosen && !strcmp(chosen, fault) && (!after || !access(after, F_OK));
}

static int is_named(int file, const char *words) {
    char link[40], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    return readlink(link, path, sizeof path - 1) > 0 && strstr(path, words);
}

/* The journal is spared, since SQLite would notice the fault by itself. */
static int is_new_file(int file) {
    return (REAL(fcntl)(file, F_GETFL) & O_ACCMODE) == O_WRONLY && is_named(file, "/.state/");
}

static int fail(int error) {
    errno = error;
    return -1;
}

int fsync(int file) {
    if (is_on("slow-fsync")) usleep(50000);
    if (is_on("quota-in-fsync") && is_new_file(file)) return fail(EDQUOT);
    return is_on("no-fsync-or-links") && is_new_file(file) ? fail(EINVAL) : REAL(fsync)(file);
}

int close(int file) {
    int is_faulty = is_on("quota-in-close") && is_new_file(file), result = REAL(close)(file);
    return is_faulty ? fail(EDQUOT) : result;
}

static int is_at(const char *fault, const char *path) { return is_on(fault) && strstr(path, getenv("DISK_FAULT_AT")); }

static int noted(int result, const char *call, const char *path, const char *other) {
    const char *name = getenv("DISK_LOG");
    if (result < 0 || !name) return result;
    int log = openat(AT_FDCWD, name, O_WRONLY | O_APPEND | O_CREAT, 0666);
    dprintf(log, "%s\t%s\t%s\n", call, path, other);
    REAL(close)(log);
    return result;
}

int link(const char *existing, const char *name) {
    return is_on("no-fsync-or-links") ? fail(EPERM) : noted(REAL(link)(existing, name), "link", name, "");
}

int unlink(const char *path) { return noted(REAL(unlink)(path), "unlink", path, ""); }

int rmdir(const char *path) { return noted(REAL(rmdir)(path), "rmdir", path, ""); }

int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    int file = REAL(open64)(path, flags, va_arg(rest, int));
    va_end(rest);
    return (flags & O_ACCMODE) == O_RDONLY ? file : noted(file, "open", path, "");
}

int rename(const char *from, const char *to) {
    static int has_struck;
    if (is_at("one-failed-rename", to) && !has_struck++) return fail(EIO);
    if (is_at("freeze-before-rename", to) && has_struck++ == (getenv("DISK_FAULT_SKIPS") ? atoi(getenv("DISK_FAULT_SKIPS")) : 0)) raise(SIGSTOP);
    int result = noted(REAL(rename)(from, to), "rename", from, to);
    if (is_at("freeze-after-rename", to) && !has_struck++) raise(SIGSTOP);
    return result;
}

/* NFS can hold that a name is missing until its directory is listed. */
static int is_listed;

DIR *opendir(const char *path) {
    if (is_at("cached-miss", path)) is_listed = 1;
    return REAL(opendir)(path);
}

static int look_up(const char *path, struct stat64 *status, int flags) {
    int is_hidden = is_at("cached-miss", path) && !is_listed && strchr(strstr(path, getenv("DISK_FAULT_AT")), '-');
    return is_hidden ? fail(ENOENT) : fstatat64(AT_FDCWD, path, status, flags);
}

int stat64(const char *path, struct stat64 *status) { return look_up(path, status, 0); }
int lstat64(const char *path, struct stat64 *status) { return look_up(path, status, AT_SYMLINK_NOFOLLOW); }
int __xstat64(int version, const char *path, struct stat64 *status) { return look_up(path, status, 0); }
int __lxstat64(int version, const char *path, struct stat64 *status) { return look_up(path, status, AT_SYMLINK_NOFOLLOW); }

ssize_t pwrite64(int file, const void *bytes, size_t count, off64_t at) {
    if (is_on("lost-bytes") && count >= 4 && !memcmp(bytes, "PAR1", 4)) return count;
    if (is_on("read-only-journal") && is_named(file, "journal.db-journal")) return fail(EROFS);
    if (is_on("slow-writes") && is_new_file(file)) usleep(count / 2);
    if (is_on("torn-journal") && at > 0 && is_named(file, "journal.db") && !is_named(file, "-journal")) raise(SIGKILL);
    static int has_slept;
    if (is_on("slow-journal") && is_named(file, "journal.db-journal") && !has_slept++) sleep(atoi(getenv("DISK_FAULT_SECONDS")));
    return REAL(pwrite64)(file, bytes, count, at);
}

/* Each machine has flock to itself, as on GPFS, and the record locks that SQLite would take are refused. */
int flock(int file, int operation) { return is_on("no-locks") ? 0 : REAL(flock)(file, operation); }

int fcntl64(int file, int command, ...) {
    va_list rest;
    va_start(rest, command);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    return (command == F_SETLK || command == F_SETLKW) && is_on("no-locks") ? fail(ENOLCK) : REAL(fcntl64)(file, command, argument);
}
