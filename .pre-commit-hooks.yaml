- id: fairc-check
  name: fairc check
  description: Reports the errors and warnings of fairness specs.
  entry: fairc check
  language: rust
  files: \.fair$

- id: fairc-fmt
  name: fairc fmt
  description: Formats fairness specs.
  entry: fairc fmt
  language: rust
  files: \.fair$
