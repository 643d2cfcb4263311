# For a PartitionedFleet whose `only` reads STACK, as in docs/partitions.md. Copy it to .github/workflows/.
# The runners must reach NetBox, vCenter and the backend. Give the environment "vsphere" required reviewers.
name: Fleet
on:
  workflow_dispatch:
  schedule:
    - cron: "17 6 * * 1-5"
concurrency: fleet
permissions:
  contents: write
defaults:
  run:
    shell: bash
env:
  PGUSER: ${{ secrets.PGUSER }}
  PGPASSWORD: ${{ secrets.PGPASSWORD }}
  VSPHERE_SERVER: ${{ vars.VSPHERE_SERVER }}
  VSPHERE_USER: ${{ secrets.VSPHERE_USER }}
  VSPHERE_PASSWORD: ${{ secrets.VSPHERE_PASSWORD }}
  TF_INPUT: "0"

jobs:
  pull:
    runs-on: self-hosted
    outputs:
      commit: ${{ steps.commit.outputs.sha }}
      matrix: ${{ steps.changed.outputs.matrix }}
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 0 }
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - run: npm ci && npx netbox-vsphere pull && npx tsx main.ts
        env:
          NETBOX_URL: ${{ vars.NETBOX_URL }}
          NETBOX_TOKEN: ${{ secrets.NETBOX_TOKEN }}
      - name: Commit the inventory and the ledger
        id: commit
        run: |
          git add inventory.json partitions.json
          git diff --cached --quiet || git -c user.name=fleet -c user.email=fleet@example.org commit -m "Pull NetBox"
          git push
          echo "sha=$(git rev-parse HEAD)" >> "$GITHUB_OUTPUT"
      - name: Compare with what was last applied
        id: changed
        run: |
          applied="$RUNNER_TEMP/applied"
          mkdir -p "$applied/cdktf.out"
          if git rev-parse --quiet --verify refs/tags/applied; then
            git archive applied | tar -x -C "$applied"
            (cd "$applied" && npm ci && npx tsx main.ts)
          else
            echo '{"stacks": {}}' > "$applied/cdktf.out/manifest.json"
          fi
          # The shared stack has a job of its own.
          matrix=$(npx netbox-vsphere changed "$applied/cdktf.out" --matrix | jq -c '.include |= map(select(.after != []))')
          echo "matrix=$matrix" >> "$GITHUB_OUTPUT"

  shared:
    needs: pull
    runs-on: self-hosted
    steps:
      - uses: actions/checkout@v4
        with: { ref: "${{ needs.pull.outputs.commit }}" }
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - uses: opentofu/setup-opentofu@v1
        with: { tofu_wrapper: false }
      - run: npm ci && STACK=fleet npx tsx main.ts
      - run: tofu init && tofu apply -auto-approve
        working-directory: cdktf.out/stacks/fleet

  plan:
    needs: [pull, shared]
    if: fromJSON(needs.pull.outputs.matrix).include[0]
    runs-on: self-hosted
    strategy:
      fail-fast: false
      matrix: ${{ fromJSON(needs.pull.outputs.matrix) }}
    env:
      STACK: ${{ matrix.stack }}
      DIRECTORY: ${{ matrix.directory }}
    steps:
      - uses: actions/checkout@v4
        with: { ref: "${{ needs.pull.outputs.commit }}" }
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - uses: opentofu/setup-opentofu@v1
        with: { tofu_wrapper: false }
      - run: npm ci && npx tsx main.ts
      - run: tofu -chdir="$DIRECTORY" init && tofu -chdir="$DIRECTORY" plan -out=tfplan
      - name: Review
        run: |
          tofu -chdir="$DIRECTORY" show -json tfplan |
            npx netbox-vsphere review --format markdown --fail-on unguarded >> "$GITHUB_STEP_SUMMARY"
      # A plan holds the guests' user data: keep it briefly, and in a private repository only.
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.stack }}
          path: |
            ${{ matrix.directory }}/tfplan
            ${{ matrix.directory }}/cdk.tf.json
            ${{ matrix.directory }}/.terraform.lock.hcl
          include-hidden-files: true
          retention-days: 1

  apply:
    needs: [pull, plan]
    runs-on: self-hosted
    environment: vsphere
    strategy:
      fail-fast: false
      matrix: ${{ fromJSON(needs.pull.outputs.matrix) }}
    steps:
      - uses: opentofu/setup-opentofu@v1
        with: { tofu_wrapper: false }
      - uses: actions/download-artifact@v4
        with:
          name: ${{ matrix.stack }}
          path: ${{ runner.temp }}/stack
      - run: tofu init && tofu apply tfplan
        working-directory: ${{ runner.temp }}/stack

  tag:
    needs: [pull, apply]
    runs-on: self-hosted
    steps:
      - uses: actions/checkout@v4
        with: { ref: "${{ needs.pull.outputs.commit }}" }
      - run: git tag --force applied && git push --force origin refs/tags/applied
