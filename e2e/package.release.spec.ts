// The package as its users get it: installed in an empty folder, from a tarball and from a git URL.

import { execFile, spawn } from "node:child_process";
import { cp, mkdir, mkdtemp, readdir, readFile, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify, stripVTControlCharacters } from "node:util";
import type { Page } from "@playwright/test";
import { build, preview } from "vite";
import { PUBLIC_MODULES, typeFacts } from "../release/type-facts.ts";
import { acornFiles } from "../src/node/acorn-files.ts";
import { expect, test } from "./fixtures.ts";
import { CHECKOUT, whenServing } from "./setup/server.ts";
import { Tab } from "./stations.ts";

const COMMAND = "node_modules/.bin/jsbeeb-econet";
const INSTALLED = "node_modules/jsbeeb-econet";
/** Without what `npm test` has added, which would point npm back at the checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local)/.test(name)),
);

let scratch: string;
/** Packing builds afresh, and other tests are being served from the checkout's own build. */
let copy: string;
let tarball: string;
let packed: string[];
let project: string;

async function run(cwd: string, command: string, ...args: string[]) {
  return stripVTControlCharacters((await promisify(execFile)(command, args, { cwd, env })).stdout);
}

async function install(name: string, ...args: string[]) {
  const folder = join(scratch, name);
  await mkdir(folder);
  await run(folder, "npm", "install", "--prefix=.", "--prefer-offline", "--no-audit", "--no-fund", ...args);
  return folder;
}

async function expectNoElectron(folder: string) {
  const names = (await readdir(join(folder, "node_modules"), { recursive: true })).map((path) => basename(path));
  expect(names).toContain("jsbeeb");
  expect(names.filter((name) => /^electron(-\w+)?$/.test(name))).toEqual([]);
}

async function expectWorkingPage(page: Page, cwd: string) {
  const server = await whenServing(spawn(COMMAND, ["serve", "--port", "0"], { cwd, env }));
  try {
    await page.goto(server.url);
    const station = page.locator("econet-station").first();
    await page.waitForFunction(() => customElements.get("econet-station"));
    await station.evaluate((element) => element.ready.then(() => element.type("*I AM SYST\n*CAT $\n")));
    await expect.poll(() => station.evaluate((element) => element.screenText())).toContain("Library");
  } finally {
    await page.close();
    await server.stop();
  }
}

test.beforeAll(async () => {
  scratch = await mkdtemp(join(tmpdir(), "econet-package-"));
  copy = join(scratch, "copy");
  const made = ["node_modules", "dist", "test-results", ".git"].map((name) => join(CHECKOUT, name));
  await cp(CHECKOUT, copy, { recursive: true, filter: (path) => !made.includes(path) });
  await symlink(join(CHECKOUT, "node_modules"), join(copy, "node_modules"), "junction");
  const report = await run(copy, "npm", "pack", "--json", "--foreground-scripts=false", "--pack-destination", scratch);
  const [{ filename, files }] = JSON.parse(report.slice(report.search(/^\[$/m)));
  tarball = join(scratch, filename);
  packed = files.map(({ path }) => path);
  project = await install("from tarball", tarball);
});

test.afterAll(() => rm(scratch, { recursive: true, force: true }));

test("the tarball holds no ROM, whole or inside another file", async () => {
  const borrowed = [...(await acornFiles())];
  expect(packed).toContain("dist/site/embed.js");
  expect(packed.filter((path) => borrowed.some(([name]) => path.endsWith(`/${name}`)))).toEqual([]);
  // From a multiple of three bytes in, so that the sample's base64 is part of the whole file's.
  const samples = borrowed.map(([, bytes]) => Buffer.from(bytes.subarray(96, 192)));
  for (const path of packed) {
    const bytes = await readFile(join(project, INSTALLED, path));
    expect(
      samples.filter((sample) => bytes.includes(sample) || bytes.includes(sample.toString("base64"))),
      path,
    ).toEqual([]);
  }
});

test("the tarball installs without Electron, and serves the working page", async ({ page }) => {
  await expectNoElectron(project);
  await expectWorkingPage(page, project);
});

test("the installed command gives its help, its version and clear errors", async ({ server }) => {
  const { version } = JSON.parse(await readFile(join(CHECKOUT, "package.json"), "utf8"));
  expect(await run(project, COMMAND, "--version")).toBe(`${version}\n`);
  expect(await run(project, COMMAND, "--help")).toContain("Usage: jsbeeb-econet serve");
  await expect(run(project, COMMAND, "serve", "--prot", "1")).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Unknown option --prot"),
  });
  await expect(run(project, COMMAND, "serve", "--port", `${server.port}`)).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`Port ${server.port} on 127.0.0.1 is already in use`),
  });
});

test("with install scripts off, the command fetches jsbeeb, and exports the site with its ROMs", async () => {
  const folder = await install("no-scripts", "--ignore-scripts", tarball);
  expect(await run(folder, COMMAND, "export", "www/econet")).toContain("Fetching jsbeeb");
  for (const [name, bytes] of await acornFiles()) {
    expect((await readFile(join(folder, "www/econet", name))).equals(bytes), name).toBe(true);
  }
  expect(await readdir(join(folder, "www/econet"))).toEqual(expect.arrayContaining(["embed.js", "NOTICE.txt"]));
  await expect(run(folder, COMMAND, "export", "www")).rejects.toThrow("www is not empty");
});

test("each entry exports the names of its source alone", async () => {
  const declared = new Set(typeFacts(CHECKOUT, PUBLIC_MODULES));
  for (const [entry, path] of [
    ["main", ""],
    ["headless", "/headless"],
    ["sinclair", "/sinclair"],
  ]) {
    const list = `console.log(Object.keys(await import("jsbeeb-econet${path}")).join())`;
    const names = (await run(project, "node", "--input-type=module", "--eval", list)).trim().split(",");
    expect(
      names.filter((name) => !declared.has(`${entry} ${name}`)),
      entry,
    ).toEqual([]);
  }
});

test("the tarball installs globally, and its command has the ROMs", async () => {
  const folder = await install("global", "--global", tarball);
  await run(folder, "bin/jsbeeb-econet", "export", "www");
  expect(await readdir(join(folder, "www/roms"))).toContain("os.rom");
});

test("the headless example runs two BBC Micros and a server", async () => {
  await cp(join(CHECKOUT, "examples/headless.js"), join(project, "headless.mjs"));
  const output = await run(project, "node", "headless.mjs");
  expect(output).toContain("Hello from station 101");
  expect(output).toContain("Station 102 is machine type 5, with network ROM 4.25");
});

test("the tutorial's example passes its own test", async () => {
  expect(await run(copy, "node", "--test", "examples/typewriter.test.js")).toMatch(/pass 1\b/);
});

test("it installs beside a later jsbeeb that has none of today's files, and works", async () => {
  const later = join(scratch, "later");
  await mkdir(later);
  await writeFile(join(later, "package.json"), JSON.stringify({ name: "jsbeeb", version: "2.6.0", exports: {} }));
  const folder = await install("beside-later", "--install-links", later, tarball);
  await cp(join(CHECKOUT, "examples/headless.js"), join(folder, "headless.mjs"));
  expect(await run(folder, "node", "headless.mjs")).toContain("Hello from station 101");
  await run(folder, COMMAND, "export", "www");
  expect(await readdir(join(folder, "www/roms"))).toContain("os.rom");
});

test("the bare-core example fits Econet to a running core and takes it off", async () => {
  const output = await run(copy, "node", "examples/bare-core.js");
  expect(output).toMatch(/Fitted: .*'ok'.*\[ 1, 0, 96, 3 \].*\nRemoved: .*'not-listening'/);
});

test("the type declarations check a user's program", async () => {
  await cp(join(CHECKOUT, "e2e/typed-user.ts"), join(project, "typed-user.mts"));
  const compilerOptions = { strict: true, noEmit: true, module: "nodenext", target: "es2023", types: [] };
  await writeFile(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["typed-user.mts"] }));
  expect(await run(project, join(CHECKOUT, "node_modules/.bin/tsc")).catch(({ stdout }) => stdout)).toBe("");
});

test("a Vite and React site checks, builds under a sub-path, and drives stations and the monitor", async ({ page }) => {
  const site = join(project, "site");
  await cp(join(CHECKOUT, "e2e/react-site"), site, { recursive: true });
  await mkdir(join(project, "node_modules/@types"), { recursive: true });
  for (const name of ["react", "react-dom", "@types/react", "@types/react-dom"]) {
    await symlink(join(CHECKOUT, "node_modules", name), join(project, "node_modules", name), "junction");
  }
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: "preserve",
    target: "es2023",
    jsx: "react-jsx",
    types: [],
  };
  await writeFile(join(site, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  expect(await run(site, join(CHECKOUT, "node_modules/.bin/tsc")).catch(({ stdout }) => stdout)).toBe("");
  await run(site, "node", "--input-type=module", "--eval", 'import { loadPanels } from "jsbeeb-econet/embed"');
  const settings = { root: site, base: "/retro/", configFile: false as const, logLevel: "silent" as const };
  // React repeats its effects under StrictMode only in this mode.
  await build({ ...settings, define: { "process.env.NODE_ENV": '"development"' } });
  const server = await preview({ ...settings, preview: { host: "127.0.0.1", port: 0 } });
  try {
    await page.goto(server.resolvedUrls.local[0]);
    const [sender, listener, monitor] = [new Tab(page, 0), new Tab(page, 1), page.locator("econet-monitor")];
    const click = (name) => page.getByRole("button", { name, exact: true }).click();
    await expect(page.getByText("102 is ready")).toBeVisible();
    await click("Greet");
    await expect(sender.element.getByRole("log")).toContainText(">RUN>PROChiHi from 101");
    await click("Renumber");
    await expect(page.getByText("103 is ready")).toBeVisible();
    await click("Notify");
    await expect.poll(() => listener.screenText()).toContain("Yo");
    await click("Filter");
    await expect(monitor).toContainText("I AM GUEST");
    await expect(monitor).toContainText("Dropped");
    await expect(monitor).not.toContainText("101 → 103");
    await expect(monitor.getByRole("button", { name: "Clear" })).toBeHidden();
    await expect(monitor).toHaveCSS("background-color", "rgb(34, 32, 28)");
    await page.screenshot({ path: test.info().outputPath("site.png"), fullPage: true });
    await page.addStyleTag({ content: "html { --econet-background: #003 }" });
    await expect(monitor).toHaveCSS("background-color", "rgb(0, 0, 51)");
  } finally {
    await page.close();
    await server.close();
  }
});

test("a git URL installs without Electron, and serves the working page", async ({ page }) => {
  // npm installs all of the build's tools, and builds twice.
  test.slow();
  // A repository of the files as they stand, committed or not.
  const repository = join(scratch, "repository");
  const git = (...args: string[]) => run(copy, "git", `--git-dir=${repository}`, "--work-tree=.", ...args);
  await run(scratch, "git", "init", "--bare", repository);
  await git("add", "--all");
  await git("-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "--no-gpg-sign", "--message=Test");
  const folder = await install("from-git", `git+${pathToFileURL(repository)}`);
  await expectNoElectron(folder);
  await expectWorkingPage(page, folder);
});
