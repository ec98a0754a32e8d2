/* For `cc -include flipgc/redirect.h`: the file's malloc and its kin become the
 * collected ones.  flipgc-redirect(7) is the manual.
 *
 * Only the names that the linker sees are changed.  Nothing is included and no
 * macro is defined, so the file may still choose its own feature macros, have a
 * field called `free`, and take the address of malloc. */
#ifndef FLIPGC_REDIRECT_H
#define FLIPGC_REDIRECT_H
#ifndef __ASSEMBLER__

/* GCC's C compiler makes up calls of these two, such as calloc for a malloc and
 * a memset, and applies no pragma to those. */
#if !defined __cplusplus && !defined __clang__
#pragma GCC system_header
void *malloc(__SIZE_TYPE__) __asm__("gc_redirected_malloc_");
void *calloc(__SIZE_TYPE__, __SIZE_TYPE__) __asm__("gc_redirected_calloc_");
#endif

#pragma redefine_extname malloc gc_redirected_malloc_
#pragma redefine_extname calloc gc_redirected_calloc_
#pragma redefine_extname realloc gc_redirected_realloc_
#pragma redefine_extname reallocarray gc_redirected_reallocarray_
#pragma redefine_extname free gc_redirected_free_
#pragma redefine_extname aligned_alloc gc_redirected_aligned_alloc_
#pragma redefine_extname posix_memalign gc_redirected_posix_memalign_
#pragma redefine_extname memalign gc_redirected_memalign_
#pragma redefine_extname valloc gc_redirected_valloc_
#pragma redefine_extname malloc_usable_size gc_redirected_malloc_usable_size_
#pragma redefine_extname strdup gc_redirected_strdup_
#pragma redefine_extname strndup gc_redirected_strndup_
#pragma redefine_extname wcsdup gc_redirected_wcsdup_
#pragma redefine_extname asprintf gc_redirected_asprintf_
#pragma redefine_extname vasprintf gc_redirected_vasprintf_
#pragma redefine_extname getline gc_redirected_getline_
#pragma redefine_extname getdelim gc_redirected_getdelim_
#pragma redefine_extname free_sized gc_redirected_free_sized_
#pragma redefine_extname free_aligned_sized gc_redirected_free_aligned_sized_

/* What glibc's headers turn some of those into. */
#pragma redefine_extname __getdelim gc_redirected_getdelim_
#pragma redefine_extname __asprintf_chk gc_redirected_asprintf_chk_
#pragma redefine_extname __vasprintf_chk gc_redirected_vasprintf_chk_

#endif
#endif
