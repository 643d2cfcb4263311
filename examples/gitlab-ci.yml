# Copy it to .gitlab-ci.yml. The runners need Node, git and OpenTofu, and must reach NetBox, vCenter and the backend.
# Let job tokens push, and set NETBOX_*, VSPHERE_* and the backend's login as protected variables.
# docs/reference/pipelines.md has NetBox's event rule.
workflow:
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $CI_PIPELINE_SOURCE =~ /^(trigger|schedule|web)$/

default:
  before_script:
    - git fetch origin "$CI_COMMIT_BRANCH" && git checkout --detach FETCH_HEAD
    - npm ci

harmless:
  resource_group: fleet
  script:
    - npx netbox-vsphere allocate --write || echo "Some VMs got no address."
    - npx netbox-vsphere pull
    - if [ -f discovery.json ]; then npx netbox-vsphere discover; fi
    - npm run synth
    - git diff --quiet || git -c user.name=fleet -c user.email=fleet@example.org commit --all -m "Pull NetBox"
    - git push origin "HEAD:$CI_COMMIT_BRANCH"
    - echo "REVIEWED=$(git rev-parse HEAD)" > waiting.env
    - |
      npx netbox-vsphere apply --yes --report 2>&1 | tee apply.log || {
        grep -o -- '--allow [a-z,-]*$' apply.log | sed 's/--allow /ALLOW=/' >> waiting.env || exit 1
        exit 3
      }
  # 3: something worse waits for the next job.
  allow_failure: { exit_codes: 3 }
  artifacts: { when: always, reports: { dotenv: waiting.env } }

approved:
  needs: [harmless]
  when: manual
  environment: vsphere
  resource_group: fleet
  script:
    - test -n "$ALLOW" || { echo "Nothing waits for approval."; exit 0; }
    - test "$REVIEWED" = "$(git rev-parse HEAD)" || { echo "A newer pipeline has a newer review."; exit 1; }
    - npx netbox-vsphere apply --yes --allow "$ALLOW" --report
