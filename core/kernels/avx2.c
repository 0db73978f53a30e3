/* Built with -mavx2, and reached only after a check of the CPU. */
#define LANES 4
#include "table.h"

const hunch_kernels hunch_kernels_avx2 = KERNEL_TABLE("avx2");
