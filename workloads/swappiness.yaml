# yaml-language-server: $schema=scenario.schema.json
version: 1
title: Swappiness trades swapping for reading files
description: >
  A server uses its heap and a mapped file about equally, and only two thirds of them fit in
  memory. With low swappiness, Linux keeps the heap and reads the file again and again. With
  high swappiness, it keeps the file and swaps.
machine: { frames: 2000, pager: "linux:swappiness=0..200+20", loadBit: set }
processes:
  - name: server
    references: 200000
    regions:
      data: { backing: file, writable: false }
    pattern:
      type: mix
      parts:
        - { type: zipf, pages: 1500, exponent: 0.5, writes: 0.5 }
        - { type: zipf, pages: 1500, exponent: 0.5, region: data }
