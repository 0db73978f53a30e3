/* Built with -mavx512f -mavx512dq, and reached only after a check of the CPU. */
#define LANES 8
#include "table.h"

const hunch_kernels hunch_kernels_avx512 = KERNEL_TABLE("avx512");
