#!/usr/bin/env bash
# Gradescope runs this once, as root. Zip it with run_autograder and the file that `npm pack` makes in a clone of pagelab.
set -euo pipefail
cd "$(dirname "$0")"

missing=()
for pair in npm:npm cc:gcc c++:g++ python3:python3; do # Add javac:default-jdk-headless for Java.
  command -v "${pair%%:*}" >/dev/null || missing+=("${pair##*:}")
done
if [ ${#missing[@]} -gt 0 ]; then
  apt-get update
  DEBIAN_FRONTEND=noninteractive apt-get install -y "${missing[@]}"
fi

# The system's Node may be too old, so a newer one is installed beside pagelab.
echo '{}' >package.json
npm install --no-audit --no-fund node@22 ./pagelab-*.tgz
