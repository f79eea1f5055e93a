;; "dead" marks each write that nothing reads.
(module
  (func $table (param $k i32) (result i32) (local $a i32) (local $b i32) (local $c i32)
    (local.set $a (i32.const 1))
    (local.set $b (i32.const 2))
    (local.set $c (i32.const 3)) ;; dead
    (block $two
      (block $one
        (block $never
          (br_table $one $one $two (local.get $k)))
        (return (local.get $c)))
      (return (local.get $a)))
    (local.get $b))

  (func $table_into_loop (param $k i32) (local $a i32) (local $b i32)
    (block $done
      (loop $again
        (local.set $k (local.get $a))
        (local.set $a (i32.const 1))
        (local.set $b (i32.const 1)) ;; dead
        (br_table $again $done (local.get $k)))))

  (func $loop_runs_once (local $a i32)
    (loop
      (drop (local.get $a))
      (local.set $a (i32.const 1)))) ;; dead

  (func $never_ends (local $a i32)
    (loop $again
      (drop (local.get $a))
      (local.set $a (i32.const 1))
      (br $again)))

  (func $arms (param $k i32) (result i32) (local $a i32)
    (local.set $a (i32.const 1))
    (if (local.tee $k (local.get $k)) ;; dead
      (then
        (br_if 0 (i32.const 1))
        (local.set $a (i32.const 2)))
      (else
        (local.set $a (i32.const 3)) ;; dead
        (unreachable)))
    (drop (br_if 0 (local.get $a) (i32.const 1)))
    (local.set $a (i32.const 4)) ;; dead
    (return_call $arms (i32.const 0))
    (local.get $a)))
