;; "dead" marks each write that nothing reads.
(module
  (import "host" "work" (func $work))
  (tag $first)
  (tag $second)

  (func $handler_reads (result i32) (local $a i32)
    (try
      (do
        (local.set $a (i32.const 1)) ;; dead
        (local.set $a (i32.const 2))
        (call $work)
        (local.set $a (i32.const 3))) ;; dead
      (catch $first (return (local.get $a))))
    (i32.const 0))

  (func $passes_inner_handler (local $a i32) (local $b i32)
    (try
      (do
        (try
          (do
            (local.set $a (i32.const 1))
            (throw $second))
          (catch $first
            (local.set $a (i32.const 2))
            (local.set $b (i32.const 2)) ;; dead
            (rethrow 0))))
      (catch_all (drop (local.get $a)))))

  (func $retries (local $a i32) (local $b i32)
    (loop $again
      (try $attempt
        (do
          (drop (local.get $a))
          (local.set $b (i32.const 1))
          (call $work)
          (br $attempt))
        (catch_all
          (local.set $a (local.get $b))
          (br_table $again $attempt (i32.const 0))))))

  (func $handler_is_not_guarded (local $a i32)
    (try
      (do (call $work))
      (catch $first
        (local.set $a (i32.const 1)) ;; dead
        (call $work))
      (catch $second (drop (local.get $a)))))

  (func $delegates_past_catch_all (local $a i32)
    (try $outer
      (do
        (try
          (do
            (try
              (do
                (local.set $a (i32.const 1))
                (call $work))
              (delegate $outer)))
          (catch_all)))
      (catch_all (drop (local.get $a))))))
