// Addresses, fields, arrays and calls.
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
int get(void);
void put(int);
void fill(int *);
void look(const int *);
void peek(int *) __attribute__((access(read_only, 1)));
void mark(const int *) __attribute__((access(none, 1)));
void say(const char *, ...) __attribute__((format(printf, 1, 2)));
struct span { int from, to; };
struct span copy_of(struct span);
int *kept;

void declared_uses(void) {
  int filled, looked, peeked, marked;
  char text[8], shown[8];
  fill(&filled);
  look(&looked); // want: uninitialized looked
  peek(&peeked); // want: uninitialized peeked
  mark(&marked);
  say("%p %s", (void *)shown, text); // want: uninitialized text
  put(filled);
}

void escapes(void) {
  int early, late;
  kept = &early;
  put(early); // want: uninitialized early
  put(early);
  get();
  put(late); // want: uninitialized late
  kept = &late;
  late = 1;
  get();
  late = get(); // want: dead-store late
}

void local_pointers(int c) {
  int a, b, d, e, *to = &a, *either = c ? &b : &d;
  const int *optional = 0;
  put(*to); // want: uninitialized a
  *either = 1;
  put(c ? b : d);
  if (c) e = 1, optional = &e;
  look(optional);
}

void fields(int c) {
  struct span part, either, none, whole = {1, 2};
  struct { struct span inner; int rest[2]; } nested;
  union { int number; char bytes[4]; } both;
  part.from = 1;
  copy_of(part);
  if (c) either.from = 1; else either.to = 2;
  copy_of(either);
  copy_of(none); // want: uninitialized none
  nested.rest[c] = whole.to;
  put(nested.rest[0]);
  put(nested.inner.to); // want: uninitialized nested
  both.bytes[0] = 1;
  put(both.number);
  whole.from = 3; // meant: dead-store whole
}

static void set_from(struct span *s) { s->from = 0; }
static int width(const struct span *s) { return s->to - s->from; }
static int maybe_width(const struct span *s) { return s->from ? s->to : 0; }
static int width_of(struct span *s) { return width(s); }
void by_field(void) {
  struct span s, t, u;
  set_from(&s);
  put(s.from + maybe_width(&s));
  put(s.to); // want: uninitialized s
  set_from(&t);
  put(width_of(&t)); // want: uninitialized t
  memset(&u, 0, sizeof u);
  put(width(&u));
}

static int parse(int *out) {
  int status = -2;
  if (get()) goto done;
  *out = get();
  status = 0;
done:
  return status;
}
static int wrapped(int *out) {
  if (parse(out) < 0) return 0;
  return 1;
}
static int optional(int *out) {
  if (!out) return -1;
  *out = 1;
  return 0;
}
static int recursive(int *out, int n) { return n ? recursive(out, n - 1) : (*out = 0); }
void by_result(const char *name) {
  int a, b, c, d, e, f, dropped;
  struct stat about;
  if (parse(&a) == 0) put(a); // meant: uninitialized a
  if (parse(&b) != -1) put(b); // want: uninitialized b
  if (wrapped(&c)) put(c); // meant: uninitialized c
  put(wrapped(&d));
  put(d); // want: uninitialized d
  put(optional(&e));
  parse(&dropped);
  put(dropped);
  recursive(&f, 3);
  put(e + f);
  put(stat(name, &about));
  put(about.st_mode); // want: uninitialized about
}

static int side(void) { return get() ? -1 : 1; }
void few_results(void) {
  int a, b;
  switch (side()) { case -1: a = 1; break; case 1: a = 2; }
  switch (side()) { case 0: b = 1; break; case 1: b = 2; }
  put(a); // meant: uninitialized a
  put(b); // want: uninitialized b
}

static int is_empty(const struct span *s) { return s->from == s->to; }
void plainly_pure(struct span *s) {
  int a, b;
  if (is_empty(s)) a = b = 1;
  if (is_empty(s)) put(a); // meant: uninitialized a
  s->to = 0;
  if (is_empty(s)) put(b); // want: uninitialized b
}

void guards(int a, int b, int k, unsigned n) {
  enum { BASE = 10 };
  int nested, inner, early, late, found, offset;
  if (a) if (b) nested = 1;
  if (a && b) put(nested); // meant: uninitialized nested
  switch (k) {
  case 1: case 2:
    switch (k) { case 1: inner = 1; break; case 2: inner = 2; }
    put(inner); // meant: uninitialized inner
  }
  if (k == BASE + 1) offset = 1;
  if (k - BASE == 1) put(offset); // meant: uninitialized offset
  for (int i = 0; i < 100; i++) {
    if (i == 2) early = get();
    if (i == 200) late = get();
  }
  put(early); // meant: uninitialized early
  put(late); // want: uninitialized late
  unsigned at;
  for (at = 0; at < n; at++)
    if (get()) { found = 1; break; }
  if (at != n) put(found); // meant: uninitialized found
}

int defaults(void) {
  int mode = get(); // meant: dead-store mode
#ifndef PLAIN
  mode = get() + 1;
#endif
  int left = get();
  put(left);
  left -= 4; // meant: dead-store left
  return mode = get() + mode; // meant: dead-store mode
}

static void spin(void) { for (;;) get(); }
void loops(struct span *s, int n) {
  int a, b, c, row[8];
  if (get()) a = 1; else spin();
  put(a); // meant: uninitialized a
  for (int i = 0; i < n; i++) row[i] = 0;
  put(row[0]); // meant: uninitialized row
  if (!s->to) return;
  while (s->to && get()) copy_of(*s);
  if (!s->to) put(b); // want: uninitialized b
  do n = get(); while (n > 0);
  if (n > 0) put(c); // meant: uninitialized c
}
