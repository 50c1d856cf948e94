# yaml-language-server: $schema=scenario.schema.json
version: 1
title: More processes keep the CPU busy, until memory runs out
description: >
  A process that faults waits for the disk while the others run. Once their working sets no
  longer fit together, all of them wait. Try: pagelab sweep thrashing --copies 1..14
machine: { frames: 140, pager: clock }
scheduler:
  quantum: 50
  diskLatency: 300 # one page takes as long as 300 references
processes:
  - name: job
    copies: 4
    references: 100000
    regions:
      data: { backing: file } # so that a first touch waits for the disk too
    # 25 hot pages, and now and then one of many cold ones.
    pattern: { type: hot-cold, region: data, pages: 5000, hotPages: 25, hotShare: 0.998 }
