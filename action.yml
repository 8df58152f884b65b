name: cbaco
description: Check and test access policies, show who gains and loses by a change, and audit logs.
inputs:
  paths:
    description: The files and folders to check and test, one to a line.
    default: .
  checks:
    description: Which of check, fmt and test to run on the paths, one to a line.
    default: |
      check
      fmt
      test
  strict:
    description: Whether a warning fails the check.
    default: "true"
  sarif:
    description: A file to write the findings to, for code scanning.
    default: ""
  policy:
    description: The policy for base and histories. The default is that of the command.
    default: ""
  base:
    description: A commit to compare the policy with. A difference fails nothing.
    default: ""
  comment:
    description: Whether to keep the difference as a comment on the pull request.
    default: "false"
  histories:
    description: Logs to audit, one to a line. Any verdict but clean fails.
    default: ""
runs:
  using: composite
  steps:
    - name: Build cbaco
      shell: bash
      run: |
        node "$GITHUB_ACTION_PATH/scripts/set-up.js"
        mkdir -p "$RUNNER_TEMP/cbaco-bin"
        ln -sf "$GITHUB_ACTION_PATH/bin/cbaco.js" "$RUNNER_TEMP/cbaco-bin/cbaco"
        echo "$RUNNER_TEMP/cbaco-bin" >>"$GITHUB_PATH"
    - name: Run cbaco
      shell: bash
      run: node "$GITHUB_ACTION_PATH/scripts/action/main.js"
      # Inputs travel in the environment, so that no shell reads them.
      env:
        CBACO_INPUTS: ${{ toJSON(inputs) }}
        GITHUB_TOKEN: ${{ github.token }}
