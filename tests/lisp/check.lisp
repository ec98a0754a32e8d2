; Loaded before each of the other files, which end with (done).

(define (equal? a b)
  (cond ((and (pair? a) (pair? b))
         (and (equal? (car a) (car b)) (equal? (cdr a) (cdr b))))
        ((and (string? a) (string? b)) (string=? a b))
        (else (eq? a b))))

(define (check form expected)
  (let ((actual (eval form)))
    (if (equal? actual expected)
        'ok
        (throw (cons form (cons 'gave (cons actual '())))))))

(define (check-error form message)
  (check (cons 'try (cons (cons 'eval (cons (quoted form) '())) '(e (car e))))
         message))

(define (quoted form) (cons 'quote (cons form '())))

(define (repeat n thunk)
  (if (= n 0) 'done (begin (thunk n) (repeat (- n 1) thunk))))

(define (done) (print "done"))
