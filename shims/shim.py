"""Serves a pager in Python over the protocol of docs/protocol.md. Each run executes the pager's file afresh.

Arguments: a copy of the file in UTF-8, the path of the original, and name=value for each parameter.
"""

import math
import operator
import os
import select
import signal
import sys
import time
import traceback
import types
from array import array

START, ADMIT, EVICT, RELEASE, HIT, TICK, END, BITS, TIME = range(9)
HELLO, RETURN, REFERENCED, DIRTY, CLEAR, WRITE_BACK, GIVE_BACK, SAY, RANDOM, FAIL = range(10)
METHODS = ["__init__", "admit", "evict", "release", "hit", "tick"]
REQUESTS, REPLIES, FULL, WATCH_SECONDS, IDLE_FACTOR = 3, 4, 12288, 0.025, 20

COPY, PATH = sys.argv[1:3]
FOLDER = os.path.dirname(PATH)
PARAMS = {name: float(value) for name, value in (word.split("=") for word in sys.argv[3:])}
requests, replies = open(REQUESTS, "rb"), open(REPLIES, "wb")
reply = [0]
limit = 10.0
turn = 1  # Counts calls, and is odd while the pager's own code runs.


def flush():
    reply[0] = len(reply) - 1
    try:
        replies.write(array("i", reply))
        replies.flush()
    except BrokenPipeError:
        os._exit(0)
    del reply[1:]


def receive():
    count = int.from_bytes(requests.read(4), sys.byteorder)
    if count == 0:
        os._exit(0)
    return array("i", requests.read(4 * count))


def send_text(op, a, text):
    data = text.encode(errors="replace")[:1024]
    reply.extend((op, a, len(data)))
    reply.extend(array("i", data + bytes(-len(data) % 4)))


class Bits:
    """What a pager gets as `bits`: the hardware bits, and the rest of its context."""

    def __init__(self, frames):
        self._bits = bytearray(frames)

    def _note(self, op, frame, keep=3):
        if not 0 <= frame < len(self._bits):
            raise IndexError(f"there is no frame {frame}; frames run from 0 to {len(self._bits) - 1}")
        bits = self._bits[frame]
        self._bits[frame] = bits & keep
        reply.extend((op, frame, 0))
        if len(reply) >= FULL:
            flush()
        return bits

    def referenced(self, frame):
        return self._note(REFERENCED, frame) & 1 != 0

    def dirty(self, frame):
        return self._note(DIRTY, frame) & 2 != 0

    def clear_referenced(self, frame):
        self._note(CLEAR, frame, 2)

    def write_back(self, frame):
        self._note(WRITE_BACK, frame, 1)

    def give_back(self, frame):
        self._note(GIVE_BACK, frame, 0)

    def next_use(self):
        return current.next_use or math.inf

    def now(self):
        return current.now

    def param(self, name, fallback):
        value = PARAMS.get(name, fallback)
        return int(value) if value == int(value) else value

    def random(self):
        reply.extend((RANDOM, 0, 0))
        flush()
        return receive()[0] % 2**32 / 2**32

    def say(self, frame, text):
        send_text(SAY, operator.index(frame), str(text))


def fail(endless, what, stack):
    own = [each for each in stack if each.filename.startswith(FOLDER + os.sep) and each.filename != __file__]
    send_text(FAIL, endless, f"{what}\n{own[-1].filename}:{own[-1].lineno}" if own else what)
    flush()


def report(error):
    stack = traceback.extract_tb(error.__traceback__)
    what = f"raised {type(error).__name__}: {error}"
    if isinstance(error, SyntaxError):
        what = f"does not compile: {error.msg}"
        stack.append(types.SimpleNamespace(filename=error.filename or PATH, lineno=error.lineno))
    elif isinstance(error, SystemExit):
        what = "called exit, which a pager must not"
    elif isinstance(error, KeyboardInterrupt):
        os._exit(0)
    fail(0, " ".join(what.split())[:600], stack)


def watch(_signal, frame, seen=types.SimpleNamespace(turn=0)):
    if any(events & select.POLLHUP for _, events in hangup.poll(0)):
        os._exit(0)
    if seen.turn != turn:
        seen.turn, seen.busy, seen.wall = turn, time.process_time(), time.monotonic()
    if turn % 2 and (time.process_time() - seen.busy > limit or time.monotonic() - seen.wall > IDLE_FACTOR * limit):
        fail(1, "", traceback.extract_stack(frame))
        os._exit(0)


def load():
    """The class Pager, with fresh globals in its file and in the files beside it that it imports."""
    for name in set(sys.modules) - kept:
        if os.path.dirname(getattr(sys.modules[name], "__file__", None) or "") == FOLDER:
            del sys.modules[name]
        else:
            kept.add(name)
    module = sys.modules["pager"] = types.ModuleType("pager")
    module.__file__ = PATH
    exec(code, module.__dict__)
    if not isinstance(getattr(module, "Pager", None), type):
        raise NameError("the file must define a class called Pager")
    return module.Pager


def serve(words, run):
    global turn, limit
    for op, a, b in zip(words[::3], words[1::3], words[2::3]):
        if op == BITS:
            run.bits._bits[a] = b
            continue
        if op == TIME:
            run.next_use, run.now = a, b
            continue
        result = 0
        turn += 1
        if op == HIT:
            run.pager.hit(a)
        elif op == ADMIT:
            if a < 0 and 0 <= run.victim < len(run.bits._bits):
                a = run.victim
                run.bits._bits[a] = 0
            if a >= 0:
                run.pager.admit(a, b)
        elif op == EVICT:
            result = run.victim = run.pager.evict(a)
            if not hasattr(result, "__index__") or isinstance(result, bool) or abs(result) >= 2**31:
                raise TypeError(f"evict returned {result!r}, but must return a frame number")
        elif op == RELEASE:
            run.pager.release(a)
        elif op == TICK:
            run.pager.tick()
        elif op == START:
            limit, run.bits, kind = b / 1000, Bits(a), load()
            run.pager = kind() if kind.__init__ is object.__init__ else kind(a, run.bits)
        else:
            sys.stdout.flush()
        turn += 1
        reply.extend((RETURN, result, 0))


sys.path[0] = FOLDER
sys.stdout.reconfigure(line_buffering=True, errors="replace")
kept = set(sys.modules)
hangup = select.poll()
hangup.register(REQUESTS, 0)
signal.signal(signal.SIGINT, signal.SIG_DFL)
signal.signal(signal.SIGALRM, watch)
signal.setitimer(signal.ITIMER_REAL, WATCH_SECONDS, WATCH_SECONDS)
try:
    with open(COPY, encoding="utf-8") as file:
        code = compile(file.read(), PATH, "exec")
    defined = load()
    reply.extend((HELLO, sum(1 << op for op, name in enumerate(METHODS) if hasattr(defined, name)), 0))
    flush()
except BaseException as error:
    report(error)
    os._exit(0)

current = types.SimpleNamespace(next_use=0, now=0)
while True:
    turn += turn % 2
    try:
        serve(receive(), current)
        flush()
    except BaseException as error:
        report(error)
