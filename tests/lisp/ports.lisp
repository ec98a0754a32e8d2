; Ports, with far fewer descriptors than are opened here.  `scratch` is the
; name of a file.

(define out (open-output-file scratch))
(write '(a "b\n\\" . -1) out)
(close out)
(check-error '(write 1 out) "port is closed")
(define in (open-input-file scratch))
(check '(read in) '(a "b\n\\" . -1))
(check '(eof? (read in)) #t)

; Only its finalizer can flush this one.
(write 'dropped (open-output-file scratch))
(collect)
(check '(read (open-input-file scratch)) 'dropped)

(define kept (open-input-file scratch))
(repeat 200 (lambda (n) (open-input-file scratch)))
(check '(read kept) 'dropped)
(check-error '(open-input-file (string-append scratch "/x")) "Not a directory")

(done)
