import { existsSync } from "node:fs";
import { expect, it } from "vitest";
import { USAGE } from "../../cli/usage.ts";
import { renderPage } from "./markdown.ts";
import { CONTENTS, linkTarget, manualSources, readProjectFile, renderSource, sitePathOf } from "./site-pages.ts";

const sources = manualSources();
const pages = new Map(
  ["README.md", ...sources.filter((path) => path.endsWith(".md"))].map((path) => [path, renderSource(path)]),
);
const textOf = (path: string) => readProjectFile(path).toString();
const manual = [...pages.keys()].map(textOf).join("\n");
const found = (pattern: RegExp, text: string) => [...new Set(Array.from(text.matchAll(pattern), ([, name]) => name))];

it.each([...pages.keys()])("has no broken link in %s, in the repository or on the site", (source) => {
  const broken = pages.get(source).links.filter((href) => {
    const target = linkTarget(source, href);
    if (!target) return false;
    const onSite = sources.includes(target.path) || !sitePathOf(target.path).startsWith("manual/");
    return (
      !onSite || !existsSync(target.path) || (target.anchor && !pages.get(target.path)?.anchors.includes(target.anchor))
    );
  });
  expect(broken).toEqual([]);
});

it("lists every page in its contents", () => {
  const listed = pages.get(CONTENTS).links.map((href) => linkTarget(CONTENTS, href).path);
  expect(["README.md", CONTENTS, ...listed].sort()).toEqual([...pages.keys()].sort());
});

it.each([
  ["flag", found(/(--[a-z-]+)/g, USAGE)],
  ["command", found(/(jsbeeb-econet [a-z]+)/g, USAGE)],
  ["element", found(/"(econet-[a-z-]+)":/g, textOf("src/ui/embed.ts")).map((tag) => `<${tag}>`)],
])("documents every %s", (_, names) => {
  expect(names.length).toBeGreaterThan(3);
  expect(names.filter((name) => !new RegExp(`${name}(?![a-z-])`).test(manual))).toEqual([]);
});

it("keeps a listing's text as text", () => {
  const { html, live } = renderPage('```basic 101\n10 IF A<B PRINT "</code>&amp;"\n```', (href) => href);
  expect(html).toContain("10 IF A&#60;B PRINT &#34;&#60;/code&#62;&#38;amp;&#34;</code>");
  expect(live).toBe(true);
});
