/* Serves a pager in C or C++ over the protocol of docs/protocol.md. Each run is a fork, so its globals are fresh. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#if __has_include(<execinfo.h>)
#include <execinfo.h>
#else
#define backtrace(addresses, most) 0
#endif
#include "pagelab.h"

#pragma weak pager_init
#pragma weak pager_admit
#pragma weak pager_evict
#pragma weak pager_release
#pragma weak pager_hit
#pragma weak pager_tick

enum { START, ADMIT, EVICT, RELEASE, HIT, TICK, END, BITS, TIME };
enum { HELLO, RETURN, REFERENCED, DIRTY, CLEAR, WRITE_BACK, GIVE_BACK, SAY, RANDOM, FAIL };
enum { REQUESTS = 3, REPLIES = 4, FULL = 12288, TEXT_BYTES = 1024, WATCH_MS = 25, IDLE_FACTOR = 20, DONE = 77 };

static int32_t reply[FULL + TEXT_BYTES], used = 1;
static unsigned char *bits;
static int frames, next, reference, limit_ms;
static char **arguments;
/* The next run is forked while this one works, and waits for a byte on this pipe. */
static int gate[2];
/* Counts calls, and is odd while the pager's own code runs. */
static volatile sig_atomic_t turn;

static void transfer(int writing, void *bytes, size_t count) {
  for (size_t at = 0; at < count;) {
    ssize_t done = writing ? write(REPLIES, (char *)bytes + at, count - at) : read(REQUESTS, (char *)bytes + at, count - at);
    if (done > 0) at += done;
    else if (done == 0 || errno != EINTR) _exit(DONE + 1);
  }
}

static void flush(void) {
  reply[0] = used - 1;
  transfer(1, reply, 4 * used);
  used = 1;
}

static void end_run(void) {
  flush();
  _exit(write(gate[1], "", 1) == 1 ? DONE : DONE + 1);
}

static void send_record(int op, int a, const char *text) {
  if (used >= FULL) flush();
  int bytes = text ? strnlen(text, TEXT_BYTES) : 0;
  reply[used] = op, reply[used + 1] = a, reply[used + 2] = bytes;
  if (text) memcpy(reply + used + 3, text, bytes);
  used += 3 + (bytes + 3) / 4;
}

static unsigned char *note(int op, int frame) {
  static unsigned char nowhere;
  send_record(op, frame, NULL);
  return frame >= 0 && frame < frames ? bits + frame : &nowhere;
}

bool referenced(int frame) { return *note(REFERENCED, frame) & 1; }
bool dirty(int frame) { return *note(DIRTY, frame) & 2; }
void clear_referenced(int frame) { *note(CLEAR, frame) &= 2; }
void pagelab_write_back(int frame) { *note(WRITE_BACK, frame) &= 1; }
void pagelab_give_back(int frame) { *note(GIVE_BACK, frame) = 0; }
int pagelab_now(void) { return reference; }
int pagelab_next_use(void) { return next ? next : INT_MAX; }

double pagelab_random(void) {
  uint32_t answer[2];
  send_record(RANDOM, 0, NULL);
  flush();
  transfer(0, answer, sizeof answer);
  return answer[1] / 4294967296.0;
}

double pagelab_param(const char *name, double fallback) {
  size_t length = strlen(name);
  for (char **each = arguments; *each; each++)
    if (strncmp(*each, name, length) == 0 && (*each)[length] == '=') return atof(*each + length + 1);
  return fallback;
}

void pagelab_say(int frame, const char *format, ...) {
  char text[TEXT_BYTES];
  va_list rest;
  va_start(rest, format);
  vsnprintf(text, sizeof text, format, rest);
  va_end(rest);
  send_record(SAY, frame, text);
}

/* Ends the run. The addresses after the text let pagelab find the line. */
static void fail(int endless, const char *what) {
  char text[TEXT_BYTES];
  void *addresses[24];
  int length = snprintf(text, sizeof text, "%s\n", what);
  for (int at = 0, count = backtrace(addresses, 24); at < count; at++)
    length += snprintf(text + length, sizeof text - length, " %p", addresses[at]);
  send_record(FAIL, endless, text);
  end_run();
}

static void on_crash(int number) {
  fail(0, number == SIGSEGV || number == SIGBUS
              ? "crashed with a segmentation fault: a null pointer, an index out of range or endless recursion"
          : number == SIGFPE  ? "crashed with an arithmetic error, such as a division by zero"
          : number == SIGABRT ? "aborted: a failed assertion, an uncaught exception or a damaged heap"
                              : "crashed with an illegal instruction, perhaps for want of a return");
}

static void on_exit_call(void) { fail(0, "called exit, which a pager must not"); }

static void on_watch(int number) {
  static sig_atomic_t watched;
  static clock_t since;
  static long ticks;
  struct pollfd requests = {REQUESTS, POLLIN, 0};
  int saved = errno;
  (void)number;
  if (poll(&requests, 1, 0) > 0 && requests.revents & POLLHUP) _exit(DONE + 1);
  if (watched != turn) watched = turn, since = clock(), ticks = 0;
  double busy_ms = 1000.0 * (clock() - since) / CLOCKS_PER_SEC;
  if (turn & 1 && (busy_ms > limit_ms || ++ticks * WATCH_MS > (long)IDLE_FACTOR * limit_ms)) fail(1, "");
  errno = saved;
}

static int call(int op, int a, int b) {
  static int victim;
  if (op == EVICT) return victim = pager_evict(a);
  if (op == ADMIT && a < 0) {
    if (victim < 0 || victim >= frames) return 0;
    bits[a = victim] = 0;
  }
  if (op == START && pager_init) pager_init(a);
  if (op == ADMIT) pager_admit(a, b);
  if (op == RELEASE) pager_release(a);
  if (op == HIT) pager_hit(a);
  if (op == TICK) pager_tick();
  if (op == END) fflush(NULL);
  return 0;
}

static void serve_run(void) {
  struct itimerval watch = {{0, 1000 * WATCH_MS}, {0, 1000 * WATCH_MS}};
  FILE *requests = fdopen(REQUESTS, "rb");
  setitimer(ITIMER_REAL, &watch, NULL);
  atexit(on_exit_call);
  if (read(gate[0], reply, 1) != 1) _exit(DONE + 1);
  for (int32_t count, *words = NULL; fread(&count, 4, 1, requests) == 1; flush()) {
    words = (int32_t *)realloc(words, 4 * (size_t)count);
    if (fread(words, 4, count, requests) != (size_t)count) break;
    for (int32_t *record = words; record < words + count; record += 3) {
      int op = record[0], a = record[1], b = record[2];
      if (op == START) frames = a, limit_ms = b, bits = (unsigned char *)calloc(a, 1);
      if (op == BITS) bits[a] = b;
      if (op == TIME) next = a, reference = b;
      if (op > END) continue;
      turn++;
      int result = call(op, a, b);
      turn++;
      send_record(RETURN, result, NULL);
      if (op == END) end_run();
    }
  }
  _exit(DONE + 1);
}

static pid_t fork_run(void) {
  pid_t run = fork();
  if (run == 0) serve_run();
  if (run < 0) _exit(1);
  return run;
}

static void handle(int number, void (*handler)(int)) {
  struct sigaction action;
  memset(&action, 0, sizeof action);
  action.sa_handler = handler;
  action.sa_flags = SA_ONSTACK | SA_RESTART;
  sigaction(number, &action, NULL);
}

/* The pager's own main, if it has one, is renamed on the command line. */
#undef main
int main(int count, char **words) {
  static char crash_stack[1 << 17];
  stack_t stack;
  void *address[1];
  int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGILL, SIGTRAP}, status;
  (void)count;
  arguments = words + 1;
  setvbuf(stdout, NULL, _IOLBF, 0);
  stack.ss_sp = crash_stack, stack.ss_size = sizeof crash_stack, stack.ss_flags = 0;
  sigaltstack(&stack, NULL);
  for (int at = 0; at < 6; at++) handle(crashes[at], on_crash);
  handle(SIGALRM, on_watch);
  status = backtrace(address, 1); /* Its first call allocates, which a signal handler must not. */

  send_record(HELLO, !!pager_init << START | !!pager_admit << ADMIT | !!pager_evict << EVICT | !!pager_release << RELEASE |
                         !!pager_hit << HIT | !!pager_tick << TICK, NULL);
  flush();
  if (pipe(gate) != 0 || write(gate[1], "", 1) != 1) _exit(1);
  for (pid_t run = fork_run(), waiting;; run = waiting) {
    waiting = fork_run();
    if (waitpid(run, &status, 0) > 0 && WIFEXITED(status) && WEXITSTATUS(status) == DONE) continue;
    kill(waiting, SIGKILL);
    _exit(0);
  }
}
