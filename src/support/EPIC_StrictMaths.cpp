// Stops a build whose compiler may drop the tests for NaN, or reorder the sums that measure rounding.
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || __FINITE_MATH_ONLY__ > 0
#error \
    "EPIC needs strict arithmetic: compile it without -ffast-math or -Ofast, and under icpx with -fp-model=precise."
#endif
