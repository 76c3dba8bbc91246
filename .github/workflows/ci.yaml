name: CI

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

# Runs on main go one at a time, so that an older image never takes the `main` tag from a newer one.
concurrency:
  group: ci-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    permissions:
      contents: read
      actions: read
    outputs:
      images: ${{ steps.affected.outputs.images }}
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 0, persist-credentials: false }
      - uses: actions/setup-node@v4
        with: { node-version: 24, cache: npm }
      # On main, NX_BASE is the last commit that passed, so a failed run's changes are not lost.
      - uses: nrwl/nx-set-shas@v4
      - run: .ci/install-programs
      - run: npm ci
      - run: npm run format:check
      - run: npx nx affected --targets=lint,typecheck,build,test --output-style=static
        env: { POSTERN_NO_SKIP: '1' }
      - id: affected
        shell: bash
        run: |
          images=$(git diff --name-only --no-renames "$NX_BASE" "$NX_HEAD" | node tools/scripts/affected-images.js)
          echo "images=$images" >> "$GITHUB_OUTPUT"

  image:
    needs: check
    if: needs.check.outputs.images != '[]'
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    permissions:
      contents: read
      packages: write
    strategy:
      fail-fast: false
      matrix:
        service: ${{ fromJSON(needs.check.outputs.images) }}
    env:
      SERVICE: ${{ matrix.service }}
    steps:
      - uses: actions/checkout@v4
        with: { persist-credentials: false }
      - run: docker build --file docker/Dockerfile --build-arg SERVICE --tag "postern-$SERVICE" .
      - name: Push
        if: github.event_name == 'push'
        env:
          TOKEN: ${{ github.token }}
        run: |
          docker login ghcr.io --username "$GITHUB_ACTOR" --password-stdin <<< "$TOKEN"
          for tag in "$GITHUB_SHA" main; do
            image="ghcr.io/${GITHUB_REPOSITORY_OWNER,,}/postern-$SERVICE:$tag"
            docker tag "postern-$SERVICE" "$image"
            docker push "$image"
          done
