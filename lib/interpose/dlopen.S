/* dlopen takes $ORIGIN, the run path and the namespace from its return address.
 * So this wrapper has to jump to it, which C cannot promise. */
#include "os/cpu-asm.h"

	.text
EXPORTED(dlopen)
	.cfi_startproc
#if defined __x86_64__
	LANDING_PAD
	sub	$24, %rsp
	.cfi_adjust_cfa_offset 24
	mov	%rdi, (%rsp)
	mov	%rsi, 8(%rsp)
	call	fg_prepare_dlopen
	mov	(%rsp), %rdi
	mov	8(%rsp), %rsi
	add	$24, %rsp
	.cfi_adjust_cfa_offset -24
	jmp	*%rax
#elif defined __aarch64__
	SIGN_RETURN_ADDRESS
	stp	x29, x30, [sp, -32]!
	.cfi_def_cfa_offset 32
	.cfi_offset x29, -32
	.cfi_offset x30, -24
	stp	x0, x1, [sp, 16]
	bl	fg_prepare_dlopen
	mov	x16, x0
	ldp	x0, x1, [sp, 16]
	ldp	x29, x30, [sp], 32
	.cfi_def_cfa_offset 0
	.cfi_restore x29
	.cfi_restore x30
	CHECK_RETURN_ADDRESS
	br	x16
#endif
	.cfi_endproc
END(dlopen)
