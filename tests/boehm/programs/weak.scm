;; Weak tables and guardians must keep what is held, and let go of nearly all
;; the rest: a conservative collector may keep a few.
(use-modules (srfi srfi-1))

(define by-key (make-weak-key-hash-table))
(define by-value (make-weak-value-hash-table))
(define guardian (make-guardian))
(define returned 0)

(define (drain-guardian)
  (let ((object (guardian)))
    (when object
      (unless (equal? (cadr object) (number->string (car object)))
        (error "the guardian returned a damaged object" object))
      (set! returned (1+ returned))
      (drain-guardian))))

(define (make-entry i)
  (let ((object (list i (number->string i) (make-vector 20 i))))
    (hashq-set! by-key object (string->symbol (cadr object)))
    (hashv-set! by-value i object)
    (when (= 1 (modulo i 10))
      (guardian object))
    object))

(define (is-intact? object)
  (and (eq? object (hashv-ref by-value (car object)))
       (eq? (hashq-ref by-key object) (string->symbol (cadr object)))))

(define (main size)
  (let* ((count (* size 30000))
         (held (let loop ((i 0) (held '()))
                 (if (< i count)
                     (let ((object (make-entry i)))
                       (drain-guardian)
                       (loop (1+ i)
                             (if (zero? (modulo i 10)) (cons object held) held)))
                     held))))
    ;; Another thread runs the finalizers that feed the guardian.
    (do ((tries 0 (1+ tries)))
        ((or (= tries 500) (and (> tries 0) (> returned (* count 0.099)))))
      (gc)
      (usleep 2000)
      (drain-guardian))
    (format #t "held ~a, intact ~a, let go ~a, returned ~a~%"
            (length held) (every is-intact? held)
            (< (hash-fold (lambda (key value n) (1+ n)) 0 by-value)
               (* count 0.11))
            (> returned (* count 0.099)))))
