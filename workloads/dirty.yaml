# yaml-language-server: $schema=scenario.schema.json
version: 1
title: Preferring clean victims saves write-backs
description: >
  One region is only read and the other is written. Enhanced CLOCK evicts clean pages first,
  and so writes far less than CLOCK.
machine: { frames: 300, pager: "clock,enhanced-clock" }
processes:
  - name: compiler
    references: 200000
    pattern:
      type: mix
      parts:
        - { type: uniform, pages: 600 }
        - { type: uniform, pages: 200, writes: 0.5, weight: 0.5 }
