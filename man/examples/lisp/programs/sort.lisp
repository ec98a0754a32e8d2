; Merge sort of lists: long chains of pairs that live for one level of merging.

(define (next-random x) (remainder (* x 48271) 2147483647))

(define (random-list n x tail)
  (if (= n 0)
      tail
      (random-list (- n 1) (next-random x) (cons x tail))))

(define (reverse-onto items tail)
  (if (null? items)
      tail
      (reverse-onto (cdr items) (cons (car items) tail))))

(define (merge a b done)
  (cond ((null? a) (reverse-onto done b))
        ((null? b) (reverse-onto done a))
        ((< (car b) (car a)) (merge a (cdr b) (cons (car b) done)))
        (else (merge (cdr a) b (cons (car a) done)))))

(define (split-and-sort items a b)
  (if (null? items)
      (merge (sort a) (sort b) '())
      (split-and-sort (cdr items) b (cons (car items) a))))

(define (sort items)
  (if (or (null? items) (null? (cdr items)))
      items
      (split-and-sort items '() '())))

; Depends on the order of the items.
(define (checksum items sum)
  (if (null? items)
      sum
      (checksum (cdr items)
                (remainder (+ (* sum 31) (car items)) 1000000007))))

(define (run seed)
  (if (< seed 5)
      (begin (print (checksum (sort (random-list 100000 seed '())) 0))
             (run (+ seed 1)))
      'done))

(run 1)
