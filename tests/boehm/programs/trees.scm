;; Keeps a search tree that is updated by copying, and makes strings, vectors,
;; closures and continuations that soon die.
(use-modules (ice-9 match) (srfi srfi-1))

(define (insert tree key value)
  (match tree
    (#f (vector key value #f #f))
    (#(k v left right)
     (cond ((< key k) (vector k v (insert left key value) right))
           ((> key k) (vector k v left (insert right key value)))
           (else (vector k value left right))))))

(define (total tree)
  (match tree
    (#f 0)
    (#(k v left right) (+ (string-length (v)) (total left) (total right)))))

(define (first-above limit numbers)
  (call/cc (lambda (return)
             (for-each (lambda (n) (when (> n limit) (return n))) numbers)
             0)))

(define (main size)
  (let loop ((i 0) (seed 1) (tree #f) (sum 0))
    (if (< i (* size 30000))
        (let ((key (modulo seed (* size 10000)))
              (name (number->string seed 16))
              (numbers (map (lambda (n) (* n 1.5)) (iota 12 i))))
          (loop (1+ i)
                (modulo (* seed 48271) 2147483647)
                (insert tree key (lambda () (string-append name "!")))
                (+ sum (if (zero? (modulo i 50))
                           (first-above i numbers)
                           (fold + 0 numbers)))))
        (format #t "~a ~a~%" (total tree) sum))))
