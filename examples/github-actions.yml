# Copy it to .github/workflows/. The runners must reach NetBox, vCenter and the backend.
# Give the environment "vsphere" required reviewers. docs/reference/pipelines.md has NetBox's event rule.
name: Fleet
on:
  repository_dispatch: { types: [netbox] }
  schedule: [{ cron: "17 6 * * 1-5" }]
  workflow_dispatch:
concurrency: fleet
permissions: { contents: write }
defaults: { run: { shell: bash } }
env:
  NETBOX_URL: ${{ vars.NETBOX_URL }}
  NETBOX_TOKEN: ${{ secrets.NETBOX_TOKEN }}
  VSPHERE_SERVER: ${{ vars.VSPHERE_SERVER }}
  VSPHERE_USER: ${{ secrets.VSPHERE_USER }}
  VSPHERE_PASSWORD: ${{ secrets.VSPHERE_PASSWORD }}
  PGUSER: ${{ secrets.PGUSER }}
  PGPASSWORD: ${{ secrets.PGPASSWORD }}

jobs:
  harmless:
    runs-on: self-hosted
    outputs:
      commit: ${{ steps.apply.outputs.commit }}
      allow: ${{ steps.apply.outputs.allow }}
    steps:
      - { uses: actions/checkout@v4, with: { ref: "${{ github.ref }}" } }
      - { uses: opentofu/setup-opentofu@v1, with: { tofu_wrapper: false } }
      - run: npm ci
      - run: |
          npx netbox-vsphere allocate --write || echo "::warning::Some VMs got no address."
          npx netbox-vsphere pull
          if [ -f discovery.json ]; then npx netbox-vsphere discover; fi
          npm run synth
          git diff --quiet || git -c user.name=fleet -c user.email=fleet@example.org commit --all -m "Pull NetBox"
          git push
      - id: apply
        run: |
          echo "commit=$(git rev-parse HEAD)" >> "$GITHUB_OUTPUT"
          { npx netbox-vsphere apply --yes --report --format markdown >> "$GITHUB_STEP_SUMMARY"; } 2>&1 | tee apply.log ||
            grep -o -- '--allow [a-z,-]*$' apply.log | sed 's/--allow /allow=/' >> "$GITHUB_OUTPUT"

  approved:
    needs: harmless
    if: needs.harmless.outputs.allow
    runs-on: self-hosted
    environment: vsphere
    env:
      ALLOW: ${{ needs.harmless.outputs.allow }}
    steps:
      - { uses: actions/checkout@v4, with: { ref: "${{ needs.harmless.outputs.commit }}" } }
      - { uses: opentofu/setup-opentofu@v1, with: { tofu_wrapper: false } }
      - run: npm ci
      - run: npx netbox-vsphere apply --yes --allow "$ALLOW" --report --format markdown >> "$GITHUB_STEP_SUMMARY"
