# Assignment 5 of docs/labs.md.
version: 1
title: SIEVE
entry: sieve
against: sieve
sees: bits
hints: false
parts:
  - { name: Small memories, points: 7, group: "small,medium,interleaved" }
  - { name: Large memories and long runs, points: 2, group: "large,long" }
  - { name: Freed frames, points: 1, group: frees }
