- id: cbaco-fmt
  name: cbaco fmt
  description: Tidy the policies and strategy files that changed.
  language: node
  entry: cbaco fmt
  files: \.(cbaco|strat)$

# A changed or deleted file may be only a part of a policy, so these two always take whole folders.
- id: cbaco-check
  name: cbaco check
  description: Find mistakes and conflicts in policies.
  language: node
  entry: cbaco check
  args: [., --strict]
  pass_filenames: false
  always_run: true

- id: cbaco-test
  name: cbaco test
  description: Run the test blocks of policies.
  language: node
  entry: cbaco test
  pass_filenames: false
  always_run: true
