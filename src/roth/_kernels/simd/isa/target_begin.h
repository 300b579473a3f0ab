/* Lets the compiler use ROTH_TARGET until isa/target_end.h. */
#define ROTH_PRAGMA_TEXT(...) _Pragma(#__VA_ARGS__)
#define ROTH_PRAGMA(...) ROTH_PRAGMA_TEXT(__VA_ARGS__)
#if defined(__clang__)
ROTH_PRAGMA(clang attribute push(__attribute__((target(ROTH_TARGET))), apply_to = function))
#elif defined(__GNUC__)
#pragma GCC push_options
ROTH_PRAGMA(GCC target(ROTH_TARGET))
#endif
