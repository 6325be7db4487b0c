// Debian compiles HDF5's archive for programs, so its code expects stdout and stderr in its own binary. A shared
// object can meet that with copies of the two pointers, to which the linker's --wrap leads every use.
#include <stdio.h>

extern FILE* __real_stdout;
extern FILE* __real_stderr;
__attribute__((visibility("hidden"))) FILE* __wrap_stdout;
__attribute__((visibility("hidden"))) FILE* __wrap_stderr;

__attribute__((constructor)) static void copy_streams(void) {
  __wrap_stdout = __real_stdout;
  __wrap_stderr = __real_stderr;
}
