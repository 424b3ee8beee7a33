;; Uses the language server through Eglot, and prints what Emacs then shows.

(defun await (what condition)
  (with-timeout (60 (error "Gave up waiting for %s" what))
    (while (not (funcall condition))
      (accept-process-output nil 0.02))))

(defun say (&rest words)
  (princ (concat (apply #'format words) "\n")))

(defun go-to (text)
  (goto-char (point-min))
  (search-forward text)
  (goto-char (match-beginning 0)))

(defun messages ()
  (flymake-start)
  (flymake-diagnostics))

(find-file "src/main.scm")
;; With no command loop, nothing else would connect.
(run-hooks 'post-command-hook)
(await "the server" #'eglot-current-server)

(go-to "side)")
(insert "#|😀|# sied)) (list (")
(eglot--signal-textDocument/didChange)
(await "a message" #'messages)
(let ((message (car (messages))))
  (say "message %s" (buffer-substring (flymake-diagnostic-beg message)
                                      (flymake-diagnostic-end message))))
(delete-region (- (point) (length "#|😀|# sied)) (list (")) (point))
(eglot--signal-textDocument/didChange)
(await "the message to go" (lambda () (not (messages))))

(switch-to-buffer (current-buffer))
(let (shown)
  (eglot-hover-eldoc-function (lambda (text &rest _) (setq shown text)))
  (await "hover" (lambda () shown))
  (string-match "side : .*" shown)
  (say "hover %s" (match-string 0 shown)))

(xref-find-definitions "side")
(say "definition %s %d:%d" (buffer-name) (line-number-at-pos) (1+ (current-column)))

;; Eglot asks before it edits a file that is not open.
(find-file-noselect "../packages.scm")
(eglot-rename "width")
(save-some-buffers t)
