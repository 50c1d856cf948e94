// The program behind sort.lackey: it sorts 96 records of 512 bytes by key, with heapsort.
// It uses no C library, so the trace holds nothing but this code. On x86-64 Linux:
//
//   cc -O1 -static -nostdlib -fno-stack-protector sort.c -o sort
//   valgrind -q --tool=lackey --trace-mem=yes --basic-counts=no ./sort 2> sort.lackey

#define COUNT 96

static struct { volatile unsigned key; char rest[508]; } records[COUNT];

static void swap(int a, int b) {
  unsigned key = records[a].key;
  records[a].key = records[b].key;
  records[b].key = key;
}

static void sift(int root, int end) {
  for (int child; (child = 2 * root + 1) < end; root = child) {
    if (child + 1 < end && records[child].key < records[child + 1].key) child++;
    if (records[root].key >= records[child].key) return;
    swap(root, child);
  }
}

void _start(void) {
  for (int i = 0; i < COUNT; i++) records[i].key = i * 2654435761u >> 16;
  for (int i = COUNT / 2 - 1; i >= 0; i--) sift(i, COUNT);
  for (int end = COUNT - 1; end > 0; end--) swap(0, end), sift(0, end);
  __asm__("syscall" : : "a"(60), "D"(0)); // exit(0)
}
