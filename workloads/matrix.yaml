# yaml-language-server: $schema=scenario.schema.json
version: 1
title: Walking a matrix by row and by column
description: >
  Two processes each sum a 512 × 512 matrix of doubles, whose rows fill one page each.
  By row, each page faults once. By column, every reference does.
# Equal shares give each process 128 frames of its own.
machine: { frames: 256, pager: clock, allocation: equal }
processes:
  - name: by row
    references: 262144
    pattern: { type: matrix, rows: 512, columns: 512, order: row }
  - name: by column
    references: 262144
    pattern: { type: matrix, rows: 512, columns: 512, order: column }
