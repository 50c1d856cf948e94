# yaml-language-server: $schema=scenario.schema.json
version: 1
title: A scan flushes CLOCK and spares CAR
description: >
  A database works on 800 hot pages, and now and then reads a table that is larger than
  memory. CLOCK and LRU lose the hot pages to each scan. CAR keeps them in T2.
machine: { frames: 1000, pager: "car,clock,lru" }
processes:
  - name: database
    references: 300000
    pattern:
      type: sequence # starts again after its last step
      steps:
        - { type: uniform, pages: 800, references: 4500, writes: 0.2 }
        - { type: scan, references: 1500 } # pages that never come back
