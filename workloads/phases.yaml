# yaml-language-server: $schema=scenario.schema.json
version: 1
title: CAR's target follows a change of phase
description: >
  First old favourites matter and new pages are noise, so the target p for T1 stays low.
  Then only recent pages matter, and p climbs. Then it falls again. See it with --html.
machine: { frames: 400, pager: "car,clock" }
processes:
  - name: worker
    references: 180000
    pattern:
      type: sequence
      steps:
        # Frequency pays: a popular set a little larger than memory, among one-time pages.
        - type: mix
          references: 60000
          parts:
            - { type: uniform, pages: 480, weight: 4 }
            - { type: scan }
        # Recency pays: a working set that moves on after each page has had a use or two.
        - { type: phases, pages: 1000000, workingSet: 400, length: 450, references: 60000 }
