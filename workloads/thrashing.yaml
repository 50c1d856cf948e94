# yaml-language-server: $schema=scenario.schema.json
version: 1
title: More processes keep the CPU busy, until memory runs out
description: >
  A process that faults waits for the disk while the others run. Once their working sets no
  longer fit together, all of them wait. Try: pagelab sweep thrashing --copies 1..12
machine: { frames: 200, pager: clock }
scheduler:
  quantum: 200
  diskLatency: 150 # one page takes as long as 150 references
processes:
  - name: job
    copies: 4
    references: 100000
    regions:
      data: { backing: file } # so that a first touch waits for the disk too
    pattern: { type: phases, region: data, pages: 5000, workingSet: 30, length: 20000 }
