/* measure REPORT COMMAND...: runs the command, then writes its wall seconds, CPU seconds and peak resident bytes to
 * REPORT. .NET reaps its children itself, and so loses the kernel's exact account of them. */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

static double seconds(struct timeval time) { return time.tv_sec + time.tv_usec * 1e-6; }

int main(int argc, char **argv) {
    if (argc < 3) return fputs("usage: measure REPORT COMMAND...\n", stderr), 2;
    double started = now();
    pid_t child = fork();
    if (!child) execvp(argv[2], argv + 2), perror(argv[2]), _exit(127);

    int status;
    struct rusage used;
    if (child < 0 || wait4(child, &status, 0, &used) < 0) return perror("measure"), 1;
    double wall = now() - started;

    FILE *report = fopen(argv[1], "w");
    if (!report) return perror(argv[1]), 1;
    fprintf(report, "%f %f %ld", wall, seconds(used.ru_utime) + seconds(used.ru_stime), used.ru_maxrss * 1024);
    fclose(report);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
