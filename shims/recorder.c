// The Valgrind tool behind `pagelab record`. Each process appends chunks to one file; src/traces/formats/recording/layout.ts has the format.
// It runs inside Valgrind, so it has Valgrind's functions in place of the C library.

#include "pub_tool_basics.h"
#include "pub_tool_vki.h"
#include "pub_tool_vkiscnums.h"
#include "pub_tool_aspacemgr.h"
#include "pub_tool_clientstate.h"
#include "pub_tool_debuginfo.h"
#include "pub_tool_deduppoolalloc.h"
#include "pub_tool_libcassert.h"
#include "pub_tool_libcbase.h"
#include "pub_tool_libcfile.h"
#include "pub_tool_libcprint.h"
#include "pub_tool_libcproc.h"
#include "pub_tool_machine.h"
#include "pub_tool_mallocfree.h"
#include "pub_tool_options.h"
#include "pub_tool_tooliface.h"

// Moves a descriptor to where the program can neither see nor close it. No header for tools declares it.
extern Int VG_(safe_fd)(Int descriptor);

enum { PAGE_BITS = 12, PAGE = 1 << PAGE_BITS, SLOTS = 32, CHUNK = 32768, LONGEST_TEXT = 4096, LONGEST_RUN = 32 };
enum { FETCHES = 0xc0, SLOT = 0xe0, CODE, FUNCTION, NAME, START, FORK, BORN, EXIT, MAP, UNMAP, MOVE, DISCARD };
enum { ANON, HEAP, STACK, FILE_, GROWTH, SHARED = 8 };
enum { MAP_SHARED_ = 1, MAP_STACK_ = 0x20000, MADV_DONTNEED_ = 4 };

// ---- Chunks

static const HChar *path;
static Long limit = -1;
static Int output = -1;
static struct {
  UInt pid, length, references;
  UChar bytes[CHUNK + 2 * LONGEST_TEXT];
} chunk;

// What the reader knows at this point of the chunk, and the fetches that it has yet to be told of.
static Addr slots[SLOTS], code_page;
static UWord function, current_function, fetches;

static void put(UChar byte) { chunk.bytes[chunk.length++] = byte; }

static void put_number(ULong number) {
  for (; number >= 128; number >>= 7) put(number | 128);
  put(number);
}

static void put_text(const HChar *text) {
  SizeT length = VG_(strnlen)(text, LONGEST_TEXT);
  put_number(length);
  for (SizeT at = 0; at < length; at++) put(text[at]);
}

static void put_fetches(UWord kept) {
  while (fetches > kept) {
    UWord run = fetches < LONGEST_RUN ? fetches : LONGEST_RUN;
    put(FETCHES + run - 1);
    fetches -= run;
  }
}

static void flush(void) {
  put_fetches(0);
  if (chunk.length == 0) return;
  // The file loses its name when pagelab has finished. A process that outlives the command then runs on unrecorded.
  struct vg_stat file;
  Int size = 3 * sizeof(UInt) + chunk.length;
  chunk.pid = VG_(getpid)();
  if (output >= 0 && VG_(fstat)(output, &file) == 0 && file.nlink > 0 && VG_(write)(output, &chunk, size) != size) {
    VG_(umsg)("pagelab: cannot write to %s\n", path);
    VG_(exit)(1);
  }
  if (limit > 0 && (limit -= chunk.references) <= 0) VG_(exit)(0);
  chunk.length = chunk.references = 0;
  VG_(memset)(slots, 0, sizeof slots);
  code_page = function = 0;
}

static void put_event(UChar event) {
  if (chunk.length >= CHUNK) flush();
  put_fetches(0);
  put(event);
}

static void put_range(UChar event, Addr start, SizeT length) {
  put_event(event);
  put_number(VG_PGROUNDUP(start) >> PAGE_BITS);
  put_number((VG_PGROUNDUP(start + length) - VG_PGROUNDUP(start)) >> PAGE_BITS);
}

// ---- References

static inline void enter(UWord id) {
  if (chunk.length >= CHUNK) flush();
  if (id == function) return;
  put_fetches(0);
  put(FUNCTION);
  put_number(function = current_function = id);
}

static void fetch(UWord id, Addr page, UWord count) {
  enter(id);
  if (page != code_page) {
    put_fetches(0);
    put(CODE);
    put_number(code_page = page);
  }
  chunk.references += count;
  if ((fetches += count) >= LONGEST_RUN) put_fetches(0);
}

static void touch(UWord id, Addr address, SizeT size, UWord writes) {
  for (Addr page = address >> PAGE_BITS; page <= (address + size - 1) >> PAGE_BITS; page++) {
    UWord slot = (page ^ page >> 5 ^ page >> 10) % SLOTS;
    enter(id);
    if (slots[slot] != page) {
      put(SLOT);
      put(slot);
      put_number(slots[slot] = page);
    }
    put_fetches(2);
    put(fetches << 6 | writes << 5 | slot);
    fetches = 0;
    chunk.references++;
  }
}

// One call for the common pair, with three small numbers in one argument.
static void fetch_and_touch(UWord id, Addr page, UWord counts, Addr address) {
  fetch(id, page, counts & 255);
  touch(id, address, counts >> 9, counts >> 8 & 1);
}

static void kernel_touches(CorePart part, Addr address, SizeT size, UWord writes) {
  if (part != Vg_CoreSysCall && part != Vg_CoreSignal) return;
  if (size > 0 && VG_(am_is_valid_for_client)(address, size, VKI_PROT_NONE)) touch(current_function, address, size, writes);
}

static void kernel_reads(CorePart part, ThreadId thread, const HChar *what, Addr address, SizeT size) {
  kernel_touches(part, address, size, 0);
}

static void kernel_reads_text(CorePart part, ThreadId thread, const HChar *what, Addr address) {
  SizeT length = 0;
  while (VG_(am_is_valid_for_client)(address + length, 1, VKI_PROT_READ) && ((HChar *)address)[length++]) {}
  kernel_touches(part, address, length, 0);
}

static void kernel_wrote(CorePart part, ThreadId thread, Addr address, SizeT size) { kernel_touches(part, address, size, 1); }

// ---- Instrumentation

// Functions are numbered from 1, in the order of their NAME events. Code without a symbol goes by its file.
static UWord function_at(Addr address) {
  static DedupPoolAlloc *names;
  static HChar unknown[LONGEST_TEXT];
  const HChar *name;
  if (!VG_(get_fnname)(VG_(current_DiEpoch)(), address, &name)) {
    const NSegment *segment = VG_(am_find_nsegment)(address);
    const HChar *file = segment ? VG_(am_get_filename)(segment) : NULL;
    VG_(snprintf)(unknown, sizeof unknown, "(unnamed code in %s)", file ? VG_(basename)(file) : "memory");
    name = unknown;
  }
  if (!names) names = VG_(newDedupPA)(65536, 1, VG_(malloc), "pagelab.names", VG_(free));
  Bool is_new;
  UInt id = VG_(allocStrDedupPA)(names, name, &is_new);
  if (is_new) {
    put_event(NAME);
    put_text(name);
  }
  return id;
}

// The block that is being built, and the fetches since its last call.
static struct {
  IRSB *out;
  UWord function, page, fetches;
} block;

static void add_call(const HChar *name, void *helper, IRExpr **arguments, IRExpr *guard) {
  IRDirty *call = unsafeIRDirty_0_N(0, name, VG_(fnptr_to_fnentry)(helper), arguments);
  if (guard) call->guard = guard;
  addStmtToIRSB(block.out, IRStmt_Dirty(call));
}

#define WORD mkIRExpr_HWord

static void add_fetches(void) {
  if (block.fetches > 0) add_call("fetch", fetch, mkIRExprVec_3(WORD(block.function), WORD(block.page), WORD(block.fetches)), NULL);
  block.fetches = 0;
}

static void add_access(IRExpr *address, Int size, Bool writes, IRExpr *guard) {
  if (guard) add_fetches();
  IRExpr *counts = WORD((UWord)size << 9 | writes << 8 | block.fetches);
  add_call("fetch_and_touch", fetch_and_touch, mkIRExprVec_4(WORD(block.function), WORD(block.page), counts, address), guard);
  block.fetches = 0;
}

static void add_instruction(Addr address, UInt length) {
  UWord id = function_at(address);
  for (Addr page = address >> PAGE_BITS; page <= (address + length - 1) >> PAGE_BITS; page++) {
    if (id != block.function || page != block.page || block.fetches == 255) add_fetches();
    block.function = id;
    block.page = page;
    block.fetches++;
  }
}

static IRSB *instrument(VgCallbackClosure *closure, IRSB *in, const VexGuestLayout *layout, const VexGuestExtents *extents,
                        const VexArchInfo *host, IRType guest_word, IRType host_word) {
  block.out = deepCopyIRSBExceptStmts(in);
  block.fetches = 0;
  for (Int at = 0; at < in->stmts_used; at++) {
    IRStmt *s = in->stmts[at];
#define SIZE(expression) sizeofIRType(typeOfIRExpr(in->tyenv, expression))
    if (s->tag == Ist_IMark && s->Ist.IMark.len > 0) add_instruction(s->Ist.IMark.addr, s->Ist.IMark.len);
    if (s->tag == Ist_Exit) add_fetches();
    if (s->tag == Ist_WrTmp && s->Ist.WrTmp.data->tag == Iex_Load)
      add_access(s->Ist.WrTmp.data->Iex.Load.addr, SIZE(s->Ist.WrTmp.data), False, NULL);
    if (s->tag == Ist_Store) add_access(s->Ist.Store.addr, SIZE(s->Ist.Store.data), True, NULL);
    if (s->tag == Ist_CAS) add_access(s->Ist.CAS.details->addr, SIZE(s->Ist.CAS.details->dataLo), True, NULL);
    if (s->tag == Ist_LLSC) add_access(s->Ist.LLSC.addr, 1, s->Ist.LLSC.storedata != NULL, NULL);
    if (s->tag == Ist_StoreG) {
      IRStoreG *store = s->Ist.StoreG.details;
      add_access(store->addr, SIZE(store->data), True, store->guard);
    }
    if (s->tag == Ist_LoadG) {
      IRLoadG *load = s->Ist.LoadG.details;
      IRType widened, loaded;
      typeOfIRLoadGOp(load->cvt, &widened, &loaded);
      add_access(load->addr, sizeofIRType(loaded), False, load->guard);
    }
    if (s->tag == Ist_Dirty && s->Ist.Dirty.details->mFx != Ifx_None) {
      IRDirty *call = s->Ist.Dirty.details;
      add_access(call->mAddr, call->mSize, call->mFx != Ifx_Read, call->guard);
    }
    addStmtToIRSB(block.out, s);
  }
  add_fetches();
  return block.out;
}

// ---- Mappings

// The system call that is under way, and the flags of mmap.
static UInt call;
static UWord flags;

static void put_map(Addr start, SizeT length, UInt kind) {
  const NSegment *segment = VG_(am_find_nsegment)(start);
  const HChar *file = segment && kind % SHARED == FILE_ ? VG_(am_get_filename)(segment) : NULL;
  put_range(MAP, start, length);
  put_number(kind);
  put_number(file ? (segment->offset + start - segment->start) >> PAGE_BITS : 0);
  put_number(file ? (UInt)(segment->ino * 31 + segment->dev) : 0);
  put_text(file ? file : "");
}

static UInt kind_at(Addr address) {
  const NSegment *segment = VG_(am_find_nsegment)(address);
  const HChar *file = segment ? VG_(am_get_filename)(segment) : NULL;
  if (segment && segment->kind == SkShmC) return ANON | SHARED;
  return file && VG_(strcmp)(file, "/dev/zero") != 0 ? FILE_ : ANON;
}

static void started_with(Addr start, SizeT length, Bool reads, Bool writes, Bool runs, ULong debug_info) {
  // The stack grows down into a reservation, and the heap up into one.
  Addr first = VG_PGROUNDDN(start), end = VG_PGROUNDUP(start + length);
  const NSegment *own = VG_(am_find_nsegment)(start);
  const NSegment *below = own ? VG_(am_find_nsegment)(own->start - 1) : NULL, *above = VG_(am_find_nsegment)(end);
  if (below && below->kind == SkResvn && below->smode == SmUpper) put_map(below->start, end - below->start, STACK);
  else put_map(first, end - first, above && above->kind == SkResvn && above->smode == SmLower ? HEAP : kind_at(first));
}

static void mapped(Addr start, SizeT length, Bool reads, Bool writes, Bool runs, ULong debug_info) {
  UInt kind = kind_at(start) == ANON && flags & MAP_STACK_ ? STACK : kind_at(start);
  put_map(start, length, call == __NR_mremap ? GROWTH : kind | (flags & MAP_SHARED_ ? SHARED : 0));
}

static void heap_grew(Addr start, SizeT length, ThreadId thread) { put_map(start, length, HEAP); }
static void unmapped(Addr start, SizeT length) { put_range(UNMAP, start, length); }

static void moved(Addr from, Addr to, SizeT length) {
  put_range(MOVE, from, length);
  put_number(to >> PAGE_BITS);
}

// A call may wake another process, or never return, so all that came before it is written first.
static void before_call(ThreadId thread, UInt number, UWord *arguments, UInt count) {
  call = number;
  flags = number == __NR_mmap ? arguments[3] : 0;
  flush();
}

static void after_call(ThreadId thread, UInt number, UWord *arguments, UInt count, SysRes result) {
  if (number == __NR_madvise && arguments[2] == MADV_DONTNEED_ && !sr_isError(result)) put_range(DISCARD, arguments[0], arguments[1]);
}

// ---- Processes

static UInt forks, parent;

// The child may write before its parent does again, so the parent tells of the fork beforehand.
static void before_fork(ThreadId thread) {
  parent = VG_(getpid)();
  put_event(FORK);
  put_number(++forks);
  flush();
}

static void in_child(ThreadId thread) {
  put_event(BORN);
  put_number(parent);
  put_number(forks);
  flush();
}

static Bool take_option(const HChar *option) {
  if (VG_(strncmp)(option, "--chunks=", 9) == 0) path = option + 9;
  else if (VG_(strncmp)(option, "--limit=", 8) == 0) limit = VG_(strtoll10)(option + 8, NULL);
  else return False;
  return True;
}

static void no_usage(void) {}

static void start(void) {
  output = path ? VG_(fd_open)(path, VKI_O_WRONLY | VKI_O_APPEND, 0) : -1;
  if (output >= 0) output = VG_(safe_fd)(output);
  put_event(START);
  put_text(VG_(basename)(VG_(args_the_exename)));
}

static void finish(Int status) {
  put_event(EXIT);
  flush();
}

static void declare(void) {
  VG_(details_name)("pagelab");
  VG_(details_version)(NULL);
  VG_(details_description)("records the pages that a program uses");
  VG_(details_copyright_author)("");
  VG_(details_bug_reports_to)("pagelab");
  VG_(details_avg_translation_sizeB)(400);
  // Otherwise a load whose value is never used is optimised away before we see it.
  VG_(clo_vex_control).iropt_register_updates_default = VG_(clo_px_file_backed) = VexRegUpdAllregsAtEachInsn;
  VG_(basic_tool_funcs)(start, instrument, finish);
  VG_(needs_command_line_options)(take_option, no_usage, no_usage);
  VG_(needs_syscall_wrapper)(before_call, after_call);
  VG_(track_new_mem_startup)(started_with);
  VG_(track_new_mem_mmap)(mapped);
  VG_(track_new_mem_brk)(heap_grew);
  VG_(track_die_mem_brk)(unmapped);
  VG_(track_die_mem_munmap)(unmapped);
  VG_(track_copy_mem_remap)(moved);
  VG_(track_pre_mem_read)(kernel_reads);
  VG_(track_pre_mem_read_asciiz)(kernel_reads_text);
  VG_(track_post_mem_write)(kernel_wrote);
  VG_(atfork)(before_fork, NULL, in_child);
}

VG_DETERMINE_INTERFACE_VERSION(declare)
