# Assignment 9 of docs/labs.md.
version: 1
title: Your own virtual memory
entry: vm
require: fault
hints: false
parts:
  - {
      name: FIFO without any hardware bit,
      points: 3,
      params: policy=0,
      sees: faults,
      against: fifo,
      strict: true,
      group: "small,medium",
    }
  - { name: CLOCK, points: 2, params: policy=1, against: clock, strict: true, group: "small,medium" }
  - {
      name: Fewer disk transfers than FIFO,
      points: 2,
      params: policy=2,
      on: "sort,loop",
      frames: "50%,80%",
      beat: fifo,
    }
  - {
      name: CLOCK is safe with a TLB,
      points: 3,
      params: policy=1,
      against: clock,
      group: "interleaved,write-back,races",
    }
