// Each function writes to some pages, of which a known number are new.
#include <fcntl.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

const long PAGE = 4096;
#define WRITER(name) \
  __attribute__((noipa)) void name(volatile char *at, long pages) { while (pages-- > 0) at[pages * PAGE] = 1; }
WRITER(fresh) WRITER(moved) WRITER(reprotected) WRITER(discarded) WRITER(heaped) WRITER(threaded) WRITER(shared) WRITER(copied)

static char *anonymous(long pages, int flags = MAP_PRIVATE) {
  return (char *)mmap(0, pages * PAGE, PROT_READ | PROT_WRITE, flags | MAP_ANONYMOUS, -1, 0);
}

int main() {
  char *area = anonymous(100), *common = anonymous(20, MAP_SHARED);
  fresh(area, 100);
  moved(area = (char *)mremap(area, 100 * PAGE, 300 * PAGE, MREMAP_MAYMOVE), 300);
  mprotect(area, 300 * PAGE, PROT_READ);
  mprotect(area, 300 * PAGE, PROT_READ | PROT_WRITE);
  reprotected(area, 300);
  madvise(area, 50 * PAGE, MADV_DONTNEED);
  discarded(area, 300);
  heaped((char *)sbrk(41 * PAGE) + PAGE, 40);
  pthread_t thread;
  pthread_create(&thread, 0, [](void *) -> void * { return threaded(anonymous(30), 30), nullptr; }, 0);
  pthread_join(thread, 0);
  shared(common, 20);
  if (fork() == 0) {
    shared(common, 20);
    copied(area, 70);
    _exit(0);
  }
  wait(0);
}
