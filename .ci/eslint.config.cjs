const js = require("../.tools/node_modules/@eslint/js");

module.exports = [js.configs.recommended, { rules: { eqeqeq: "error", "prefer-const": ["error", { destructuring: "all" }] } }];
