import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "target"] },
  js.configs.recommended,
  { files: ["static/**", "web/**"], languageOptions: { globals: globals.browser } },
  { files: ["static/*-worker.js"], languageOptions: { globals: globals.worker } },
  { files: ["static/second-part.js"], languageOptions: { sourceType: "script" } },
  // Tests run in Node.js and pass functions to the page.
  { files: ["tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
