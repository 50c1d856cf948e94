# yaml-language-server: $schema=scenario.schema.json
version: 3
title: Read-ahead wins on a scan and loses on random access
description: >
  Two processes read files, each in its own half of memory. One reads its file in order, and
  uses every page that is read ahead. The other jumps about, and the pages that are read ahead
  push out pages that it needs. Compare with a read-ahead of 0.
machine: { frames: 400, pager: clock, readAhead: 8, allocation: equal }
processes:
  - name: scanner
    references: 20000
    regions:
      log: { backing: file, writable: false }
    pattern: { type: loop, pages: 5000, region: log }
  - name: searcher
    references: 20000
    regions:
      index: { backing: file, writable: false }
    pattern: { type: hot-cold, pages: 5000, hotPages: 150, hotShare: 0.9, region: index }
