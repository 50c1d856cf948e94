# Save this as .github/workflows/pager.yml in the assignment's template,
# with the file that `npm pack` makes in a clone of pagelab beside it in .github/.
name: Check the pager
on: [push, workflow_dispatch]
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with: { node-version: 24 }
      - run: npm install --no-audit --no-fund --prefix .github ./.github/pagelab-*.tgz
      - run: .github/node_modules/.bin/pagelab check ./clock.c --against clock --sees bits --junit results.xml
