// The paths and the tracked variables.
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
int get(void);
void put(int);
void fill(int *);
extern jmp_buf env;

void untracked(int n, ...) {
  static int kept;
  volatile int device;
  int cleaned __attribute__((cleanup(fill)));
  put(kept + device + cleaned); // want: uninitialized cleaned
  kept = device = cleaned = get();
  va_list rest;
  va_start(rest, n);
  put(va_arg(rest, int));
  va_end(rest);
}

void sizes(int rows, int grid[rows][rows]) {
  int a = get(), b = get(), c = get(), d = get(), unset;
  int e = get(); // want: dead-store e
  int line[a];
  typedef int Row[b];
  b = get(); // want: dead-store b
  Row copy;
  put(sizeof(int[c]) + sizeof line + sizeof copy + sizeof e);
  fill(*(int(*)[d])grid);
  put(sizeof(int[unset])); // want: uninitialized unset
}

void unevaluated(void) {
  int x, y;
  put(__builtin_constant_p(x) + __builtin_choose_expr(1, 0, x) + (0 && x) + (1 ? 0 : x) + sizeof &x);
  _Generic(0, int: y, default: x) = get();
  put(y);
  put(x); // want: uninitialized x
}

void junctions(void) {
  int a, b, c, d, e, f;
  if (!(get() && (a = get()))) return;
  put(a);
  if (get() ? (b = get()) : 0) put(b);
  if (__builtin_expect(!!(get() && (c = get())), 1)) put(c);
  get() ? (d = 1) : (d = 2);
  put(d);
  put(get() ?: (e = get()));
  put(e); // want: uninitialized e
  while (get() && (f = get(), f > 0)) put(f);
  do get(); while (((f = get()) && get()) || (f = get())); // meant: dead-store f
  put(f);
  get() || (exit(1), 0);
}

void again_unassigned(void) {
  for (int round = 0; round < 9; round++) {
    int last;
    if (round > 0) put(last); // want: uninitialized last
    last = get(); // want: dead-store last
  }
  int first = 1;
again:;
  int x;
  if (!first) put(x); // want: uninitialized x
  x = get(); // want: dead-store x
  first = 0;
  goto again;
}

void duff(int n) {
  int step;
  switch (n % 2) {
  case 0:
    do {
      step = get();
    case 1:
      put(step); // want: uninitialized step
    } while (--n > 0);
  }
}

void selections(int k) {
  int x;
  switch (sizeof(char)) {
  case 0 ... 1: x = get(); break;
  default: put(1); // meant: unreachable
  }
  put(x);
  switch (k) {}
  switch (k) case 1: put(2);
  switch (k) put(3); // want: unreachable
  while (get()) switch (k) { case 1: continue; default: return; }
  put(4);
}

_Noreturn void quit(void);
void ends(void (*stop)(void) __attribute__((noreturn))) {
  int x;
  if (get()) x = get();
  else if (get()) quit();
  else if (get()) stop();
  else if (get()) __builtin_trap();
  else for (;;) {}
  put(x);
  for (;;) {
    continue;
    put(1); // want: unreachable
  }
  put(2); // want: unreachable
}

void second_returns(void) {
  int early = get();
  if (setjmp(env)) return put(early);
  early = get();
  put(0);
  int late = get();
  if (setjmp(env)) put(late);
  put(1);
}

void assembly(void) {
  int in, both, out;
  __asm__("" : "=r"(out), "+r"(both) : "r"(in)); // want: uninitialized both // want: uninitialized in
  put(out + both);
}

void labels(void) {
  void *next = &&taken;
  goto *next;
untaken:
  put(0); // want: unreachable
taken:
  goto inside;
  for (;;) {
  inside:
    if (get()) break;
  }
}

// Neighbours share a statement of the tree, but not with a loop's test or across a label.
void neighbours(int a, int b, int c) {
  put(a);
  while (get()) a = get(); // want: dead-store a
  put(b);
back:
  if (get()) { b = get(); goto back; } // want: dead-store b
  c = get(); // want: dead-store c
  do c = get(); while (c);
  exit(1);
  get(); // want: unreachable
}

int steps(int i) {
  for (int k = get(); get(); k = get()) put(0); // want: dead-store k // want: dead-store k
  return i++; // want: dead-store i
}
