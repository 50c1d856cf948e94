// The whole machine under CLOCK, in the plainest terms: objects for pages, maps for page tables, an array for the TLB.

const COUNTS =
  "references evictions zeroFills swapIns swapOuts fileReads fileWrites segFaults protectionFaults softFaults tlbHits cowCopies minorFaults";

export class MachineModel {
  processes = new Map();
  /** The pages in memory, from the hand on. */
  clock = [];
  tlb = [];
  /** The pages of files that someone has. */
  cache = new Map();
  files = 0;
  lastLoaded;

  constructor(options) {
    Object.assign(this, options);
  }

  process(pid) {
    const counts = Object.fromEntries(COUNTS.split(" ").map((key) => [key, 0]));
    if (!this.processes.has(pid)) this.processes.set(pid, { pid, regions: new Map(), table: new Map(), counts });
    return this.processes.get(pid);
  }

  map(pid, first, end, { writable, backing, file }) {
    const name = file ?? (backing === "file" ? this.files++ : undefined);
    for (let number = first; number < end; number++)
      this.process(pid).regions.set(number, { writable, key: name === undefined ? name : `${name}/${number - first}` });
  }

  unmap(pid, first, end) {
    const process = this.process(pid);
    for (let number = first; number < end; number++) {
      const entry = process.table.get(number);
      process.regions.delete(number);
      if (!entry) continue;
      this.leave(entry);
      const { page } = entry;
      if (page.entries.length > 0) continue;
      this.cache.delete(page.key);
      if (page.frame === undefined) continue;
      if (page.dirty && page.source === "file") process.counts.fileWrites++;
      this.clock.splice(this.clock.indexOf(page), 1);
    }
  }

  fork(pid, childPid) {
    const [parent, child] = [this.process(pid), this.process(childPid)];
    child.regions = new Map(parent.regions);
    for (const [number, entry] of parent.table) {
      entry.page.wasShared = true;
      if (entry.page.source !== "file") entry.writable = false;
      const copy = { ...entry, process: child };
      entry.page.entries.push(copy);
      child.table.set(number, copy);
    }
  }

  access(pid, number, write) {
    const process = this.process(pid);
    const { counts } = process;
    const region = process.regions.get(number);
    counts.references++;
    if (!region || (write && !region.writable)) {
      counts[region ? "protectionFaults" : "segFaults"]++;
      return { outcome: region ? "protectionFault" : "segFault", frame: undefined, tlb: "miss" };
    }
    let entry = process.table.get(number) ?? this.touch(process, number, this.cache.get(region.key), region.key);
    let count;
    if (write && entry.page.source !== "file" && entry.page.entries.length > 1) {
      const original = entry.page;
      this.leave(entry);
      entry = this.touch(process, number);
      entry.page.source = original.source;
      if (original.frame !== undefined) count = "cowCopies";
    }
    const { page } = entry;
    const trapped = !entry.present || (write && !entry.writable);
    const minorFault = entry.present ? "unprotected" : "mapped";
    if (trapped) {
      this.tlb = this.tlb.filter((each) => each.entry !== entry);
      if (write) page.wasShared = false;
      entry.present = true;
      entry.writable = page.source === "file" || !page.wasShared;
    }
    if (page.frame === undefined) {
      const victim = this.load(process, page);
      counts[count ?? { zero: "zeroFills", swap: "swapIns", file: "fileReads" }[page.source]]++;
      page.referenced = this.loadBit !== "clear";
      page.dirty = write;
      this.fill(entry).referenced = page.referenced;
      const source = count ? "copy" : page.source;
      return { outcome: "fault", frame: page.frame, tlb: "miss", victim, source };
    }
    if (trapped) counts.minorFaults++;
    const cached = this.tlb.find((each) => each.entry === entry);
    if (cached) counts.tlbHits++;
    if (cached && this.policy === "lru") this.tlb.push(...this.tlb.splice(this.tlb.indexOf(cached), 1));
    const softFault = this.refBits === "software" && !page.referenced;
    if (softFault) counts.softFaults++;
    if (this.refBits !== "cached" || !cached?.referenced) page.referenced = true;
    (cached ?? this.fill(entry)).referenced = true;
    page.dirty ||= write;
    return {
      outcome: "hit",
      frame: page.frame,
      tlb: cached ? "hit" : "miss",
      softFault,
      ...(trapped && { minorFault }),
    };
  }

  touch(process, number, known?, key?) {
    const page = known ?? { source: key ? "file" : "zero", key, entries: [] };
    const entry = { process, number, page, present: false };
    if (key) this.cache.set(key, page);
    page.entries.push(entry);
    process.table.set(number, entry);
    return entry;
  }

  leave(entry) {
    const { page, process, number } = entry;
    process.table.delete(number);
    page.entries.splice(page.entries.indexOf(entry), 1);
    this.tlb = this.tlb.filter((each) => each.entry !== entry);
    if (page.owner === entry) page.owner = page.entries[0];
  }

  fill(entry) {
    if (this.tlb.push({ entry }) > this.entries) this.tlb.shift();
    return this.tlb.at(-1);
  }

  load(process, page) {
    const { clock } = this;
    const last = clock.find(({ frame }) => frame === this.lastLoaded);
    if (this.loadBit === "deferred" && last) last.referenced = false;
    let victim;
    if (clock.length === this.frames) {
      for (; clock[0].referenced; clock.push(clock.shift())) clock[0].referenced = false;
      const old = clock.shift();
      const { counts } = old.owner.process;
      counts.evictions++;
      if (old.dirty) counts[old.source === "file" ? "fileWrites" : "swapOuts"]++;
      if (old.dirty && old.source === "zero") old.source = "swap";
      for (const entry of old.entries) entry.present = false;
      this.tlb = this.tlb.filter(({ entry }) => entry.page !== old);
      old.frame = undefined;
      victim = { dirty: old.dirty };
    }
    for (page.frame = 0; clock.some(({ frame }) => frame === page.frame); ) page.frame++;
    this.lastLoaded = page.frame;
    page.owner = page.entries.find((entry) => entry.process === process && entry.present);
    clock.push(page);
    return victim;
  }
}
