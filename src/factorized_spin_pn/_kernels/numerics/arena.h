/* Memory that is handed out piece by piece, and given back all at once. */
#pragma once

#include <stdint.h>
#include <stdlib.h>

#ifdef __SANITIZE_ADDRESS__ /* which sees only the edges of a whole block */
enum { LEAST_BLOCK = 0 };
#else
enum { LEAST_BLOCK = 120000 }; /* enough for most signals, and too little to need fresh pages */
#endif

typedef struct {
    void *block; /* which starts with a pointer to the one before */
    char *next;
    size_t left;
} Arena;

/* Aligned for any vector, or null. */
static inline void *allocate(Arena *arena, size_t size)
{
    size = (size + 63) & ~(size_t)63;
    if (size > arena->left) {
        const size_t room = size > LEAST_BLOCK ? size : LEAST_BLOCK;
        void **block = malloc(room + 64);
        if (!block)
            return NULL;
        *block = arena->block;
        *arena = (Arena){block, (char *)block + 64 - (uintptr_t)block % 64, room};
    }
    arena->next += size, arena->left -= size;
    return arena->next - size;
}

static inline void release(Arena *arena)
{
    for (void *block = arena->block, *before; block; block = before) {
        before = *(void **)block;
        free(block);
    }
    *arena = (Arena){0};
}
