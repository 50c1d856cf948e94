# yaml-language-server: $schema=scenario.schema.json
version: 1
title: The restarted access costs CAR its scan resistance
description: >
  A real CPU runs the faulting instruction again, which sets the new page's bit. CAR then takes
  every scanned page for twice-used. car-hw clears that bit. Compare with --load-bit clear,set.
machine: { frames: 500, pager: "car,car-hw,clock", loadBit: set }
processes:
  - name: server
    references: 200000
    pattern:
      type: mix
      parts:
        - { type: uniform, pages: 400 }
        - { type: scan }
