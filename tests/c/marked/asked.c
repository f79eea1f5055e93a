// The rules that run only when they are asked for.
int get(void);
void put(int);
int table[4];
struct packet { int length; char data[1]; };

void conditions(unsigned n, unsigned char c) {
  int mode = 3;
  if (mode > 2) put(1); // want: constant-condition
  if (n >= 0) put(2); // want: constant-condition
  if (c == 300) put(3); // want: constant-condition
  if (sizeof(int) == 4) put(4);
  while (1) if (get()) break;
  for (int i = 0; i < 4; i++)
    if (i == 4) put(5); // want: constant-condition
    else if (i == 3) put(6);
}

void indexes(int n, struct packet *p) {
  int row[8], grid[2][3], *end = &row[8];
  put(row[8]); // want: out-of-bounds row
  grid[1][3] = 0; // want: out-of-bounds grid
  if (n > 3) put(table[n]); // want: out-of-bounds table
  put(table[n] + p->data[5] + (end != row));
  for (int i = 0; i < 8; i++) row[i] = 0;
  for (int i = 0; i <= 8; i++) row[i] = 0; // want: out-of-bounds row
  for (int i = 0; i < 8; i++) put(row[i - 1]); // want: out-of-bounds row
  for (int i = 8; i > 0; i--) put(row[i]); // want: out-of-bounds row
  for (int i = 0; i <= 8; i++) if (get()) row[i] = 0;
  for (int i = 0; i <= 8; i++) {
    if (!get()) break;
    row[i] = 0;
  }
  for (int i = 0; i < 9; i += 3) row[i] = 0;
}
