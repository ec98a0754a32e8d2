/* The functions that cpu.h declares. */
#include "os/cpu-asm.h"

	.text
#if defined __x86_64__

FUNCTION(fg_call_on_stack)
	.cfi_startproc
	LANDING_PAD
	push	%rbp
	.cfi_def_cfa_offset 16
	.cfi_offset %rbp, -16
	mov	%rsp, %rbp
	.cfi_def_cfa_register %rbp
	push	%rbx
	push	%r12
	push	%r13
	push	%r14
	push	%r15
	mov	%rsi, %rax
	mov	%rsp, %rsi
	mov	%rdx, %rsp
	call	*%rax
	mov	%rbp, %rsp
	pop	%rbp
	.cfi_def_cfa %rsp, 8
	ret
	.cfi_endproc
END(fg_call_on_stack)

FUNCTION(fg_system_call)
	.cfi_startproc
	LANDING_PAD
	mov	%rcx, %r10
	mov	8(%rsp), %rax
	syscall
	ret
	.cfi_endproc
END(fg_system_call)

/* Unwinders know a signal frame by these very instructions. */
	nop
FUNCTION(fg_return_from_signal)
	movq	$15, %rax
	syscall
END(fg_return_from_signal)

/* The rotations add up to none, and announce the request. */
FUNCTION(fg_ask_valgrind)
	.cfi_startproc
	LANDING_PAD
	mov	%rdi, %rax
	xor	%edx, %edx
	rol	$3, %rdi
	rol	$13, %rdi
	rol	$61, %rdi
	rol	$51, %rdi
	xchg	%rbx, %rbx
	mov	%rdx, %rax
	ret
	.cfi_endproc
END(fg_ask_valgrind)

#elif defined __aarch64__

FUNCTION(fg_call_on_stack)
	.cfi_startproc
	SIGN_RETURN_ADDRESS
	stp	x29, x30, [sp, -160]!
	.cfi_def_cfa_offset 160
	.cfi_offset x29, -160
	.cfi_offset x30, -152
	mov	x29, sp
	.cfi_def_cfa_register x29
	stp	x19, x20, [sp, 16]
	stp	x21, x22, [sp, 32]
	stp	x23, x24, [sp, 48]
	stp	x25, x26, [sp, 64]
	stp	x27, x28, [sp, 80]
	stp	d8, d9, [sp, 96]
	stp	d10, d11, [sp, 112]
	stp	d12, d13, [sp, 128]
	stp	d14, d15, [sp, 144]
	mov	x3, x1
	mov	x1, sp
	mov	sp, x2
	blr	x3
	mov	sp, x29
	ldp	x29, x30, [sp], 160
	.cfi_def_cfa sp, 0
	.cfi_restore x29
	.cfi_restore x30
	CHECK_RETURN_ADDRESS
	ret
	.cfi_endproc
END(fg_call_on_stack)

FUNCTION(fg_system_call)
	.cfi_startproc
	LANDING_PAD
	mov	x8, x6
	svc	0
	ret
	.cfi_endproc
END(fg_system_call)

	nop
FUNCTION(fg_return_from_signal)
	mov	x8, 139
	svc	0
END(fg_return_from_signal)

FUNCTION(fg_ask_valgrind)
	.cfi_startproc
	LANDING_PAD
	mov	x4, x0
	mov	x3, 0
	ror	x12, x12, 3
	ror	x12, x12, 13
	ror	x12, x12, 51
	ror	x12, x12, 61
	orr	x10, x10, x10
	mov	x0, x3
	ret
	.cfi_endproc
END(fg_ask_valgrind)

#endif
