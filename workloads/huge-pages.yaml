# yaml-language-server: $schema=scenario.schema.json
version: 4
title: Huge pages help one process, and only swell another
description: >
  One process uses all of a large table at random. With huge pages it has few faults, and its
  whole table fits in the TLB. The other uses a few pages of a large area, and each brings in
  511 that it never needs. Compare with huge pages of none.
machine: { frames: 40000, pager: clock, tlb: "64:4way", tlb2: "512:8way", hugePages: 2m }
processes:
  - name: dense
    references: 200000
    pattern: { type: uniform, pages: 8192, writes: 0.5 }
  - name: sparse
    references: 96
    pattern: { type: stride, pages: 16384, stride: 512 }
