/* Prints the seconds of hunch's exp and log, and of SLEEF's deterministic ones, on eight lanes. */
#include "clock.h"
#include "kernels/kernels.h"

#include <sleef.h>
#include <stdio.h>

enum { COUNT = 1024, ROUNDS = 100000 };

int main(void) {
    static _Alignas(64) double values[COUNT];
    const hunch_kernels *kernels = hunch_kernels_up_to(HUNCH_AVX512);
    for (int i = 0; i < COUNT; i++) {
        values[i] = 0.01 * (i + 1);
    }
    const double began = seconds_now();
    for (int round = 0; round < ROUNDS; round++) {
        kernels->log(values, values, COUNT);
        kernels->exp(values, values, COUNT);
    }
    const double middle = seconds_now();
#ifdef __AVX512F__
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < COUNT; i += 8) {
            _mm512_store_pd(values + i,
                            Sleef_cinz_logd8_u10avx512fnofma(_mm512_load_pd(values + i)));
        }
        for (int i = 0; i < COUNT; i += 8) {
            _mm512_store_pd(values + i,
                            Sleef_cinz_expd8_u10avx512fnofma(_mm512_load_pd(values + i)));
        }
    }
#endif
    printf("%.4f\n%.6f %.6f\n", values[COUNT - 1], middle - began, seconds_now() - middle);
    return 0;
}
