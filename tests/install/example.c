#include <hunch.h>
#include <stdio.h>

int main(void) {
    hunch_ski rule;
    if (hunch_ski_init(&rule, HUNCH_SKI_DETERMINISTIC, 0.5, 100)) {
        return 1;
    }
    printf("%g\n", hunch_ski_cost(&rule, 150, 120));
}
