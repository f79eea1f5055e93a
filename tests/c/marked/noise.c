// What only --all reports, each beside a fault that resembles it.
#include <assert.h>
#include <stdlib.h>
int get(void);
void put(int);
struct options { int verbose, level; };
int global;

void same_condition(int c, int d, struct options *o) {
  int a, b, e, f, g, h;
  if (c) a = get();
  if (c > 3 && d) b = get();
  if (o->verbose) e = get();
  if (global & 4) f = get();
  if (c || d) g = get();
  switch (d) { case 1: case 2: h = get(); }
  put(0);
  o->level = 1;
  if (c != 0) put(a); // meant: uninitialized a
  put(c ? a : 0); // meant: uninitialized a
  if (c && a > 1) put(1); // meant: uninitialized a
  if (c > 3 && d) put(b); // meant: uninitialized b
  if (d) if (c > 5) put(b); // meant: uninitialized b
  if (o->verbose) put(e); // meant: uninitialized e
  if (global & 4) put(f); // meant: uninitialized f
  if (d) put(g); // meant: uninitialized g
  if (d == 2) put(h); // meant: uninitialized h
}

void changed_condition(int c, int d, struct options *o, volatile int *port, float x) {
  int a, b, e, f, g, h, i, j, seen = get();
  if (c) a = get();
  c = get();
  if (c) put(a); // want: uninitialized a
  if (d > 3) b = get();
  if (d > 2) put(b); // want: uninitialized b
  if (o->verbose) e = get();
  o->verbose = get();
  if (o->verbose) put(e); // want: uninitialized e
  if (get()) f = get();
  if (get()) put(f); // want: uninitialized f
  if (*port) g = get();
  if (*port) put(g); // want: uninitialized g
  if (seen) h = get();
  extern void fill(int *);
  fill(&seen);
  if (seen) put(h); // want: uninitialized h
  if (x >= 1) i = get();
  if (x > 0) put(i); // want: uninitialized i
  if (global) j = get();
  if (!global) put(j); // want: uninitialized j
  put(j); // meant: uninitialized j
}

void changed_memory(struct options *o) {
  extern void parse(struct options *);
  struct options own = {get(), get()};
  int a, b;
  if (own.verbose) a = get();
  parse(&own);
  if (own.verbose) put(a); // want: uninitialized a
  if (!o->level) return;
  while (o->level) parse(o);
  put(b); // want: uninitialized b
}

void flags_and_loops(int n) {
  int found = 0, where, last, previous, any;
  while (get())
    if (get()) found = 1, where = get();
  if (found) put(where); // meant: uninitialized where
  for (int i = 0; i < 8; i++) last = get();
  put(last); // meant: uninitialized last
  for (int i = 0; i < n; i++) {
    if (i > 0) put(previous); // meant: uninitialized previous
    previous = get();
  }
  for (int i = 0; i < n; i++) any = get();
  put(any); // want: uninitialized any
}

void same_comparison(int a, int b, unsigned n, int m) {
  int x, y, z, w, last, any;
  if (a < b) x = get();
  if (a == b) y = get();
  if (a <= b) z = get();
  if (a < b) w = get();
  if (b > a) put(x); // meant: uninitialized x
  if (!(a != b)) put(y); // meant: uninitialized y
  if ((b > a) != 0) put(z); // meant: uninitialized z
  if (b >= a) put(w); // want: uninitialized w
  if (n == 0 || m == 0) return;
  for (unsigned i = 0; i < n; i++) last = get();
  put(last); // meant: uninitialized last
  for (int i = 0; i < m; i++) any = get();
  put(any); // want: uninitialized any
}

#define likely(e) __builtin_expect((e) != 0, 1)
void compared_junction(void) {
  int x, y, z;
  if (likely(get() && (x = get()))) put(x); // meant: uninitialized x
  if ((_Bool)(get() && (y = get()))) put(y); // meant: uninitialized y
  if ((get() && (z = get())) == 0) put(z); // want: uninitialized z
}

enum side { LEFT, RIGHT };
void all_cases(enum side s, enum side t, int k, int j) {
  int a, b, c, d;
  switch (s) { case LEFT: a = 1; break; case RIGHT: a = 2; }
  switch (t) { case LEFT: b = 1; }
  switch (k & 2) { case 0: c = 1; break; case 2: c = 2; }
  switch (j & 3) { case 0: d = 1; break; case 1: case 2: case 4: d = 2; }
  put(a + c); // meant: uninitialized a // meant: uninitialized c
  put(b + d); // want: uninitialized b // want: uninitialized d
}

void decided_conditions(int k) {
  int a, b, c;
  if (k) a = get(); else assert(!"cannot happen");
  while (1.0) if (get()) { b = get(); break; }
  if (get()) c = get(); else assert("always passes");
  put(a + b); // meant: uninitialized a // meant: uninitialized b
  put(c); // want: uninitialized c
}

static void die(void) { exit(1); }
static void fail(void) { die(); }
void undeclared_end(void) {
  int x, y, unused;
  int self = self; // meant: uninitialized self
  if (get()) x = get(); else fail();
  if (get()) y = get(); else put(self);
  put(x); // meant: uninitialized x
  put(y); // want: uninitialized y
  (void)unused; // meant: uninitialized unused
}

#define DEBUG 0
#define LOG(x)
#define NEXT() (last = get())
#define SAME(x) x
void stores(char *p, char *q) {
  int n = 0; // meant: dead-store n
  n = 5; // want: dead-store n
  n = get();
  put(n);
  free(p);
  p = NULL; // meant: dead-store p
  *q++ = 1; // meant: dead-store q
  int logged = get(); // meant: dead-store logged
  LOG(logged);
  int traced = get(); // meant: dead-store traced
  if (DEBUG) put(traced); // meant: unreachable
  int optional = get(); // meant: dead-store optional
#ifdef OPTION
  put(optional);
#endif
  int spare __attribute__((unused)) = get(); // meant: dead-store spare
  int last;
  NEXT(); // meant: dead-store last
  SAME(n = get()); // want: dead-store n
}

int dead_code(int k) {
  switch (k) {
  case 1:
    return 1;
    break; // meant: unreachable
  case 2:
    assert(0);
    put(0); // meant: unreachable
  case 3:
    exit(1);
    return -1; // meant: unreachable
  case 4:
    return 2;
    put(1); // want: unreachable
  case 6:
    do { __builtin_unreachable(); } while (0);
    put(1); // meant: unreachable
  case 7:
    abort();
    for (;;) {} // meant: unreachable
  case 8:
    if (get()) __builtin_unreachable();
    abort();
    put(1); // want: unreachable
  case 5:
#if 1
    return 3;
#endif
    put(2); // meant: unreachable
  }
  if (sizeof(long) > 1) return 4;
  put(3); // meant: unreachable
  return 5;
}

void silenced(int n) {
  n = get(); // nestflow: ignore dead-store
  /* nestflow: ignore -- kept for the debugger */
  n = get();
  n = get(); // nestflow: ignore uninitialized // want: dead-store n
  n = atoi("// nestflow: ignore"); // want: dead-store n
}
