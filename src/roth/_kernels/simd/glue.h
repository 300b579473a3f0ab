/* Marks for the generated code that need not be fast: on one function, or on the rest of a file.
 * setup.py inserts them, to shorten the build. */
#if defined(__clang__)
#define ROTH_GLUE __attribute__((optnone))
#define ROTH_GLUE_FROM_HERE _Pragma("clang optimize off")
#else
#define ROTH_GLUE __attribute__((optimize("O0")))
#define ROTH_GLUE_FROM_HERE _Pragma("GCC optimize(\"O0\")")
#endif
