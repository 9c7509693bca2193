#!/usr/bin/env bash
# Tests TypeScript's unions against sets, twice. Needs Node 18, and eacheck on the path or in $EACHECK.
set -euo pipefail
cd "$(dirname "$0")"
eacheck=${EACHECK:-eacheck}
npm ci --no-audit --no-fund
npx eslint .
npx tsc

"$eacheck" conform set -- node build/adapter.js errors.ts

# This run must fail, with a wrong yes about the two types that look alike.
found=$("$eacheck" conform set --count 1000 -- node build/adapter.js lookalikes.ts) && exit 1
echo "$found"
grep -qF '{Exc} <= {Choice}' <<< "$found"
grep -q 'gets stuck' <<< "$found"
