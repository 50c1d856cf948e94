# yaml-language-server: $schema=scenario.schema.json
version: 1
title: Adaptive pagers lead on storage-like I/O
description: >
  Skewed random I/O is broken by long sequential reads, as on a file server.
  CAR matches ARC without being told of a single hit. Add --work to see that.
machine: { frames: 2000, pager: "car,arc,clock,lru" }
processes:
  - name: file server
    references: 400000
    regions:
      disk: { backing: file }
    pattern: { type: storage, region: disk, pages: 100000, scanLength: 3000, scanShare: 0.4, writes: 0.1 }
