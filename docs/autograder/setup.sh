#!/usr/bin/env bash
# Gradescope runs this once, as root. Zip it with run_autograder and the file that `npm pack` makes in a clone of pagelab.
set -euo pipefail
cd "$(dirname "$0")"

missing=()
for pair in curl:curl cc:gcc c++:g++ python3:python3; do # Add javac:default-jdk-headless for Java.
  command -v "${pair%%:*}" >/dev/null || missing+=("${pair##*:}")
done
if [ ${#missing[@]} -gt 0 ]; then
  apt-get update
  DEBIAN_FRONTEND=noninteractive apt-get install -y "${missing[@]}"
fi

# The system's Node may be too old, so Node's own build of version 22 is unpacked beside pagelab.
from=${NODE_MIRROR:-https://nodejs.org/dist}/latest-v22.x
curl -fsSL "$from/SHASUMS256.txt" | grep 'linux-x64\.tar\.gz$' >node.sha256
read -r _ archive <node.sha256
curl -fsSLO "$from/$archive"
sha256sum --check node.sha256
mkdir -p node
tar -xzf "$archive" -C node --strip-components=1

export PATH="$PWD/node/bin:$PATH"
echo '{}' >package.json
npm install --no-audit --no-fund ./pagelab-*.tgz
