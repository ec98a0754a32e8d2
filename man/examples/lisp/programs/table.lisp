; A hash table under constant update: an old vector that keeps being given
; young lists.  Each bucket holds (key . history), newest first.

(define size 65536)
(define table (make-vector size '()))

(define (next-random x) (remainder (* x 48271) 2147483647))

(define (take n items)
  (if (or (= n 0) (null? items))
      '()
      (cons (car items) (take (- n 1) (cdr items)))))

; A copy of the bucket, in which the key has its last four values.
(define (record bucket key item)
  (cond ((null? bucket) (cons (cons key (cons item '())) '()))
        ((= (car (car bucket)) key)
         (cons (cons key (cons item (take 3 (cdr (car bucket)))))
               (cdr bucket)))
        (else (cons (car bucket) (record (cdr bucket) key item)))))

(define (fill n x)
  (if (= n 0)
      'done
      (let ((key (remainder x 150000)))
        (let ((index (remainder key size)))
          (vector-set! table index (record (vector-ref table index) key n)))
        (fill (- n 1) (next-random x)))))

(define (fold f sum items)
  (if (null? items) sum (fold f (f sum (car items)) (cdr items))))

(define (total f index sum)
  (if (= index size)
      sum
      (total f (+ index 1) (fold f sum (vector-ref table index)))))

(fill 800000 1)
(print (total (lambda (count entry) (+ count 1)) 0 0))
(print (total (lambda (sum entry) (fold + sum (cdr entry))) 0 0))
