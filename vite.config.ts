// Builds the static site (every page at the top level, and the scripts for other people's pages), the command that
// serves it, and the library.

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, parse } from "node:path";
import { Features } from "lightningcss";
import { type BuildEnvironmentOptions, defineConfig, normalizePath, type Plugin, runnerImport } from "vite";
import manifest from "./package.json" with { type: "json" };
import { acornFiles, type SiteFiles } from "./src/node/acorn-files.ts";
import { SITE_INFO_PATH, siteHandler, siteInfoFile } from "./src/cli/site-files.ts";
import { manualFiles } from "./src/node/manual/site-pages.ts";
import { z80Assembly } from "./src/sinclair/zx/assembler.ts";
import { DEMOS_PACK } from "./src/fileserver/starter/pack.ts";

/** Other people's pages, and the manual's, load these by name. */
const SCRIPTS = { embed: "src/ui/embed.ts", "plug-in": "src/ui/plug-in.ts", tutorial: "src/ui/tutorial/main.ts" };
/** Users do not get the devDependencies, so the command and the library carry what they use of them, jsbeeb included. */
const BUNDLED = Object.keys(manifest.devDependencies);
const pages = readdirSync(import.meta.dirname).filter((name) => name.endsWith(".html"));

/** Making the demos loads jsbeeb, which reads localStorage, and Node 25 and later warn whoever does. So that goes first. */
async function demosPack(): Promise<Uint8Array> {
  Reflect.deleteProperty(globalThis, "localStorage");
  const path = join(import.meta.dirname, "src/node/build-demos.ts");
  return (await runnerImport<typeof import("./src/node/build-demos.ts")>(path)).module.demosPack();
}

/** Adds the files that have no source here: those from jsbeeb, the manual, the demos, the licence, and an empty site.json. */
function generatedFiles(): Plugin {
  const generate = async (): Promise<SiteFiles> =>
    new Map([...(await acornFiles()), ...manualFiles()])
      .set(DEMOS_PACK, await demosPack())
      .set(SITE_INFO_PATH, siteInfoFile({}))
      .set("LICENSE.txt", readFileSync(new URL("LICENSE", import.meta.url)));
  return {
    name: "generated-files",
    applyToEnvironment: ({ name }) => name === "client",
    async generateBundle() {
      for (const [fileName, source] of await generate()) this.emitFile({ type: "asset", fileName, source });
    },
    async configureServer({ middlewares }) {
      const files = await generate();
      const handle = siteHandler(files);
      middlewares.use((request, response, next) =>
        files.has(request.url!.slice(1)) ? handle(request, response) : next(),
      );
    },
  };
}

/** `jsbeeb-econet/embed` in a browser: the site's own script, and its files written so that a bundler will copy them. */
function entryForBundlers(): Plugin {
  return {
    name: "entry-for-bundlers",
    applyToEnvironment: ({ name }) => name === "library",
    async generateBundle() {
      const paths = [...(await acornFiles()).keys(), DEMOS_PACK, SITE_INFO_PATH].filter(
        (path) => !path.endsWith("README"),
      );
      const source = [
        'import { bundled } from "../site/embed.js";',
        'export { loadPanels } from "../site/embed.js";',
        ...paths.map((path) => `bundled.set("${path}", new URL("../site/${path}", import.meta.url));`),
      ].join("\n");
      this.emitFile({ type: "asset", fileName: "embed-browser.js", source });
    },
  };
}

/** Gives the site each inlined Worker as a file too: see worker-files.ts and site.worker.ts in src/browser/. */
function workerFiles(): Plugin {
  const [prefix, inline] = ["\0either-worker:", "?worker&inline"];
  return {
    name: "worker-files",
    apply: "build",
    enforce: "pre",
    applyToEnvironment: ({ name }) => name === "client",
    resolveId: {
      filter: { id: /\?worker&inline$/ },
      handler(source, importer = "") {
        if (importer.startsWith(prefix)) return null;
        const path = /\/(board|servers)\.worker/.test(source)
          ? join(import.meta.dirname, "src/browser/site.worker.ts")
          : join(dirname(importer), source.replace(inline, ""));
        return `${prefix}${normalizePath(path)}.js`;
      },
    },
    load: {
      filter: { id: new RegExp(`^${prefix}`) },
      handler(id) {
        const path = id.slice(prefix.length, -".js".length);
        return `import Inlined from ${JSON.stringify(path + inline)};
          import url from ${JSON.stringify(`${path}?worker&url`)};
          import { eitherWorker } from "/src/browser/worker-files.ts";
          export default eitherWorker(Inlined, url);`;
      },
    },
  };
}

/** As it loads, jsbeeb asks localStorage for a keyboard layout that we do not use. That throws where storage is blocked. */
function jsbeebWithoutStorage(): Plugin {
  return {
    name: "jsbeeb-without-storage",
    transform: (code, id) => (/jsbeeb\/src\/utils(_atom)?\.js$/.test(id) ? `const localStorage = {};${code}` : null),
  };
}

/**
 * jsbeeb's BBC Micro imports these, but makes them only for an Atom, its own Econet or a teletext adaptor, which the
 * site never has. Nor does it use jsbeeb's map of a PC's keys, its disassembler, or what it imports in Node. Together
 * they are a twentieth of what an embed downloads.
 */
function jsbeebWithoutUnusedParts(): Plugin {
  const classes: Record<string, string> = {
    6847: "Video6847",
    ppia: "AtomPPIA",
    mmc: "AtomMMC2",
    filestore: "Filestore",
    teletext_adaptor: "TeletextAdaptor",
  };
  return {
    name: "jsbeeb-without-unused-parts",
    apply: "build",
    applyToEnvironment: ({ name }) => name === "client",
    load: {
      filter: { id: new RegExp(`jsbeeb/src/(${Object.keys(classes).join("|")})\\.js$`) },
      handler: (id) => `export const ${classes[parse(id).name]} = null;`,
    },
    transform: {
      filter: { id: /jsbeeb\/src\/(via|6502\.opcodes|utils)\.js$/ },
      handler: (code) =>
        code.replace(/utils\.getKeyMap\(map\)|new Disassemble6502\(cpu, opcodes\)|import\("(fs|path)"\)/g, "{}"),
    },
  };
}

/** One of the site's scripts, made of these files of src/. */
function chunk(name: string, ...files: string[]): { name: string; test: (id: string) => boolean } {
  return { name, test: (id) => files.some((file) => normalizePath(id).endsWith(`/src/${file}.ts`)) };
}

const site: BuildEnvironmentOptions = {
  outDir: "dist/site",
  // The oldest browsers, as docs/embedding.md states them.
  target: ["chrome111", "firefox121", "safari16.4"],
  // In kB. The largest tells which encoding a text file is in, and is fetched only for one that is not UTF-8.
  chunkSizeWarningLimit: 1200,
  license: { fileName: "THIRD-PARTY.txt" },
  // Preloading would add <link> elements to a host page's head.
  modulePreload: false,
  rolldownOptions: {
    input: { ...SCRIPTS, ...Object.fromEntries(pages.map((page) => [parse(page).name, page])) },
    preserveEntrySignatures: "exports-only",
    // Only jsbeeb calls it, and a host page's console is no place for its remarks.
    treeshake: { manualPureFunctions: ["console.log"] },
    output: {
      entryFileNames: ({ name }) => (name in SCRIPTS ? "[name].js" : "assets/[name]-[hash].js"),
      codeSplitting: {
        groups: [
          chunk("site", "browser/site"),
          // jsbeeb compresses better as one file, which must not take this helper: every dynamic import needs it.
          { name: "import-helper", test: /vite[\\/]preload-helper/ },
          // Left alone, the rest would be twenty tiny files, which compress badly. Each takes what it imports too, unless
          // an earlier one has it. An embed needs the first while it waits, and the others once it is switched on.
          chunk(
            "settings",
            "browser/settings",
            "base/listeners",
            "base/lifetime",
            "ui/theme",
            "ui/controls",
            "ui/station/notices",
            "ui/station/saved-network/members",
          ),
          chunk(
            "services",
            "browser/services",
            "browser/download",
            "browser/page-room",
            "browser/tab-memory",
            "browser/servers/client",
            "ui/hosted/ask-password",
            "jsbeeb/interface",
            "machine/roms",
            "machine/screen-text",
            "formats/discs/layout",
            "formats/basic/characters",
          ),
          { name: "jsbeeb", test: /node_modules[\\/]jsbeeb[\\/]src[\\/](?!basic-tokenise|fake6502)/ },
          chunk("workers", "board/worker-client", "browser/servers/index"),
          chunk("session", "ui/station/session"),
        ],
      },
    },
  },
};

const command: BuildEnvironmentOptions = {
  outDir: "dist/cli",
  license: { fileName: "THIRD-PARTY.txt" },
  copyPublicDir: false,
  rolldownOptions: {
    input: ["src/cli/main.ts", "src/cli/postinstall.ts"],
    output: { chunkFileNames: "[name]-[hash].js" },
  },
};

const library: BuildEnvironmentOptions = {
  outDir: "dist/library",
  license: { fileName: "THIRD-PARTY.txt" },
  copyPublicDir: false,
  rolldownOptions: {
    input: {
      index: "src/index.ts",
      headless: "src/headless.ts",
      sinclair: "src/sinclair/index.ts",
      embed: "src/embed.ts",
    },
    // Otherwise an entry also exports whatever its lazily loaded parts share with it.
    preserveEntrySignatures: "strict",
    output: { chunkFileNames: "[name]-[hash].js" },
  },
};

export default defineConfig({
  base: "./",
  appType: "mpa",
  plugins: [
    generatedFiles(),
    entryForBundlers(),
    workerFiles(),
    jsbeebWithoutStorage(),
    jsbeebWithoutUnusedParts(),
    z80Assembly(),
  ],
  build: { reportCompressedSize: false, rolldownOptions: { checks: { bundlerTimings: false } } },
  builder: {},
  // An inlined Worker is a string, which nothing minifies again.
  worker: { rolldownOptions: { output: { comments: { annotation: false } } } },
  // Made older, `light-dark()` would no longer follow the scheme of a page that embeds a panel.
  css: { lightningcss: { exclude: Features.LightDark } },
  environments: {
    client: { build: site },
    ssr: { build: command, resolve: { noExternal: BUNDLED } },
    library: { build: library, resolve: { noExternal: BUNDLED } },
  },
});
