/* Included in every file of the manylinux wheel. The linker would bind each of these functions to
   the newest version on the building machine, and older systems could not load the result. Their
   first versions are in every glibc. auditwheel refuses the wheel if this list lacks one. */
#if defined(__x86_64__)
#define FIRST_GLIBC "GLIBC_2.2.5"
#elif defined(__aarch64__)
#define FIRST_GLIBC "GLIBC_2.17"
#else
#error "The wheel is built for x86_64 and aarch64 only"
#endif

#define FIRST_VERSION(name) __asm__(".symver " #name "," #name "@" FIRST_GLIBC)

FIRST_VERSION(exp);
FIRST_VERSION(exp2);
FIRST_VERSION(fmod);
FIRST_VERSION(hypot);
FIRST_VERSION(log);
FIRST_VERSION(log2);
FIRST_VERSION(pow);
FIRST_VERSION(remainder);
