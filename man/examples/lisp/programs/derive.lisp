; Symbolic differentiation: trees that grow with each derivative, built by
; `map` and short-lived closures.

(define (map f items)
  (if (null? items)
      '()
      (cons (f (car items)) (map f (cdr items)))))

(define (make operator a b) (cons operator (cons a (cons b '()))))

(define (derive-product a b x)
  (make '+ (make '* (derive a x) b) (make '* a (derive b x))))

(define (derive e x)
  (cond ((eq? e x) 1)
        ((eq? (pair? e) #f) 0)
        ((eq? (car e) '+)
         (cons '+ (map (lambda (term) (derive term x)) (cdr e))))
        (else (derive-product (car (cdr e)) (car (cdr (cdr e))) x))))

(define (derive-times n e)
  (if (= n 0) e (derive-times (- n 1) (derive e 'x))))

(define (value-at x e)
  (cond ((eq? e 'x) x)
        ((integer? e) e)
        (else (let ((terms (map (lambda (term) (value-at x term)) (cdr e))))
                (if (eq? (car e) '+)
                    (+ (car terms) (car (cdr terms)))
                    (* (car terms) (car (cdr terms))))))))

; (x + 1)(x + 2)...(x + n), whose nth derivative is n! everywhere.
(define (polynomial n)
  (if (= n 0) 1 (make '* (make '+ 'x n) (polynomial (- n 1)))))

(define (run x)
  (if (< x 4)
      (begin (print (value-at x (derive-times 6 (polynomial 6))))
             (run (+ x 1)))
      'done))

(run 0)
