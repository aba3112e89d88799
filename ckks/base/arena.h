/* Scratch memory, handed out like a stack and kept between uses: a page fault costs more than the
 * arithmetic on the page. */
#ifndef CKKS_BASE_ARENA_H
#define CKKS_BASE_ARENA_H

#include <stddef.h>
#include <stdint.h>

enum { ARENA_BLOCKS = 40 };

typedef struct arena_position {
    size_t block, used;
} arena_position;

/* Starts zeroed. To release, save `top` and write it back. */
typedef struct arena {
    uint8_t *blocks[ARENA_BLOCKS];
    size_t sizes[ARENA_BLOCKS];
    arena_position top;
} arena;

/* Uninitialised and aligned to a cache line; NULL if memory ran out. */
void *arena_take(arena *scratch, size_t bytes);
void arena_destroy(arena *scratch);

typedef struct arena_mark {
    arena *scratch;
    arena_position top;
} arena_mark;

static inline void arena_rewind(const arena_mark *mark) {
    mark->scratch->top = mark->top;
}

/* Whatever is taken after this line is released when the enclosing block ends. */
#define ARENA_SCOPE(scratch)                                                                       \
    __attribute__((cleanup(arena_rewind), unused))                                                 \
    const arena_mark arena_scope_ = {scratch, (scratch)->top}

#endif
