#include "kernels.h"

const hunch_kernels *hunch_kernels_up_to(hunch_level limit) {
#ifdef __x86_64__
    if (limit >= HUNCH_AVX512 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq")) {
        return &hunch_kernels_avx512;
    }
    if (limit >= HUNCH_AVX2 && __builtin_cpu_supports("avx2")) {
        return &hunch_kernels_avx2;
    }
#endif
    (void)limit;
    return &hunch_kernels_portable;
}
