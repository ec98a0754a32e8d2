/* What every assembly file starts with. */
#ifndef FG_OS_CPU_ASM_H
#define FG_OS_CPU_ASM_H
/* clang-format off */

#define EXPORTED(name) .globl name; .type name, %function; .p2align 4; name:
#define FUNCTION(name) .hidden name; EXPORTED(name)
#define END(name) .size name, . - name

/* These do nothing on a processor that does not protect branches and returns.
 * The features are IBT and SHSTK, or BTI and PAC. */
#if defined __x86_64__
#define LANDING_PAD endbr64
#define FEATURE_PROPERTY 0xc0000002
#else
#define LANDING_PAD hint 34
#define SIGN_RETURN_ADDRESS hint 25; .cfi_window_save
#define CHECK_RETURN_ADDRESS hint 29; .cfi_window_save
#define FEATURE_PROPERTY 0xc0000000
#endif
#define BOTH_FEATURES 3

/* One object without this note turns that protection off for its library, and
 * one such library turns it off for the process. */
	.section .note.gnu.property, "a", %note
	.p2align 3
	.long 4, 16, 5 /* the sizes of name and contents; NT_GNU_PROPERTY_TYPE_0 */
	.asciz "GNU"
	.long FEATURE_PROPERTY, 4, BOTH_FEATURES, 0

	.section .note.GNU-stack, "", %progbits

/* clang-format on */
#endif
