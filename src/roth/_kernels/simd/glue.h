/* Marks for the generated code that need not be fast: on one function, or around many.
 * build_steps/glue.py inserts them, to shorten the build. */
#if defined(__clang__)
#define ROTH_GLUE __attribute__((optnone))
#define ROTH_GLUE_BEGIN _Pragma("clang optimize off")
#define ROTH_GLUE_END _Pragma("clang optimize on")
#else
#define ROTH_GLUE __attribute__((optimize("O0")))
#define ROTH_GLUE_BEGIN _Pragma("GCC push_options") _Pragma("GCC optimize(\"O0\")")
#define ROTH_GLUE_END _Pragma("GCC pop_options")
#endif
