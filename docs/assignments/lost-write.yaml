# Assignment 7 of docs/labs.md.
version: 1
title: The lost write
text: |
  Define `pageOut(frame)`, and remove the victim's page yourself. Another CPU may use the page between any two of your
  calls. You have `bits.dirty`, `flushTlb`, `unmap` and `writeOut`, and each takes the frame.
entry: out
require: pageOut
hints: false
parts:
  - { name: One CPU, points: 4, group: write-back }
  - { name: Two CPUs, points: 6, group: races }
