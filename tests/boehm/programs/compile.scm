;; Compiles one of Guile's own modules, and prints a digest of the bytecode.
(use-modules (system base compile) (rnrs bytevectors))

(define module
  (if (equal? (cadr (command-line)) "1")
      "ice-9/q.scm"
      "language/cps/slot-allocation.scm"))

(define code
  (call-with-input-file (%search-load-path module)
    (lambda (port) (read-and-compile port #:to 'bytecode #:warning-level 0))))

(format #t "~a bytes~%" (bytevector-length code))
