root: true
extends: eslint:recommended
plugins: [react-hooks]
parserOptions: {ecmaVersion: 2019, sourceType: module, ecmaFeatures: {jsx: true}}
rules:
  # tsc checks these, and knows the types.
  no-undef: off
  no-unused-vars: off
  eqeqeq: [error, smart]
  no-eval: error
  no-new-func: error
  react-hooks/exhaustive-deps: error
  react-hooks/rules-of-hooks: error
  no-restricted-syntax:
    - error
    - selector: "[name=/^(dangerouslySetInner|inner|outer|insertAdjacent)HTML$/]"
      message: Text stays text.
    - selector: "JSXText[value=/[A-Za-z]{2}/]:not([value=Pentone])"
      message: What the page says belongs in the catalogue under text/.
