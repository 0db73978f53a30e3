/* Two lanes, which the compiler maps to any CPU. */
#define LANES 2
#include "table.h"

const hunch_kernels hunch_kernels_portable = KERNEL_TABLE("off");
