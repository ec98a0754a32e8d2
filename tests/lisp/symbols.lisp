; The symbol table forgets the symbols that nothing needs, and only those.

(define (numbered n) (string->symbol (string-append "s" (integer->string n))))

(define kept '())
(define before 0)
(define growth 0)
(eval (cons 'define (cons (numbered 0) '(42))))
(collect)
(set! before (symbol-count))
(repeat 600 (lambda (n)
              (if (= (remainder n 3) 0)
                  (set! kept (cons (numbered n) kept))
                  (numbered n))))
(collect)
(set! growth (- (symbol-count) before))
(check 'growth 200)

(define (all-found? symbols n)
  (or (null? symbols)
      (and (eq? (car symbols) (numbered n))
           (all-found? (cdr symbols) (+ n 3)))))
(check '(all-found? kept 3) #t)
(check '(eval (numbered 0)) 42)
(check '(symbol->string (car kept)) "s3")

(done)
