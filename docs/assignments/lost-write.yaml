# Assignment 7 of docs/labs.md.
version: 1
title: The lost write
entry: out
require: pageOut
hints: false
parts:
  - { name: One CPU, points: 4, group: write-back }
  - { name: Two CPUs, points: 6, group: races }
