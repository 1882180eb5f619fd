import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["build*/"] },
  js.configs.recommended,
  { files: ["web/**", "tests/engines/pages/**"], languageOptions: { globals: globals.browser } },
  { files: ["bench/**", "scripts/**", "web/bin/**", "tests/**"], languageOptions: { globals: globals.node } },
];
