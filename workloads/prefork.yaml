# yaml-language-server: $schema=scenario.schema.json
version: 2
title: A pre-forking server pays for the pages that its workers write
description: >
  A master fills a heap of 400 pages and forks 8 workers. They share its heap and its code, and
  each copies only the pages that it writes to: raise their share of writes, and memory use grows towards 9 heaps.
machine: { frames: 4000, pager: clock }
processes:
  - name: master
    regions:
      code: { file: server, writable: false }
    pattern:
      type: sequence
      steps:
        - { type: loop, region: code, pages: 50, references: 50 }
        - { type: loop, region: heap, pages: 400, writes: 1, references: 400 }
        - { type: uniform, region: code, pages: 50, references: 5000 } # it stays, and keeps the originals
  - name: worker
    copies: 8
    fork: { from: master, after: 450 }
    references: 5000
    pattern:
      type: mix
      parts:
        - { type: zipf, region: code, pages: 50 }
        - { type: uniform, region: heap, pages: 400, writes: 0.02 }
