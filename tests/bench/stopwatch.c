/* stopwatch COMMAND... prints the command's seconds, and the peak megabytes of its largest process.
 */
#include "clock.h"

#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv) {
    const double began = seconds_now();
    const pid_t child = argc > 1 ? fork() : -1;
    if (child == 0) {
        execvp(argv[1], argv + 1);
        _exit(127);
    }
    int status = 1;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status != 0) {
        return 1;
    }
    printf("%.6f %.3f\n", seconds_now() - began, (double)usage.ru_maxrss / 1024);
    return 0;
}
