;;; Differentiates formulas, and keeps some results in a table, with big
;;; numbers, strings and instances of a class.
(defclass result ()
  ((formula :initarg :formula :reader formula)
   (weight :initarg :weight :reader weight)))

(defun derive (term)
  (cond ((atom term) (if (eq term 'x) 1 0))
        ((eq (first term) '+) (cons '+ (mapcar #'derive (rest term))))
        (t (destructuring-bind (a b) (rest term)
             `(+ (* ,(derive a) ,(copy-tree b)) (* ,(copy-tree a) ,(derive b)))))))

(let ((results (make-hash-table :test #'equal))
      (digits 0))
  (dotimes (i (* *size* 500))
    (let ((formula (derive (derive (derive `(* (+ x ,i) (* x (* x (+ x 3)))))))))
      (setf (gethash (format nil "key ~r" (mod (* i 31) (* *size* 150))) results)
            (make-instance 'result :formula formula :weight (expt 7 (mod i 900))))
      (incf digits (length (sort (coerce (princ-to-string (expt 3 (mod i 200))) 'list)
                                 #'char<)))))
  (format t "~a ~a~%" digits
          (loop for result being the hash-values of results
                sum (+ (integer-length (weight result))
                       (count '+ (subst 2 'x (formula result)))))))
