await Promise.all(["econet-station", "econet-monitor"].map((name) => customElements.whenDefined(name)));
const [sender, listener] = document.querySelectorAll("econet-station");
const monitor = document.querySelector("econet-monitor");

// Each machine starts when it is seen, but is no use without the other.
document.addEventListener("econet-ready", () => [sender, listener].forEach((station) => station.switchOn()));

for (const button of document.querySelectorAll(".experiments button")) {
  button.addEventListener("click", async () => {
    const { line = button.textContent, drop } = button.dataset;
    sender.scrollIntoView({ block: "nearest" });
    // A station does what it is asked in order, so this waits until both programs have been started.
    await Promise.all([listener.type(""), sender.type("")]);
    if (drop) monitor.armFault("drop", Number(drop));
    // CTRL-U first rubs out anything that the reader has half typed.
    await sender.type(`\x15${line}\n`);
  });
  button.disabled = false;
}
