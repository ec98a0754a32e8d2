/* See registers.c. */

	.macro	function name
	.text
	.globl	\name
	.type	\name, %function
\name:
	.endm

	.macro	constant name, value
	.section .rodata
	.globl	\name
	.balign	4
\name:	.long	\value
	.endm

#ifdef __x86_64__

	.macro	wipe count
	.rept	\count
	movq	$0, (%rdi)
	add	$8, %rdi
	.endr
	.endm

	.macro	take registers:vararg
	.irp	r, \registers
	mov	(%rdi), %\r
	wipe	1
	.endr
	.endm

	.macro	take_vectors move, name, words
	.irp	n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15
	\move	(%rdi), %\name\n
	wipe	\words
	.endr
	.endm

	.macro	save
	.irp	r, rbx,rbp,r12,r13,r14,r15,rax
	push	%\r
	.endr
	.endm

	.macro	restore
	.irp	r, rax,r15,r14,r13,r12,rbp,rbx
	pop	%\r
	.endr
	.endm

	.macro	spin
	movl	$1, (%rsi)
1:	pause
	cmpl	$0, (%rsi)
	jne	1b
	.endm

constant preserved_count, 6
function load_preserved_and_call
	save
	take	rbx,rbp,r12,r13,r14,r15
	call	*%rsi
	restore
	ret

/* The first two go to the ends of the red zone, below the stack pointer. */
constant all_count, 2+13+2*16
function load_all_and_spin
	save
	take	rax,rbx
	mov	%rax, -8(%rsp)
	mov	%rbx, -128(%rsp)
	take	rax,rbx,rcx,rdx,rbp,r8,r9,r10,r11,r12,r13,r14,r15
	take_vectors movdqu, xmm, 2
	spin
	restore
	ret

constant wide_count, 4*16
function load_wide_and_spin
	take_vectors vmovdqu, ymm, 4
	spin
	vzeroupper
	ret

#else

	.macro	take numbers:vararg
	.irp	n, \numbers
	ldr	x\n, [x0]
	str	xzr, [x0], #8
	.endr
	.endm

	.macro	take_vectors numbers:vararg
	.irp	n, \numbers
	ldr	q\n, [x0]
	stp	xzr, xzr, [x0], #16
	.endr
	.endm

	.macro	save
	.irp	r, x19,x20,x21,x22,x23,x24,x25,x26,x27,x28,x30,d8,d9,d10,d11,d12,d13,d14,d15
	str	\r, [sp, #-16]!
	.endr
	.endm

	.macro	restore
	.irp	r, d15,d14,d13,d12,d11,d10,d9,d8,x30,x28,x27,x26,x25,x24,x23,x22,x21,x20,x19
	ldr	\r, [sp], #16
	.endr
	.endm

	.macro	spin
	mov	w0, #1
	stlr	w0, [x1]
1:	ldar	w0, [x1]
	cbnz	w0, 1b
	.endm

constant preserved_count, 10+8
function load_preserved_and_call
	save
	take	19,20,21,22,23,24,25,26,27,28
	.irp	n, 8,9,10,11,12,13,14,15
	ldr	d\n, [x0]
	str	xzr, [x0], #8
	.endr
	blr	x1
	restore
	ret

constant all_count, 28
function load_all_and_spin
	save
	take	2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,30
	spin
	restore
	ret

constant wide_count, 2*32
function load_wide_and_spin
	save
	take_vectors 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15
	take_vectors 16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
	spin
	restore
	ret

#endif

	.section .note.GNU-stack, "", %progbits
