; The special forms, closures and tail calls.

(check '(quote (a "b" (1 . 2))) (cons 'a (cons "b" (cons (cons 1 2) '()))))
(check '(if '() 1 2) 1)
(check '(if #f 1 2) 2)
(check '(and 1 #f (car 0)) #f)
(check '(and 1 (cons 2 3)) '(2 . 3))
(check '(or #f (cons 2 3) (car 0)) '(2 . 3))
(check '(cond (#f 1) ((= 1 1) 2 3) (else 4)) 3)
(check '(cond (#f 1)) #f)
(check '(let ((a 1) (b (cons 2 3))) (let ((a b) (b a)) (cons a b)))
       '((2 . 3) . 1))
(check '(let () 1 2) 2)
(check '(let ((if cons) (car cdr)) (car (if 1 2))) 2)

; Each argument is made while the earlier ones, and the procedure, wait.
(define (triple a b c) (cons a (cons b c)))
(check '((car (cons triple 0)) (cons 1 2) (cons 3 4) (cons 5 6))
       '((1 . 2) (3 . 4) 5 . 6))
(check '((((lambda (a) (lambda (b) (lambda (c) (triple a b c)))) 1) 2) 3)
       '(1 2 . 3))

; An old frame, and an old symbol, are given young values.
(define (make-stack)
  (let ((items '()))
    (lambda (item) (set! items (cons item items)) items)))
(define push (make-stack))
(define latest #f)
(collect)
(repeat 3 (lambda (n) (set! latest (cons n n)) (push latest)))
(check '(push 0) '(0 (1 . 1) (2 . 2) (3 . 3)))
(check 'latest '(1 . 1))

; Far more calls than the stack has room for, through every tail position.
(define (down n)
  (cond ((= n 0) 'bottom)
        (else (let ((m (- n 1))) (and #t (or #f (begin 0 (down m))))))))
(check '(down calls) 'bottom)

(define (quotient a b) 'redefined)
(check '(quotient 1 2) 'redefined)

(done)
