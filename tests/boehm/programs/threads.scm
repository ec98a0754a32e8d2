;; Threads come and go, and fill a shared table, while one of them sleeps.
(use-modules (ice-9 threads) (srfi srfi-1))

(define table (make-hash-table))
(define lock (make-mutex))

;; map recurses, and Guile 3.0.8 crashes on either collector if one thread's
;; stack grows while another collects.
(define (map-backwards f items)
  (fold (lambda (item done) (cons (f item) done)) '() items))

(define (work seed)
  (let* ((numbers (map-backwards (lambda (n) (modulo (* (+ n seed) 7919) 10007))
                                 (iota 2000)))
         (names (map-backwards number->string (sort numbers <))))
    (with-mutex lock
      (hash-set! table (modulo seed 97) names))
    (string-length (string-join names ","))))

(define (worker first)
  (call-with-new-thread
   (lambda () (fold + 0 (map-backwards work (iota 20 first))))))

(define (main size)
  ;; usleep returns the time that was left, which a collection must not cause.
  (let ((sleeper (call-with-new-thread (lambda () (usleep 50000)))))
    (do ((round 0 (1+ round))) ((= round size))
      (format #t "~a~%"
              (map join-thread (map worker (iota 4 (* round 80) 20)))))
    (format #t "~a ~a~%" (hash-count (const #t) table) (join-thread sleeper))))
