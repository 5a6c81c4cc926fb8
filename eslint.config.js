import { existsSync, readFileSync } from "node:fs";
import js from "@eslint/js";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import globals from "globals";
import typescript from "typescript-eslint";

/** A folder of src/ may import from its own row and the rows below it. */
const LAYERS = [
  ["ui", "cli"],
  ["browser", "node"],
  ["saved-network"],
  ["machine"],
  ["jsbeeb", "servers", "hosted"],
  ["fileserver", "printserver", "aun", "monitor", "sinclair"],
  ["board", "formats"],
  ["wire"],
  ["econet"],
  ["adlc"],
  ["base"],
];
const USERS_OF_JSBEEB = ["jsbeeb", "machine"];
const TESTS = ["**/*.test.ts", "**/testing/**", "e2e/**", "release/**"];

/** Newer than the oldest browsers in docs/embedding.md. TypeScript's `lib` holds the language itself to them. */
const TOO_NEW = [
  { object: "URL", property: "canParse" },
  { object: "URL", property: "parse" },
  { object: "AbortSignal", property: "any" },
  { property: "checkVisibility" },
  { property: "showPopover" },
  { property: "startViewTransition" },
].map((api) => ({ ...api, message: "Safari 16.4 lacks it." }));

const layerRules = LAYERS.flatMap((folders, row) =>
  folders.map((folder) => {
    const above = LAYERS.slice(0, row).flat();
    const patterns = [{ regex: "/testing/", message: "Test helpers are not part of the product." }];
    if (above.length > 0) {
      patterns.push({ regex: `^(\\.\\./)+(${above.join("|")})/`, message: "Imports run down the layers only." });
    }
    if (!USERS_OF_JSBEEB.includes(folder)) {
      patterns.push({ regex: "^jsbeeb(/|$)", message: "Only src/jsbeeb and src/machine import jsbeeb." });
    }
    return {
      files: [`src/${folder}/**/*.ts`],
      ignores: TESTS,
      rules: { "no-restricted-imports": ["error", { patterns }] },
    };
  }),
);

/** ESLint's cache keeps a file's errors until that file or these settings change, but a circle can be mended in another. */
const CACHE = ".cache/eslint";
const hasCachedCircle = existsSync(CACHE) && readFileSync(CACHE).includes("import-x/no-cycle");

const noCircles = {
  files: ["src/**/*.ts"],
  ignores: ["**/*.test.ts"],
  plugins: { "import-x": importX },
  settings: {
    "import-x/extensions": [".ts"],
    "import-x/resolver-next": [createNodeResolver()],
    staleSinceMs: hasCachedCircle ? Date.now() : 0,
  },
  rules: { "import-x/no-cycle": ["error", { includeTypes: true, ignoreExternal: true }] },
};

export default typescript.config(
  { ignores: [".cache/", "dist/", "test-results/", "playwright-report/"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ["src/**/*.ts"],
    ignores: TESTS,
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "no-restricted-properties": ["error", ...TOO_NEW],
    },
  },
  ...layerRules,
  noCircles,
);
