// A room of its own, so that the article can be open in two tabs with a station 101 in each.
const room = `handshake-${Math.random().toString(36).slice(2, 10)}`;
for (const element of document.querySelectorAll("econet-station, econet-monitor")) element.setAttribute("room", room);

const [sender, listener] = document.querySelectorAll("econet-station");
const buttons = document.querySelectorAll(".experiments button");
for (const button of buttons) button.addEventListener("click", () => sender.type(`${button.textContent}\n`));

async function untilShown(station, text) {
  await customElements.whenDefined("econet-station");
  await station.ready;
  while (!station.screenText().includes(text)) await new Promise((resolve) => setTimeout(resolve, 100));
}

await Promise.all([untilShown(sender, "Ready to send\n"), untilShown(listener, "Listening on port &55\n")]);
for (const button of buttons) button.disabled = false;
