import { describe, expect, it } from "vitest";
import { iframeSnippet, scriptSnippet } from "./snippets.ts";

const PAGE = "https://example.org/econet/index.html?room=old#join=secret";
const setUp = {
  shared: { room: "lab", join: "secret" },
  machines: [{ disc: "discs/a.ssd", muted: "1" }, { model: "Master" }],
};

describe("embedding snippets", () => {
  it("gives a script and an element for each station, with addresses that work from another site", () => {
    expect(scriptSnippet(PAGE, setUp).split("\n")).toEqual([
      '<script type="module" src="https://example.org/econet/embed.js"></script>',
      '<econet-station room="lab" disc="https://example.org/econet/discs/a.ssd"></econet-station>',
      '<econet-station room="lab" model="Master"></econet-station>',
    ]);
  });

  it("gives a bare frame for each station", () => {
    expect(Array.from(iframeSnippet(PAGE, setUp).matchAll(/src="(.*?)"/g), (match) => match[1])).toEqual([
      "https://example.org/econet/index.html?view=bare&amp;room=lab&amp;disc=discs%2Fa.ssd&amp;muted=1",
      "https://example.org/econet/index.html?view=bare&amp;room=lab&amp;model=Master",
    ]);
  });

  it("keeps a value inside its attribute", () => {
    const machines = [{ autotype: 'PRINT "£&lt;"></econet-station>\n' }];
    expect(scriptSnippet(PAGE, { shared: {}, machines }).split("\n")[1]).toBe(
      '<econet-station autotype="PRINT &quot;&#163;&amp;lt;&quot;&gt;&lt;/econet-station&gt;&#10;"></econet-station>',
    );
  });
});
