# yaml-language-server: $schema=scenario.schema.json
version: 1
title: With steady popularity, frequency beats recency
description: >
  Page popularity follows Zipf's law and never changes. LFU learns it best, and CAR gets
  much of the way there from reference bits alone.
machine: { frames: 200, pager: "fifo,clock,car,lfu" }
processes:
  - name: web cache
    references: 200000
    pattern: { type: zipf, pages: 5000, exponent: 0.9, writes: 0.1 }
