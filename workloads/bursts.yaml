# yaml-language-server: $schema=scenario.schema.json
version: 1
title: Bursts fool CAR, and CART sees through them
description: >
  A scan touches each page three times in a row, which CAR takes for reuse. CART promotes a
  page only if it is used again after a while.
machine: { frames: 500, pager: "car,cart,clock" }
processes:
  - name: indexer
    references: 300000
    pattern:
      type: mix
      parts:
        - { type: uniform, pages: 400 }
        - { type: scan, burst: 3 } # with burst: 1, CAR does as well as CART
