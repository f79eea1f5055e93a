// Paths that a convention of C rules out, each beside a fault that resembles it.
#include <byteswap.h>
#include <errno.h>
#include <setjmp.h>
#include <stdlib.h>
int get(void);
void put(int);
void *find(void);
struct list { int at, count; };

void report_assertion(const char *file, int line);
void assert_that(int holds, const char *file, int line);
void trace(const char *file, int line);

void assertions_that_return(int k) {
  int a, b, c;
  if (k == 1) a = get(); else report_assertion(__FILE__, __LINE__);
  put(a); // meant: uninitialized a
  if (get()) b = get(); else assert_that(get(), __FILE__, __LINE__);
  put(b); // want: uninitialized b
  if (get()) c = get(); else trace(__FILE__, __LINE__);
  put(c); // want: uninitialized c
}

static int verified(int holds) {
  if (!holds) put(0);
  return holds;
}
static int doubted(int holds) {
  if (get()) holds = 1;
  return holds;
}

void results_that_are_arguments(int k, int m) {
  int a, b;
  if (k) a = get();
  if (verified(k != 0)) put(a); // meant: uninitialized a
  if (m) b = get();
  if (doubted(m != 0)) put(b); // want: uninitialized b
}

void *surely(void) __attribute__((returns_nonnull));
static void *or_exit(void) {
  void *p = find();
  if (!p) exit(1);
  return p;
}
static void *or_exit_sometimes(void) {
  void *p = find();
  if (!p && get()) exit(1);
  return p;
}

void results_that_are_not_null(void) {
  int a, b, c;
  if (surely()) a = get();
  if (or_exit()) b = get();
  if (or_exit_sometimes()) c = get();
  put(a); // meant: uninitialized a
  put(b); // meant: uninitialized b
  put(c); // want: uninitialized c
}

static int fetch(int *p) {
  if (get() < 0) return -errno;
  *p = 1;
  return 0;
}

void errors(void) {
  int a, b, c, d, error = 0;
  if (get() < 0) error = errno; else a = get();
  if (!error) put(a); // meant: uninitialized a
  if (fetch(&b) >= 0) put(b); // meant: uninitialized b
  if (fetch(&c) <= 0) put(c); // want: uninitialized c
  if (errno) d = get();
  put(d); // want: uninitialized d
}

enum shape { unknown, round, square };
enum flags { first = 1, second = 2, third = 4 };

void enumerations(enum shape s, enum shape t, enum shape u, enum flags f) {
  int a, b, c, d;
  if (s == unknown) s = round;
  if (s == round) a = 1; else if (s == square) a = 2;
  put(a); // meant: uninitialized a
  if (t == round || t == square) b = 1;
  put(b); // want: uninitialized b
  if (u == unknown) return;
  switch (u) { case round: case square: c = 1; }
  put(c); // meant: uninitialized c
  if (f == first || f == second || f == third) d = 1;
  put(d); // want: uninitialized d
}

void after_a_search(struct list *l, struct list *m) {
  int a, b;
  for (; l->at < l->count; l->at++) {
    a = get();
    if (a) break;
  }
  if (l->at < l->count) put(a); // meant: uninitialized a
  if (m->count) return;
  while (!m->count) put(0);
  put(b); // want: uninitialized b
}

void dropped_after_setjmp(jmp_buf to) {
  int a, b;
  if (setjmp(to)) return;
  fetch(&a);
  put(a);
  put(fetch(&b));
  put(b); // want: uninitialized b
}

static void expect_equal(int a, int b) { if (a != b) abort(); }
static void expect_below(int a, int b) { if (a >= b) abort(); }

void arguments_that_must_agree(void) {
  int a, b;
  expect_equal(fetch(&a), 0);
  put(a); // meant: uninitialized a
  expect_below(fetch(&b), 1);
  put(b); // want: uninitialized b
}

static int first_of(int count, int *p) {
  if (count < 2) return 1;
  *p = get();
  return 0;
}
static int listed(int *count, int *p) {
  if (get()) return -1;
  *count = *p = get();
  return 0;
}

void failures_that_cannot_matter(int n, int m) {
  int a, b, c, d, count = 0, other;
  if (n < 3 || m < 1) return;
  put(first_of(n, &a));
  put(a); // meant: uninitialized a
  put(first_of(m, &b));
  put(b); // want: uninitialized b
  put(listed(&count, &c));
  if (count > 0) put(c); // meant: uninitialized c
  put(listed(&other, &d));
  if (count > 0) put(d); // want: uninitialized d
}

void counted(int count, const int *items);
void labelled(const char *label, const int *items);
#define TYPED(p) ((void)(int)*(p), (p))
void fill(int *, int *);
static void checks_the_types(int *p, int *q) { fill(TYPED(p), TYPED(q)); }

void reads_that_take_nothing(unsigned short port) {
  int a[4], b[4], c, d, e, count = 0;
  if (get()) a[count++] = 1;
  counted(count, a);
  if (get()) b[0] = 1;
  labelled("b", b); // want: uninitialized b
  checks_the_types(&c, &e);
  if (port == bswap_16(80)) d = 1;
  if (port == bswap_16(80)) put(d); // meant: uninitialized d
}

struct walk { int : 3; unsigned step : 2; struct list inner; char name[4]; void *next; int given; };

void initializers(int k) {
  struct walk w = {.step = 1, .given = k}, unread = {2};
  int a, b, c, d;
  if (w.step == 1) a = get();
  if (w.inner.count == 0 && !w.next) b = get();
  if (w.given == 0) c = get();
  if (w.step == 0) d = get();
  put(a + b); // meant: uninitialized a // meant: uninitialized b
  put(c + d); // want: uninitialized c // want: uninitialized d
}

void past_a_dereference(void) {
  struct list *l = 0, *m = 0;
  int a, b;
  if (get()) l = find(), a = 1;
  if (get()) m = find(), b = 1;
  put(l->at + (m && m->at));
  put(a); // meant: uninitialized a
  put(b); // want: uninitialized b
}

void words_of_flags(void) {
  int flags = 0, a, b, c;
  if (get()) flags |= 1, a = get();
  if (get()) flags |= 2, b = get();
  if (get()) flags |= 4, c = get();
  while (get()) flags &= ~8, flags ^= 16, flags |= 32;
  if (get()) flags |= 2 | 64;
  if (get()) flags ^= 4;
  if (flags & 1) put(a); // meant: uninitialized a
  if (flags & 2) put(b); // want: uninitialized b
  if (flags & 4) put(c); // want: uninitialized c
}

#define CONFIGURED 0
static int switched_off(void) {
  if (CONFIGURED && get()) return 1; // meant: unreachable
  return 0;
}
static int length_or_error(const unsigned char *text) {
  unsigned length = text[0] + 2;
  if (get()) return -EINVAL;
  return length;
}
static int wraps(void) {
  unsigned error = -2u;
  if (get()) return -EINVAL;
  return error;
}

void results_that_cannot_be(const unsigned char *text) {
  int a, b, c;
  if (switched_off()) put(a); // meant: uninitialized a
  if (length_or_error(text) == -2) put(b); // meant: uninitialized b
  if (wraps() == -2) put(c); // want: uninitialized c
}
