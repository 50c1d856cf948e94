# yaml-language-server: $schema=scenario.schema.json
version: 1
title: Local replacement shields a process from its neighbour
description: >
  Under global replacement a backup's scan takes the editor's frames. With --allocation equal
  the editor keeps half of memory, and faults only while it starts.
machine: { frames: 200, pager: clock }
scheduler: { quantum: 500 }
processes:
  - name: editor
    references: 100000
    regions:
      code: { backing: file, writable: false }
    pattern:
      type: mix
      parts:
        - { type: loop, region: code, pages: 30 }
        - { type: hot-cold, pages: 60, hotPages: 10, writes: 0.3 } # anonymous, so it swaps
  - name: backup
    references: 100000
    regions:
      files: { backing: file }
    pattern: { type: scan, region: files }
