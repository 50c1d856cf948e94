# yaml-language-server: $schema=scenario.schema.json
version: 1
title: A loop just larger than memory defeats recency
description: >
  The page that LRU, CLOCK and CAR evict is always the one needed next, so every reference
  faults. LIRS and CLOCK-Pro keep most of the loop in place, and MRU is nearly optimal.
machine: { frames: 100, pager: "lru,clock,car,clock-pro,lirs,mru,opt" }
processes:
  - name: solver
    references: 55000
    pattern: { type: loop, pages: 110 } # try 100
