/* What a pager in C or C++ may define, and what it may call. Frames count from 0; globals are fresh in each run. */
#ifndef PAGELAB_H
#define PAGELAB_H
#include <stdbool.h>
#ifdef __cplusplus
extern "C" {
#endif

/* Yours to define. Only pager_evict is required. */
void pager_init(int frames);
void pager_admit(int frame, int page); /* The page now occupies the frame. */
int pager_evict(int incoming);         /* Memory is full: return the victim's frame. */
void pager_release(int frame);         /* An exit or unmap has freed the frame. */
void pager_hit(int frame);             /* Defining this means that the pager sees every access. */
void pager_tick(void);                 /* The timer interrupt. */

/* The hardware bits. */
bool referenced(int frame);
bool dirty(int frame);
void clear_referenced(int frame);

/* The rest are macros, so that your own variables may have the same names. */
#define write_back(frame) pagelab_write_back(frame) /* Cleans a dirty page, and leaves it in its frame. */
#define give_back(frame) pagelab_give_back(frame)   /* Evicts a page that you have forgotten, and frees its frame. */
#define random_fraction() pagelab_random()          /* In [0, 1), from --seed. */
#ifndef __cplusplus                                 /* There it would break <chrono>; call pagelab_now. */
#define now() pagelab_now()                         /* The number of the current reference. */
#endif
#define next_use() pagelab_next_use()               /* The next reference to the current page, or INT_MAX. */
#define param(name, fallback) pagelab_param(name, fallback) /* A number, set as in ./mine.c:laps=2 */
#define say(frame, ...) pagelab_say(frame, __VA_ARGS__)     /* Like printf; goes on from "Page 7" in explain. */

void pagelab_write_back(int frame);
void pagelab_give_back(int frame);
double pagelab_random(void);
int pagelab_now(void);
int pagelab_next_use(void);
double pagelab_param(const char *name, double fallback);
void pagelab_say(int frame, const char *format, ...);

#ifdef __cplusplus
}
#endif
#endif
