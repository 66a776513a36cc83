/* Preloaded into lvcluster, this gives the files under .state the fault of a network disk that DISK_FAULT names.
   If DISK_FAULT_AFTER names a file, the fault begins once that exists. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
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

int link(const char *existing, const char *name) { return is_on("no-fsync-or-links") ? fail(EPERM) : REAL(link)(existing, name); }

ssize_t pwrite64(int file, const void *bytes, size_t count, off64_t at) {
    if (is_on("lost-bytes") && count >= 4 && !memcmp(bytes, "PAR1", 4)) return count;
    if (is_on("read-only-journal") && is_named(file, "journal.db-journal")) return fail(EROFS);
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
